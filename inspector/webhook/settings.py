"""Where verdicts are sent. There is no address until a manager sets one."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from sqlmodel import Session, col, select, update

from design_core.messages import msg
from inspector.storage import Database, utc_now
from inspector.webhook.posting import check_address, new_secret
from inspector.webhook.tables import IS_WAITING, OutboxRow, WebhookRow

SECRET_OVERLAP = timedelta(days=1)
MOST_SIGNATURES = 5
_IN_FORCE = select(WebhookRow).order_by(col(WebhookRow.id).desc()).limit(1)
ADDRESS_IN_FORCE = _IN_FORCE.with_only_columns(col(WebhookRow.url))


@dataclass(frozen=True)
class WebhookSettings:
    url: str | None = None
    changed_by: str | None = None
    changed_at: datetime | None = None


def setting_in_force(session: Session) -> WebhookRow | None:
    return session.exec(_IN_FORCE).first()


def signing_secrets(session: Session, queued_at: datetime) -> list[str]:
    """The one in force, then those replaced in the last day or since the message was queued. Removal ends them all."""
    since, found = min(queued_at, utc_now() - SECRET_OVERLAP), []
    for row in session.exec(_IN_FORCE.limit(MOST_SIGNATURES)).all():
        if row.secret is None:
            break
        found.append(row.secret)
        if row.changed_at <= since:
            break
    return found


def has_address(session: Session) -> bool:
    """Every station waits while this runs, so it passes by the ORM's bookkeeping."""
    return bool(session.connection().scalar(ADDRESS_IN_FORCE))


def webhook_settings(database: Database) -> WebhookSettings:
    with database.read() as session:
        row = setting_in_force(session)
        return WebhookSettings(row.url, row.changed_by, row.changed_at) if row else WebhookSettings()


def set_webhook(database: Database, url: str, by: str) -> str:
    """Returns the new signing secret, which is not shown again. Waiting verdicts go to the new address."""
    url, secret = check_address(url), new_secret()
    with database.write() as session:
        session.add(WebhookRow(url=url, secret=secret, changed_by=by, changed_at=utc_now()))
        session.exec(update(OutboxRow).where(IS_WAITING).values(due_at=utc_now()))
    return secret


def clear_webhook(database: Database, by: str) -> None:
    """Waiting verdicts are set aside, so that a later address is not sent old news."""
    with database.write() as session:
        session.add(WebhookRow(url=None, secret=None, changed_by=by, changed_at=utc_now()))
        session.exec(
            update(OutboxRow).where(IS_WAITING).values(state="dropped", last_error=msg("the address was removed"))
        )
