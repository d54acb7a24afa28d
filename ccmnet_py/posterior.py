"""Targets that carry the uncertainty of data (Goyal et al. 2014, sections 4 to 6)."""

from ._posterior.conjugate import beta, beta_binomial, dirichlet_multinomial

__all__ = ["beta", "beta_binomial", "dirichlet_multinomial"]
