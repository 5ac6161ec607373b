"""Accounts as others see them, and as they are asked for."""

import unicodedata
from collections.abc import Iterable
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import Field
from sqlmodel import Session, select

from design_core.messages import msg
from design_core.model import InputError
from design_core.model.base import Model
from inspector.accounts.tables import AccountRow
from inspector.storage import utc_now

Role = Literal["inspector", "manager", "engineer"]
Language = Literal["en", "fr", "es"]
LANGUAGES: dict[Language, str] = {"en": "English", "fr": "Français", "es": "Español"}
Units = Literal["mm", "in"]
ROLES: tuple[Role, ...] = get_args(Role)
_OFFICE_FIRST: tuple[Role, ...] = ("manager", "engineer", "inspector")
LONGEST_NAME = 60
Secret = Annotated[str, Field(max_length=200)]


class Account(Model):
    id: int
    name: str
    role: Role
    """The first of `roles`. It decides between a PIN and a password."""
    roles: list[Role]
    machine: bool
    active: bool
    has_secret: bool
    has_badge: bool
    language: Language
    units: Units

    @classmethod
    def of(cls, row: AccountRow) -> Self:
        has = {"has_secret": row.secret_hash is not None, "has_badge": row.badge_hash is not None}
        derived = has | {"roles": [row.role, *row.other_roles.split()]}
        return cls.model_validate({name: getattr(row, name) for name in cls.model_fields.keys() - derived} | derived)


class Token(Account):
    """A machine's account."""

    issued_by: str | None
    issuer_has_left: bool
    """Whoever issued it is no manager any more, and may still know it."""


class NewAccount(Model):
    name: str
    role: Role
    roles: list[Role] = []
    """Any others that this person holds."""
    secret: Secret
    """An inspector's PIN, or anyone else's password."""
    badge: Secret | None = None
    language: Language = "en"
    units: Units = "mm"


class AccountChange(Model):
    """What is left out stays as it is. An empty `badge` takes the badge away."""

    role: Role | None = None
    """Without `roles`, another role than the person's first replaces all that they hold."""
    roles: list[Role] | None = None
    active: bool | None = None
    secret: Secret | None = None
    badge: Secret | None = None
    language: Language | None = None
    units: Units | None = None


def role_columns(roles: Iterable[Role]) -> tuple[Role, str]:
    """An office role comes first, since it needs a password."""
    held = set(roles)
    in_order = [role for role in _OFFICE_FIRST if role in held]
    if not in_order:
        raise InputError(msg("Choose at least one role."))
    return in_order[0], " ".join(in_order[1:])


def new_row(name: str, **columns: Any) -> AccountRow:
    name = " ".join(unicodedata.normalize("NFC", name).split())
    if not name or len(name) > LONGEST_NAME or not name.isprintable():
        raise InputError(msg("A name needs 1 to {most} printable characters.", most=LONGEST_NAME))
    return AccountRow(name=name, name_key=name_key(name), created_at=utc_now(), **columns)


def account_named(session: Session, name: str) -> AccountRow | None:
    return session.exec(select(AccountRow).where(AccountRow.name_key == name_key(name))).first()


def name_key(name: str) -> str:
    """Names that differ only in letter case or spacing are one name."""
    return " ".join(unicodedata.normalize("NFKC", name).casefold().split())
