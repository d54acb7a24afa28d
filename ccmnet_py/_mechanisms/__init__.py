"""Networks that come from rules, and their conversion to CCMs."""
