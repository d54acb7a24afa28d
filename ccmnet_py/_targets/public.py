"""The targets that saved samples and model files may name."""

from __future__ import annotations

from .dirichlet import BetaBinomial, DirichletMultinomial
from .elliptical import MultivariateNormal, MultivariateT
from .independent import Beta, Gamma, LogNormal, Normal, Poisson
from .listed import Categorical, Empirical, Fixed, Uniform
from .log_density import LogDensity

TARGETS: tuple[type, ...] = (
    Beta,
    BetaBinomial,
    Categorical,
    DirichletMultinomial,
    Empirical,
    Fixed,
    Gamma,
    LogDensity,
    LogNormal,
    MultivariateNormal,
    MultivariateT,
    Normal,
    Poisson,
    Uniform,
)
