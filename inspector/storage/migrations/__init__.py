"""The Alembic environment. A revision's file name starts with its four-digit id."""
