"""The `truss-inspector` command. Only the module of the command that is run is imported."""

import gc
import os
import sys
from collections.abc import Callable, Sequence


def main() -> None:
    # Photos are measured side by side, so threads inside the matrix library would only fight over the cores.
    for name in ("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")

    # Imports make many objects and no garbage, so the collector waits for them and then leaves them alone.
    gc.disable()
    sys.exit(run(None, collect_from_here))


def collect_from_here() -> None:
    gc.freeze()
    # Checking a truss makes some 20,000 objects that all stay in use; a pass for every 700 would find nothing.
    gc.set_threshold(20_000)
    gc.enable()


def run(arguments: Sequence[str] | None, after_imports: Callable[[], None] = lambda: None) -> int:
    """Runs one command and returns its exit status. None stands for the process's own arguments."""
    from inspector.cli.dispatch import dispatch

    return dispatch(arguments, after_imports)
