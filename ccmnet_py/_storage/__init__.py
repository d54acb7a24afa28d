"""Saved samples. docs/long-studies.md describes the format."""
