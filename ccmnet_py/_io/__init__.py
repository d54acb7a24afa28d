"""Bytes, tables and atomic writes, with no idea of a network."""
