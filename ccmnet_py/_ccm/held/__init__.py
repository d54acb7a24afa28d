"""The CCM that holds terms at their values in an observed network."""
