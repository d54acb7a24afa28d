"""The two samplers: the class first, or the papers' chain on networks."""
