"""`database`: moving the log between databases, and back from an upgrade."""

from contextlib import closing
from pathlib import Path
from typing import Annotated

import typer

from design_core.model import InputError
from inspector.cli.terminal import AsJson, counted, out, print_json
from inspector.home.data_folder import DATABASE_VARIABLE, LOG_FILE, DataFolder, configured_database_url
from inspector.records.chain import head_of
from inspector.records.receipts import Receipts
from inspector.storage import Database, StorageError
from inspector.storage.copying import copy_database
from inspector.upkeep import roll_back as rolling_back


def copy(
    target: Annotated[
        str | None, typer.Argument(metavar="URL", help=f"An empty database; that of {DATABASE_VARIABLE} if left out.")
    ] = None,
    source: Annotated[
        str | None, typer.Option("--from", metavar="URL", help="Another source than the data folder's SQLite log.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Copy every table of the SQLite log into PostgreSQL, all or nothing. The source is left as it is."""
    home = DataFolder.locate().path
    target = target or configured_database_url()
    if target is None:
        raise InputError("name the database to copy into, as in postgresql://user@host/trusses")
    with closing(Database.at(_place(source or str(home / LOG_FILE)))) as old, closing(Database.at(target)) as new:
        if old.file and not old.file.is_file():
            raise InputError(f"there is no log at {old.file}")
        rows = copy_database(old, new)
        with old.read() as reading, new.read() as written:
            head, head_now = head_of(written), head_of(reading)
        if head != head_now:
            raise StorageError(
                f"a station logged record {head_now.id} during the copy, which ends at {head.id}; "
                "stop the stations, and copy into a new, empty database"
            )
        if head.id and home.is_dir():
            Receipts(home, new).add(head)
    if as_json:
        print_json({"source": old.name, "target": new.name, "head": str(head), "rows": rows})
    else:
        out.print(f"Copied {counted(head.id, 'record')}, with {counted(len(rows), 'table')}, to {new.name}.")
        out.print(f"Head: {head}\nSet {DATABASE_VARIABLE} on every station, then run truss-inspector verify.")


def roll_back(
    file: Annotated[
        Path | None, typer.Argument(metavar="FILE", help="A copy from the backups folder; the latest if left out.")
    ] = None,
    leave_out_later: Annotated[
        bool, typer.Option("--leave-out-later", help="Go back even though records were made since the copy.")
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Put back the SQLite log as it was before an upgrade. The present one is kept in the backups folder."""
    if configured_database_url():
        raise InputError(
            f"{DATABASE_VARIABLE} is set; go back with database copy --from FILE into a new, empty database"
        )
    done = rolling_back.roll_back(DataFolder.locate().path, file, leave_out_later=leave_out_later)
    if as_json:
        print_json(done)
    else:
        out.print(f"The log is back in format {done.format}, without {counted(done.records_left_out, 'later record')}.")
        out.print(f"The one that it replaced is in {done.kept_in}.")
        out.print("Install the earlier release before any other command: this one would upgrade the log again.")


def _place(text: str) -> Path | str:
    """A mistyped address is not taken for a file, whose name an error would quote with the password in it."""
    is_address = "://" in text or (("@" in text or "password=" in text) and not Path(text).exists())
    return text if is_address else Path(text).absolute()
