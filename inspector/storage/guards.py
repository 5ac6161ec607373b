"""Triggers by which the database itself refuses to change a table's rows. For use in migrations."""

from alembic import op

_POSTGRESQL_REFUSAL = """
CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS $$
BEGIN
    RAISE EXCEPTION USING MESSAGE = TG_TABLE_NAME || ' is append-only', ERRCODE = 'restrict_violation';
END $$
"""


def make_append_only(table: str, *unique_columns: str) -> None:
    """`unique_columns` are those on which SQLite's INSERT OR REPLACE could displace a row, firing no delete trigger."""
    if op.get_bind().dialect.name == "postgresql":
        op.execute(_POSTGRESQL_REFUSAL)
        op.execute(
            f'CREATE TRIGGER {table}_append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON "{table}" '
            "FOR EACH STATEMENT EXECUTE FUNCTION refuse_change()"
        )
        return
    refuse = f"BEGIN SELECT RAISE(ABORT, '{table} is append-only'); END"
    for change in ("update", "delete"):
        op.execute(f'CREATE TRIGGER {table}_no_{change} BEFORE {change} ON "{table}" {refuse}')
    if unique_columns:
        taken = " OR ".join(f'EXISTS (SELECT 1 FROM "{table}" WHERE "{c}" = NEW."{c}")' for c in unique_columns)
        op.execute(f'CREATE TRIGGER {table}_no_replace BEFORE INSERT ON "{table}" WHEN {taken} {refuse}')
