"""Making and changing people's accounts."""

from sqlmodel import Session, col, select

from design_core.messages import msg
from design_core.model import InputError
from inspector.accounts.hashing import SHORTEST_BADGE, hash_badge, hash_secret
from inspector.accounts.models import (
    Account,
    AccountChange,
    NewAccount,
    Role,
    Token,
    account_named,
    new_row,
    role_columns,
)
from inspector.accounts.sessions import end_sessions
from inspector.accounts.tables import AccountRow
from inspector.accounts.throttle import Subject, forget_misses
from inspector.accounts.trail import COMMAND_LINE, Author, Issuers, record_change
from inspector.records.serials import without_symbology
from inspector.storage import Database


class UnknownAccountError(InputError):
    def __init__(self) -> None:
        super().__init__(msg("There is no such user."))


def list_accounts(database: Database, *, machines: bool = False) -> list[Account]:
    with database.read() as session:
        rows = session.exec(select(AccountRow).where(AccountRow.machine == machines)).all()
    return [Account.of(row) for row in sorted(rows, key=lambda row: (not row.active, row.name_key))]


def list_tokens(database: Database) -> list[Token]:
    machines, issuers = list_accounts(database, machines=True), Issuers(database)
    managers = {each.name for each in (*machines, *list_accounts(database)) if each.active and each.role == "manager"}
    issued = [(machine, issuers.of(machine.name)) for machine in machines]
    return [
        Token(**dict(machine), issued_by=by, issuer_has_left=by not in {*managers, None, COMMAND_LINE.name})
        for machine, by in issued
    ]


def find_account(database: Database, account: int | str) -> Account:
    """A person, by id or by name."""
    with database.read() as session:
        row = session.get(AccountRow, account) if isinstance(account, int) else account_named(session, account)
    if row is None or row.machine:
        raise UnknownAccountError
    return Account.of(row)


def has_manager(database: Database) -> bool:
    with database.read() as session:
        return _has_manager(session)


def add_account(database: Database, new: NewAccount, by: Author = COMMAND_LINE) -> Account:
    row = _new_row(database, new)
    with database.write() as session:
        return _insert(session, row, by)


def add_first_manager(database: Database, new: NewAccount, station: str = COMMAND_LINE.station) -> Account:
    row = _new_row(database, new.model_copy(update={"role": "manager"}))
    with database.write() as session:
        if _has_manager(session):
            raise InputError(msg("This plant already has a manager."))
        return _insert(session, row, Author(row.name, station))


def demo_account(database: Database, role: Role) -> Account:
    """It has no secret: only the demo's role buttons open it."""
    name = f"{role.capitalize()} 1"
    with database.write() as session:
        if row := account_named(session, name):
            return Account.of(row)
        return _insert(session, new_row(name, role=role), by=None)


def change_account(
    database: Database, account_id: int, change: AccountChange, by: Author = COMMAND_LINE, *, keep_session: str = ""
) -> Account:
    """A new secret, the end of a role, or switching the account off, ends its sessions but for `keep_session`."""
    before = find_account(database, account_id)
    wanted = [change.role] if change.role else []
    if change.roles is None and change.role in (None, before.role):
        wanted = before.roles
    role, other_roles = role_columns([*wanted, *(change.roles or [])])
    if (role == "inspector") != (before.role == "inspector") and change.secret is None:
        raise InputError(msg("Inspectors have a PIN and the other roles a password: give a new one with the new role."))
    updates: dict[str, object] = change.model_dump(exclude_none=True, exclude={"secret", "badge", "roles"})
    updates |= {"role": role, "other_roles": other_roles}
    if change.secret is not None:
        updates["secret_hash"] = hash_secret(change.secret, role)
    if change.badge is not None or role != "inspector":
        updates["badge_hash"] = _badge_hash(database, change.badge, role)
    with database.write() as session:
        row = session.get_one(AccountRow, account_id)
        if Account.of(row) != before:
            raise InputError(msg("Someone else has just changed this user. Try again."))
        _require_free_badge(session, updates.get("badge_hash"), account_id)
        row.sqlmodel_update(updates)
        session.flush()
        if before.role == "manager" and before.active and not _has_manager(session):
            raise InputError(msg("The plant needs at least one manager."))
        after = Account.of(row)
        if change.secret is not None or set(before.roles) - set(after.roles) or not row.active:
            end_sessions(session, account_id, but=keep_session)
            forget_misses(session, Subject.name(row.name))
        renewed = [name for name in ("secret", "badge") if getattr(change, name)]
        # The language and units that people choose for themselves are nobody's business.
        own = {"language", "units"} if by.name in (row.name, COMMAND_LINE.name) else set()
        if renewed or after.model_dump(exclude=own) != before.model_dump(exclude=own):
            record_change(session, by, before, after, renewed)
        return after


def _new_row(database: Database, new: NewAccount) -> AccountRow:
    role, other_roles = role_columns([new.role, *new.roles])
    row = new_row(new.name, role=role, other_roles=other_roles, language=new.language, units=new.units)
    row.secret_hash, row.badge_hash = hash_secret(new.secret, role), _badge_hash(database, new.badge, role)
    return row


def _badge_hash(database: Database, badge: str | None, role: Role) -> str | None:
    badge = without_symbology(badge or "").strip()
    if not badge:
        return None
    if role != "inspector":
        raise InputError(msg("Only inspectors sign in by badge."))
    if len(badge) < SHORTEST_BADGE:
        raise InputError(msg("A badge code needs at least {least} characters.", least=SHORTEST_BADGE))
    return hash_badge(database, badge)


def _insert(session: Session, row: AccountRow, by: Author | None) -> Account:
    if account_named(session, row.name):
        raise InputError(msg("The name {name} is taken.", name=row.name))
    _require_free_badge(session, row.badge_hash, None)
    session.add(row)
    session.flush()
    if by:
        record_change(session, by, None, Account.of(row))
    return Account.of(row)


def _require_free_badge(session: Session, badge_hash: object, own_id: int | None) -> None:
    if badge_hash is not None:
        holder = session.exec(select(AccountRow).where(AccountRow.badge_hash == badge_hash)).first()
        if holder and holder.id != own_id:
            raise InputError(msg("That badge belongs to {name}.", name=holder.name))


def _has_manager(session: Session) -> bool:
    managers = select(AccountRow.id).where(AccountRow.role == "manager", AccountRow.active, ~col(AccountRow.machine))
    return session.exec(managers).first() is not None
