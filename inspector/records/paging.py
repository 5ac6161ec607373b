"""Numbered pages of a short list. The log itself is too long to be paged by an offset."""

from typing import Any, NamedTuple, Self

from sqlalchemy import Select


class Paging(NamedTuple):
    page: int
    pages: int
    size: int

    @classmethod
    def at(cls, page: int, total: int, size: int = 50) -> Self:
        """Past the end, the last page."""
        pages = max(1, -(-total // size))
        return cls(min(page, pages), pages, size)

    def cut(self, rows: Select[Any]) -> Select[Any]:
        return rows.offset((self.page - 1) * self.size).limit(self.size)
