"""Sessions and API tokens. Only their hashes are stored, so a copy of the database signs nobody in."""

from datetime import timedelta

from sqlmodel import Session, col, delete, select

from design_core.messages import msg
from design_core.model import InputError
from inspector.accounts.hashing import hash_token, new_token
from inspector.accounts.models import Account, Role, account_named, new_row
from inspector.accounts.tables import AccountRow, SessionRow
from inspector.accounts.trail import COMMAND_LINE, Author, record_change
from inspector.storage import Database, utc_now

SESSION_LIFETIME = timedelta(hours=12)


def open_session(database: Database, account: Account) -> str:
    token, now = new_token(), utc_now()
    with database.write() as session:
        session.exec(delete(SessionRow).where(col(SessionRow.expires_at) < now))
        session.add(SessionRow(token_hash=hash_token(token), account_id=account.id, expires_at=now + SESSION_LIFETIME))
    return token


def close_session(database: Database, token: str) -> None:
    with database.write() as session:
        ending = delete(SessionRow).where(col(SessionRow.token_hash) == hash_token(token))
        session.exec(ending.where(col(SessionRow.expires_at).is_not(None)))


def account_of(database: Database, token: str) -> Account | None:
    with database.read() as session:
        query = select(SessionRow, AccountRow).join(AccountRow).where(SessionRow.token_hash == hash_token(token))
        found = session.exec(query).first()
    if found is None:
        return None
    signed_in, row = found
    expired = signed_in.expires_at is not None and signed_in.expires_at <= utc_now()
    return Account.of(row) if row.active and not expired else None


def issue_token(database: Database, name: str, role: Role, by: Author = COMMAND_LINE) -> tuple[Account, str]:
    """A machine's token, which can be shown only now. A new one under the same name replaces the old."""
    new, token = new_row(name, role=role, machine=True), new_token()
    with database.write() as session:
        row = account_named(session, new.name) or new
        before = None if row is new else Account.of(row)
        if not row.machine:
            raise InputError(msg("The name {name} is taken.", name=new.name))
        row.role, row.active = role, True
        session.add(row)
        session.flush()
        machine = Account.of(row)
        end_sessions(session, machine.id)
        session.add(SessionRow(token_hash=hash_token(token), account_id=machine.id))
        record_change(session, by, before, machine, ["token"])
    return machine, token


def revoke_token(database: Database, machine_id: int, by: Author = COMMAND_LINE) -> bool:
    """False when there is no such machine."""
    with database.write() as session:
        row = session.get(AccountRow, machine_id)
        if row is None or not row.machine:
            return False
        before, row.active = Account.of(row), False
        end_sessions(session, machine_id)
        if before.active:
            record_change(session, by, before, Account.of(row))
    return True


def end_sessions(session: Session, account_id: int, *, but: str = "") -> None:
    theirs = delete(SessionRow).where(col(SessionRow.account_id) == account_id)
    session.exec(theirs.where(col(SessionRow.token_hash) != hash_token(but)))
