"""The one door to the C++ engine. No other package imports `_core`."""
