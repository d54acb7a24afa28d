"""The statistics that a model can target or record."""
