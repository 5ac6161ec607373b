"""Accounts as others see them, and as they are asked for."""

import unicodedata
from typing import Annotated, Literal, Self

from pydantic import Field

from design_core.model.base import Model
from inspector.accounts.tables import AccountRow
from inspector.refusal import RefusalError

Role = Literal["inspector", "manager", "engineer"]
Language = Literal["en", "fr"]
Units = Literal["mm", "in"]
ROLES: tuple[Role, ...] = ("inspector", "manager", "engineer")
LONGEST_NAME = 60
Secret = Annotated[str, Field(max_length=200)]


class Account(Model):
    id: int
    name: str
    role: Role
    machine: bool
    active: bool
    has_secret: bool
    has_badge: bool
    language: Language
    units: Units

    @classmethod
    def of(cls, row: AccountRow) -> Self:
        has = {"has_secret": row.secret_hash is not None, "has_badge": row.badge_hash is not None}
        return cls.model_validate({name: getattr(row, name) for name in cls.model_fields if name not in has} | has)


class NewAccount(Model):
    name: str
    role: Role
    secret: Secret
    """An inspector's PIN, or anyone else's password."""
    badge: Secret | None = None
    language: Language = "en"
    units: Units = "mm"


class AccountChange(Model):
    """What is left out stays as it is. An empty `badge` takes the badge away."""

    role: Role | None = None
    active: bool | None = None
    secret: Secret | None = None
    badge: Secret | None = None
    language: Language | None = None
    units: Units | None = None


def clean_name(name: str) -> str:
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if not name or len(name) > LONGEST_NAME or not name.isprintable():
        raise RefusalError("A name needs 1 to {most} printable characters.", most=LONGEST_NAME)
    return name


def name_key(name: str) -> str:
    """Names that differ only in letter case or spacing are one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
