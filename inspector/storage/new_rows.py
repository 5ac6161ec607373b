"""Rows for several tables, sent together: every station waits out each trip to the database server."""

from collections.abc import Mapping
from functools import lru_cache
from itertools import count
from typing import Any, NamedTuple

from sqlalchemy import Connection, Table, TextClause, bindparam, text


class _Shape(NamedTuple):
    table: Table
    counters: tuple[str, ...]


class NewRows:
    """Nothing is written, or can be read back, before `write`."""

    def __init__(self) -> None:
        self._rows: list[tuple[_Shape, list[Any]]] = []

    def add(self, table: Table, row: Mapping[str, Any]) -> None:
        """`row` gives every column."""
        self._rows.append((_Shape(table, ()), [row[name] for name in table.c.keys()]))  # noqa: SIM118

    def count(self, table: Table, key: Mapping[str, int | str], counts: Mapping[str, int]) -> None:
        """Adds to the counters of the row with this primary key, which start from 0. Once for each key."""
        row = {**dict.fromkeys(table.c.keys(), 0), **key, **counts}
        self._rows.append((_Shape(table, tuple(counts)), list(row.values())))

    def write(self, connection: Connection) -> None:
        rows, self._rows = self._rows, []
        # SQLite cannot write two tables in one statement, and has no trips to save.
        for batch in [rows] if connection.dialect.name == "postgresql" else [[row] for row in rows]:
            values = (value for _, row in batch for value in row)
            statement = _statement(tuple(shape for shape, _ in batch))
            connection.execute(statement, {f"p{place}": value for place, value in enumerate(values)})


@lru_cache(maxsize=128)
def _statement(shapes: tuple[_Shape, ...]) -> TextClause:
    """Only the names of the program's own tables and columns enter the text."""
    inserts, parameters, places = [], [], count()
    for table, counters in shapes:
        own = [bindparam(f"p{next(places)}", type_=column.type) for column in table.c]
        parameters += own
        columns = ", ".join(f'"{column.name}"' for column in table.c)
        sql = f'INSERT INTO "{table.name}" ({columns}) VALUES ({", ".join(f":{one.key}" for one in own)})'
        if counters:
            key = ", ".join(f'"{column.name}"' for column in table.primary_key)
            sums = ", ".join(f'"{name}" = "{table.name}"."{name}" + excluded."{name}"' for name in counters)
            sql += f" ON CONFLICT ({key}) DO UPDATE SET {sums}"
        inserts.append(sql)
    before = ", ".join(f"row{place} AS ({sql})" for place, sql in enumerate(inserts[:-1]))
    return text(f"WITH {before} {inserts[-1]}" if before else inserts[-1]).bindparams(*parameters)
