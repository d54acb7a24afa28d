"""ergm's terms, with its names, arguments, defaults and columns. Importing one registers it."""

from . import attributes, counts, covariates, degrees, mixing, offsets, shared_partners, subgraphs

__all__ = [
    "attributes",
    "counts",
    "covariates",
    "degrees",
    "mixing",
    "offsets",
    "shared_partners",
    "subgraphs",
]
