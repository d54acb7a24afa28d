"""The distributions that a statistic can be asked to follow."""
