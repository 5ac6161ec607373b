"""What a disposition and an answer share: a signature, and the notice of what it did."""

from collections.abc import Mapping

from design_core.messages import msg
from design_core.model import InputError
from inspector.accounts import confirm_password
from inspector.engineering.answering import Answered
from station_ui.shell import Visit


def require_signature(visit: Visit, typed: Mapping[str, str]) -> None:
    if "signed" not in typed:
        raise InputError(msg("Tick the box to sign."))
    require_password(visit, typed.get("password", ""))


def require_password(visit: Visit, password: str) -> None:
    """A signed-in screen may be unattended. A token needs none."""
    if visit.caller.by_cookie:
        confirm_password(visit.plant.database, visit.account, password, visit.address)


def answer_notice(answered: Answered, visit: Visit) -> str:
    judged = answered.judged_again
    if not judged:
        return visit.t("The answer is signed and logged. No truss was waiting on it.")
    passed = sum(record.verdict == "pass" for record in judged)
    return visit.t(
        "The answer is signed and logged. Trusses judged again: {n}, of which {passed} pass.",
        n=len(judged),
        passed=passed,
    )
