"""Finding the command, and turning whatever happens in it into one of the contract's exit statuses."""

import errno
import io
import os
import sys
import traceback
from collections.abc import Callable, Sequence
from pkgutil import resolve_name
from typing import Annotated

import typer

BAD_INPUT, FAULT = 2, 4
_WRONG_PATH = {errno.ENOENT, errno.ENOTDIR, errno.EISDIR, errno.EEXIST, errno.ENAMETOOLONG, errno.EACCES, errno.EINVAL}

_DATABASE = {"copy": "database:copy", "roll-back": "database:roll_back"}
_DESIGN = {
    "import": "design_import:import_files",
    "template": "design_tables:template",
    "tables": "design_tables:add_tables",
    "library": "design_library:library",
    "quality-factor": "design_import:quality_factor",
    "analyse": "design_analysis:analyse_design",
    "new": "design_analysis:new_truss",
    "hold-down": "design_hold_down:hold_down",
    "verandah": "verandah:verandah",
    "check": "check:design_check",
}
_PLATE = {name: f"plate:{name}" for name in ("find", "learn")}
_CAMERA = {
    "board": "camera:board",
    "calibrate": "camera:calibrate",
    "list": "camera:list_cameras",
    "capture": "camera:capture",
    "watch": "camera_watch:watch",
}
_USERS = {"add": "users:add", "list": "users:list_users", "reset": "users:reset"}
COMMANDS: dict[str, dict[str, tuple[str | dict[str, str], str]]] = {
    "Inspecting": {
        "demo": ("demo:demo", "Inspect the two sample trusses, then serve the station."),
        "inspect": ("inspection:inspect", "Measure a folder of photos, check the truss and log it."),
        "measure": ("measure:measure", "Photos to measurements. Logs nothing."),
        "check": ("check:check", "Measurements to a verdict. Logs nothing."),
        "serve": ("serve:serve", "Serve the station's pages and HTTP API."),
    },
    "The log": {
        "log": ("log:log", "List the logged inspections, newest first."),
        "show": ("log:show", "Show the record of one truss."),
        "verify": ("audit:verify", "Check the chain of records and every photo."),
        "replay": ("audit:replay", "Recompute a record and report any difference."),
        "backup": ("backup:backup", "Copy the log and its photos while stations run."),
        "restore": ("backup:restore", "Bring a backup back into an empty data folder."),
        "database": (_DATABASE, "Move the log to another database, or go back from an upgrade."),
    },
    "Setting up": {
        "design": (_DESIGN, "Import, draw, analyse and check designs."),
        "plate": (_PLATE, "Find plates in a photo, and learn their slot patterns."),
        "camera": (_CAMERA, "Calibrate and use fixed cameras."),
        "gauge-study": ("gauge_study:gauge_study", "Bias, repeatability and reproducibility."),
        "users": (_USERS, "Add and list accounts, and reset a password."),
        "status": ("status:status", "Where the data folder is, and whether it is healthy."),
    },
}
"""By panel of the help: each command's function, as `module:name` in this package, or its subcommands'."""


def dispatch(arguments: Sequence[str] | None, after_imports: Callable[[], None]) -> int:
    from design_core.model import InputError
    from inspector.faults import StorageError

    _never_fail_to_print()
    try:
        app = _app_for(sys.argv[1:] if arguments is None else arguments)
        after_imports()
        app(arguments, prog_name="truss-inspector")
    except SystemExit as leaving:
        # Typer leaves with 1 on a closed pipe or an abandoned prompt, and here 1 means a failed truss.
        if isinstance(leaving.__context__, BrokenPipeError | typer.Abort):
            return FAULT
        return leaving.code if isinstance(leaving.code, int) else FAULT
    except InputError as error:
        return _refuse(str(error), BAD_INPUT)
    except StorageError as error:
        return _refuse(str(error), FAULT)
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        status = BAD_INPUT if where and error.errno in _WRONG_PATH else FAULT
        return _refuse(f"{where}{error.strerror or error}", status)
    except Exception as error:
        traceback.print_exc()
        return _refuse(f"a fault of the program, not of the truss: {error!r}", FAULT)
    return 0


def _app_for(arguments: Sequence[str]) -> typer.Typer:
    """Commands other than the one named are there by name and summary only, for the help and its suggestions."""
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
    app.callback()(_program)
    named = [argument for argument in arguments if not argument.startswith("-")]
    for panel, commands in COMMANDS.items():
        for name, (where, summary) in commands.items():
            if [name] != named[:1]:
                app.command(name, short_help=summary, rich_help_panel=panel)(lambda: None)
            elif isinstance(where, str):
                app.command(name, short_help=summary, rich_help_panel=panel)(resolve_name(f"inspector.cli.{where}"))
            else:
                app.add_typer(group := typer.Typer(), name=name, help=summary, no_args_is_help=True)
                for inner in where.keys() & named[1:2] or where:
                    group.command(inner)(resolve_name(f"inspector.cli.{where[inner]}"))
    return app


def _print_version(asked: bool) -> None:
    if asked:
        from inspector.release import software_version

        print(f"truss-inspector {software_version()}")
        raise typer.Exit


def _program(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Quality control for metal-plate-connected wood trusses: photos in, logged verdict out.

    Exit status: 0 pass or done, 1 fail, 2 bad input, 3 hold, 4 a fault of the program or its storage.
    """
    if level := os.environ.get("TRUSS_INSPECTOR_LOG_LEVEL"):
        from inspector.upkeep.json_logs import start_logging

        start_logging(level)


def _never_fail_to_print() -> None:
    """A console in a legacy code page lacks some signs, which is no reason to lose a verdict."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")


def _refuse(message: str, status: int) -> int:
    from inspector.cli.terminal import printable

    print(f"error: {printable(message)}", file=sys.stderr)
    return status
