"""The package's own errors and warnings."""


class UnrealisableError(ValueError):
    """No network has the values asked for. The message names the condition that fails."""


class DegeneracyError(RuntimeError):
    """An ERGM's networks run away to nearly empty or nearly complete ones."""


class OutputExistsError(FileExistsError, ValueError):
    """Writing would replace something."""


class SamplingWarning(UserWarning):
    """A sample may not follow its target."""


class DataWarning(UserWarning):
    """Something in the data was changed or left out, by a stated rule."""
