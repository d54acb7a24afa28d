"""Samples: their summaries, plots, comparisons and saved files."""
