"""Networks and populations, and their conversions and files."""
