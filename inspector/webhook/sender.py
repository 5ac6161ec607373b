"""Empties the outbox. Any number of stations may do so at once; no network call is made inside a transaction."""

import logging
import time

from design_core.messages import msg
from design_core.model.base import InputError
from inspector.storage import Database, StorageError, utc_now
from inspector.webhook.outbox import Delivery, claim, held_up_by, is_refusal, new_message, next_due, settle
from inspector.webhook.posting import Failure, post
from inspector.webhook.settings import setting_in_force, signing_secrets
from inspector.webhook.tables import OutboxRow, with_wording
from inspector.workers import Worker

TIMEOUT_S = 10.0

log = logging.getLogger(__name__)


def deliver_due(database: Database, budget_s: float = 3) -> int:
    """Sends what is due for about `budget_s`, and returns how many arrived. The rest waits, whatever the cause."""
    deadline, delivered = time.monotonic() + budget_s, 0
    try:
        while time.monotonic() < deadline and (arrived := _attempt(database, min(budget_s, TIMEOUT_S))) is not None:
            delivered += arrived
    except StorageError as error:
        log.warning("The webhook's outbox cannot be reached: %s", error)
    return delivered


def _attempt(database: Database, timeout_s: float) -> bool | None:
    """None when nothing is due."""
    with database.read() as session:  # an idle station takes no write lock
        if next_due(session) is None:
            return None
    with database.write() as session:
        setting = setting_in_force(session)
        if not (setting and (url := setting.url) and (message := claim(session))):
            return None
        secrets, behind = signing_secrets(session, message.created_at), held_up_by(session, message)
    deadline = time.monotonic() + timeout_s
    tried: list[tuple[OutboxRow, Failure | None]] = []
    for row in (message, *behind):
        failure = post(url, secrets, row.message_id, row.body, max(deadline - time.monotonic(), 0.01))
        tried.append((row, failure))
        if not is_refusal(failure):
            break
    arrived = tried[-1][1] is None
    with database.write() as session:
        for row, failure in tried if arrived else tried[:1]:
            settle(session, row, failure, passed_by=arrived)
            if failure:
                log.warning("The verdict of %s has not reached the line: %s", row.serial, failure.reason)
    return arrived


def send_test(database: Database, by: str) -> Delivery:
    """One message that carries no verdict, sent now and never retried."""
    with database.read() as session:
        setting, secrets = setting_in_force(session), signing_secrets(session, utc_now())
    if not (setting and setting.url):
        raise InputError(msg("the webhook has no address"))
    message = new_message("webhook.test", {"by": by})
    failure = post(setting.url, secrets, message.message_id, message.body, TIMEOUT_S)
    message.attempts = 1
    message.state, message.last_error = ("dropped", with_wording(failure.reason)) if failure else ("delivered", None)
    with database.write() as session:
        session.add(message)
    return Delivery.of(message)


class WebhookSender(Worker):
    def __init__(self, database: Database, poll_s: float = 0.5) -> None:
        super().__init__("webhook", TIMEOUT_S + 1)
        self._database, self._poll_s = database, poll_s

    def _run(self) -> None:
        failing = False
        while not self._closing.is_set():
            try:
                idle, failing = _attempt(self._database, TIMEOUT_S) is None, False
            except Exception as error:  # the database may be away for a while, and the sender must outlast that
                if not failing:
                    log.warning("The webhook's outbox cannot be reached: %s", error)
                idle = failing = True
            if idle:
                self._closing.wait(self._poll_s)
