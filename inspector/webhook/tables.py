"""The webhook's address and its outbox."""

import json
from datetime import datetime

from sqlalchemy import Index, Text
from sqlmodel import Field, SQLModel, col

from design_core.messages import Message
from inspector.storage import UtcTime


class WebhookRow(SQLModel, table=True):
    """One row for each change; the last is in force."""

    __tablename__ = "webhook_settings"

    id: int | None = Field(default=None, primary_key=True)
    url: str | None = Field(sa_type=Text)
    secret: str | None = Field(sa_type=Text)
    changed_by: str = Field(sa_type=Text)
    changed_at: datetime = Field(sa_type=UtcTime)


class OutboxRow(SQLModel, table=True):
    __tablename__ = "webhook_outbox"
    __table_args__ = (Index("ix_webhook_outbox_queue", "state", "station", "id"),)

    id: int | None = Field(default=None, primary_key=True)
    message_id: str = Field(sa_type=Text)
    station: str = Field(sa_type=Text)
    serial: str | None = Field(sa_type=Text)
    verdict: str | None = Field(sa_type=Text)
    body: str = Field(sa_type=Text)
    state: str = Field(default="waiting", sa_type=Text)
    attempts: int = 0
    created_at: datetime = Field(sa_type=UtcTime)
    due_at: datetime = Field(sa_type=UtcTime)
    claimed_until: datetime | None = Field(default=None, sa_type=UtcTime)
    """While one station sends it, the others leave it alone."""
    last_error: str | None = Field(default=None, sa_type=Text)
    """In English, and on a second line its id and values as JSON."""

    @property
    def failure(self) -> str | None:
        english, _, wording = (self.last_error or "").rpartition("\n{")
        return Message.of(english, json.loads("{" + wording)) if english else self.last_error


IS_WAITING = col(OutboxRow.state) == "waiting"


def with_wording(failure: str) -> str:
    return f"{failure}\n{json.dumps(failure.wording)}" if isinstance(failure, Message) else failure
