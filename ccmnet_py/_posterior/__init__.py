"""From data to targets. The public names are in `ccmnet_py.posterior`."""
