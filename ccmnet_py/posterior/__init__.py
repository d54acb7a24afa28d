"""Targets that carry the uncertainty of data (Goyal et al. 2014, sections 4 to 6)."""

from ._conjugate import beta, beta_binomial, dirichlet_multinomial
from ._coverage import leave_one_out
from ._egos import from_egos
from ._networks import from_networks
from ._normal import normal_inverse_gamma, normal_inverse_wishart
from ._samples import from_sample, horvitz_thompson

__all__ = [
    "beta",
    "beta_binomial",
    "dirichlet_multinomial",
    "from_egos",
    "from_networks",
    "from_sample",
    "horvitz_thompson",
    "leave_one_out",
    "normal_inverse_gamma",
    "normal_inverse_wishart",
]
