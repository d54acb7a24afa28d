"""The package's own errors and warnings."""


class UnrealisableError(ValueError):
    """No network has the values asked for, or a search for one gave up.

    Attributes
    ----------
    proven : bool
        True if the message names a condition that fails, so that no such network exists. False if
        none was found, though there may be one.

    Examples
    --------
    >>> try:
    ...     ccm.check_degrees([2, 2, 1])
    ... except UnrealisableError as error:
    ...     print(error.proven)
    True
    """

    # Errors that were pickled without the attribute read this.
    proven = True

    def __init__(self, *message: object, proven: bool = True) -> None:
        super().__init__(*message)
        self.proven = proven


class DegeneracyError(RuntimeError):
    """An ERGM's networks run away to nearly empty or nearly complete ones."""


class OutputExistsError(FileExistsError, ValueError):
    """Writing would replace something."""


class SamplingWarning(UserWarning):
    """A sample may not follow its target."""


class DataWarning(UserWarning):
    """Something in the data was changed or left out, by a stated rule."""
