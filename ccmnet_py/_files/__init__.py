"""The one reader behind every file argument."""
