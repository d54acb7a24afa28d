"""ergm's terms, with its names, arguments, defaults and columns. Importing one registers it."""

from . import attributes, shared_partners

__all__ = ["attributes", "shared_partners"]
