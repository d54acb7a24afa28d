"""Maximum likelihood for any terms: exact where dyads are independent, and else by simulation."""
