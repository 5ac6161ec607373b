"""The `truss-inspector` command. Only the module of the command that is run is imported."""

import gc
import os
import sys
from collections.abc import Sequence

__all__ = ["main", "run"]


def main() -> None:
    # Photos are measured side by side, so threads inside the matrix library would only fight over the cores.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    # Imports make many objects and no garbage, and looking through them takes a tenth of the start-up.
    gc.set_threshold(100_000)
    code = run(None)
    gc.freeze()
    sys.exit(code)


def run(arguments: Sequence[str] | None) -> int:
    """Runs one command and returns its exit status. None stands for the process's own arguments."""
    from inspector.cli.dispatch import dispatch

    return dispatch(arguments)
