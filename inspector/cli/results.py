"""A result as a person reads it: the joints, the reasons, what to do, what was not checked, and the verdict."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from design_core.model import FACES, Finding, JointResult, MemberResult, Result
from inspector.cli.terminal import figure, out, printable, table

if TYPE_CHECKING:
    from rich.table import Table
    from rich.text import Text

_STYLES = {"pass": "bold green", "fail": "bold red", "hold": "bold yellow", "retake": "bold yellow", "note": "cyan"}
_SEVERITY_ORDER = ("fail", "hold", "note")


def badge(word: str) -> "Text":
    from rich.text import Text

    return Text(word.upper(), _STYLES.get(word, "bold"))


def not_released(standing: str) -> str:
    return f"{standing.replace('to_repair', 'to be repaired').replace('_', ' ').upper()}; do not ship it"


def print_result(result: Result, title: str = "", *, working: bool = False) -> None:
    """With `working`, also every step of the calculation."""
    from rich.text import Text

    if title:
        out.print(printable(title), style="bold")
    out.print(_joints_table(result.joints))
    if working:
        _print_calculation(result.joints)
    findings = [*result.findings, *(finding for joint in result.joints for finding in joint.findings)]
    findings.sort(key=lambda finding: _SEVERITY_ORDER.index(finding.severity))
    _print_section("Findings", [(badge(finding.severity), _finding_text(finding, working)) for finding in findings])
    remedies = [(joint.id, joint.remedy.message) for joint in result.joints if joint.remedy]
    _print_section("What to do", [(joint, advice.removeprefix(f"{joint}: ")) for joint, advice in remedies])
    _print_section("Not checked", [("-", sentence) for sentence in _not_checked(result)])
    out.print()
    if result.joints_skipped:
        out.print(f"Not inspected, by the plant's policy: {', '.join(result.joints_skipped)}")
    if result.illustrative:
        out.print("Some strengths behind this result are illustrative, not a maker's.")
    out.print(Text.assemble("Verdict: ", badge(result.verdict), f" under {printable(result.standard)}", _where(result)))


def _not_checked(result: Result) -> list[str]:
    """Sentences that give the same reason are joined, or eight missing readings would take eight lines."""
    by_reason: dict[str, list[str]] = {}
    for unchecked in result.not_checked_why:
        subject, colon, reason = unchecked.message.partition(": ")
        subjects = by_reason.setdefault(colon + reason, [])
        subjects.append(subject[:1].lower() + subject[1:] if subjects else subject)
    explained = {unchecked.check for unchecked in result.not_checked_why}
    unexplained = [name for name in result.not_checked if name not in explained]
    return [", ".join(subjects) + reason for reason, subjects in by_reason.items()] + unexplained


def _where(result: Result) -> str:
    joints = [joint.id for joint in result.joints if joint.verdict == result.verdict != "pass"]
    return f", at {', '.join(joints)}" if joints else ""


def _joints_table(joints: list[JointResult]) -> "Table":
    numbers = ("Teeth front", "Teeth back", "Required", "Grip JSI", "Metal JSI")
    drawn = table("Joint", "Verdict", "Member", *numbers, numbers=numbers)
    for joint in joints:
        name = f"{joint.id} (critical)" if joint.critical else joint.id
        rows = [_member_cells(member) for member in joint.members] or [[]]
        for place, cells in enumerate(rows):
            drawn.add_row(*(("", "") if place else (name, badge(joint.verdict))), *cells)
    return drawn


def _member_cells(member: MemberResult) -> list[str]:
    teeth = (figure(count and round(count, 1), "g") for count in map(member.effective_teeth.get, FACES))
    indices = figure(member.jsi, ".2f"), figure(member.metal_jsi, ".2f")
    return [member.id, *teeth, figure(member.required_teeth, ".1f"), *indices]


def _finding_text(finding: Finding, working: bool) -> str:
    text = finding.message if finding.clause in finding.message else f"{finding.message} ({finding.clause})"
    return f"{text} {finding.working}" if working else text


def _print_calculation(joints: list[JointResult]) -> None:
    drawn = table(
        "Joint", "Check", "Clause", "On", "Case", "Value", "Limit", "Met", "Working", numbers=("Value", "Limit")
    )
    for joint in joints:
        for step in joint.calculation:
            on = " ".join([*step.members, step.face or ""]).strip()
            figures = f"{step.value:.3f}", f"{step.limit:.3f}", "yes" if step.met else "NO"
            drawn.add_row(joint.id, step.check, step.clause, on, step.case or "", *figures, printable(step.working))
    out.print()
    out.print(drawn)


def _print_section(heading: str, rows: Iterable[tuple["Text | str", str]]) -> None:
    from rich.table import Table

    grid = Table.grid(padding=(0, 2))
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    for label, text in rows:
        grid.add_row(label, printable(text))
    if grid.row_count:
        out.print(f"\n{heading}", style="bold")
        out.print(grid)
