"""Runs inside the caller's write transaction; see `inspector.storage.schema`."""

from alembic import context

context.configure(connection=context.config.attributes["connection"], transactional_ddl=True)
context.run_migrations()
