"""Exponential random graph models on the same statistics."""
