"""Goodness of fit: an observed network among those that models draw."""
