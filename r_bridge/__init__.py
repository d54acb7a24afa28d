"""The bridge to R, through rpy2. R starts on the first call, not on import.

It needs R with its network package, the `r` extra, and for models R's ergm. `ccmnet doctor` says
what is missing.
"""

from pathlib import Path

from . import _backend as _backend  # It registers itself, for backend="r".
from . import _fitting as _fitting  # Likewise, for formulas.
from ._formula import FormulaFit, ergm
from ._networks import from_r, read_r, save_r, to_r
from ._session import RError, RWarning

#: The file for R to `source`, which defines `sample_ccm` there through reticulate.
SCRIPT = str(Path(__file__).with_name("ccmnet.R"))

__all__ = [
    "SCRIPT",
    "FormulaFit",
    "RError",
    "RWarning",
    "ergm",
    "from_r",
    "read_r",
    "save_r",
    "to_r",
]
