"""The `ccmnet` command."""

from __future__ import annotations

import argparse
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from .. import SamplingWarning, __version__
from . import compare, doctor, ergm, estimate, sample
from .errors import EXPECTED_ERRORS, describe
from .reproduce import command as reproduce

# Exit statuses: argparse's for bad input, and the shell's for Ctrl-C.
_ERROR, _INTERRUPTED = 2, 130


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    print(f"Note: {message}.", file=sys.stderr)


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="ccmnet", description="Draw networks whose statistics follow a distribution."
    )
    parser.add_argument("--version", action="version", version=f"ccmnet_py {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for command in (sample, ergm, estimate, compare, reproduce, doctor):
        command.register(commands)
    options = parser.parse_args(arguments)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("default", UserWarning)
            warnings.simplefilter("ignore", SamplingWarning)  # The summary prints these.
            warnings.showwarning = _show_warning
            status = options.run(options)
            return 0 if status is None else status
    except EXPECTED_ERRORS as error:
        print(f"ccmnet: error: {describe(error)}", file=sys.stderr)
        return _ERROR
    except KeyboardInterrupt:
        print("ccmnet: interrupted", file=sys.stderr)
        return _INTERRUPTED
