"""Checking a PIN, a password or a badge."""

import logging

from sqlmodel import col, select

from design_core.messages import msg
from design_core.model import InputError
from inspector.accounts.hashing import hash_badge, secret_matches
from inspector.accounts.models import Account, account_named
from inspector.accounts.tables import AccountRow
from inspector.accounts.throttle import Subject, count_try, forget_misses, take_back_try
from inspector.records.serials import without_symbology
from inspector.storage import Database

log = logging.getLogger(__name__)


class SignInError(InputError):
    """Says the same for an unknown name, a wrong secret and an account that is switched off."""


def sign_in(database: Database, name: str, secret: str, address: str) -> Account:
    count_try(database, Subject.name(name), Subject.address(address))
    with database.read() as session:
        row = account_named(session, name)
    if not secret_matches(secret, row.secret_hash if row else None) or row is None or not row.active:
        log.warning("sign-in refused", extra={"address": address})
        raise SignInError(msg("Wrong name, PIN or password."))
    with database.write() as session:
        forget_misses(session, Subject.name(name))
        take_back_try(session, Subject.address(address))
    return Account.of(row)


def confirm_password(database: Database, account: Account, secret: str, address: str) -> None:
    """Before a signature, since a signed-in screen may be unattended. Machines and the demo's accounts have none."""
    if not account.has_secret:
        return
    if not secret:
        raise InputError(msg("Enter your password to sign."))
    try:
        sign_in(database, account.name, secret, address)
    except SignInError:
        raise InputError(msg("Wrong password. Nothing was signed.")) from None


def sign_in_by_badge(database: Database, badge: str, address: str) -> Account:
    count_try(database, Subject.address(address))
    # The first release stored a scanner's prefix with the badge.
    hashes = [hash_badge(database, code) for code in {badge, without_symbology(badge)}]
    with database.write() as session:
        row = session.exec(select(AccountRow).where(col(AccountRow.badge_hash).in_(hashes))).first()
        if row is None or not row.active or row.role != "inspector":
            log.warning("badge refused", extra={"address": address})
            raise SignInError(msg("This badge is not known."))
        take_back_try(session, Subject.address(address))
        return Account.of(row)
