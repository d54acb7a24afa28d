"""Other programs that can fit an ERGM. The R bridge, a higher layer, registers itself here."""

from typing import Any

BACKENDS: dict[str, Any] = {}
