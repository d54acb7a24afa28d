"""What runs any generator of networks: into memory, to a file, or on a cluster."""
