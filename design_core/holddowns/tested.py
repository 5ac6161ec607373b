"""The fourteen hold-downs of Technical Report 44: Tables 7 and 8, with the trusses of Table 3."""

from dataclasses import dataclass

from design_core.messages import msg

THINNEST = {"J1": 33.0, "JD4": 35.0}
"""mm, for one ply (Table 1)."""


@dataclass(frozen=True)
class TestedDetail:
    __test__ = False

    group: str
    type: int
    through_plate: bool
    bolt: int
    high_strength: bool
    uls_kn: float
    psd_kn: float
    plies: int
    top_chord: float
    caution: str | None = None

    @property
    def label(self) -> str:
        return detail_label(self.type, self.through_plate, self.bolt, self.high_strength)

    @property
    def table(self) -> str:
        return msg("Technical Report 44, Table {table}", table=7 if self.group == "J1" else 8)


def detail_label(kind: int, through_plate: bool, bolt: int | str, high_strength: bool) -> str:
    return f"T{kind}-{'Y' if through_plate else 'N'}-{bolt} {'HS' if high_strength else 'MS'}"


_LOWER_THAN_PRINTED = msg(
    "Table 7 prints 19 and 9 kN from a least result of 23.1 kN, but the report's appendix has one of 22.0 kN. The "
    "lower 18 and 8 kN are used. The results scattered widely, and the report asks for judgement"
)
_SUMMARY_DISAGREES = msg(
    "The appendix bears out the printed 60 kN, but Table 6 sums up the same tests with a least result of 41.5 kN, "
    "which would give a Q of 46 kN"
)
TESTED = (
    TestedDetail("J1", 1, True, 16, False, 33, 15, 1, 100),
    TestedDetail("J1", 1, False, 16, False, 36, 16, 1, 100),
    TestedDetail("J1", 2, True, 12, False, 31, 14, 1, 100),
    TestedDetail("J1", 2, False, 12, False, 18, 8, 1, 100, _LOWER_THAN_PRINTED),
    TestedDetail("J1", 3, True, 16, False, 47, 21, 1, 100),
    TestedDetail("J1", 4, True, 16, True, 82, 37, 2, 100),
    TestedDetail("J1", 5, True, 16, True, 101, 46, 2, 100),
    TestedDetail("JD4", 1, True, 12, False, 18, 8, 1, 120),
    TestedDetail("JD4", 1, False, 12, False, 27, 12, 1, 120),
    TestedDetail("JD4", 2, True, 12, False, 23, 10, 1, 120),
    TestedDetail("JD4", 2, False, 12, False, 26, 12, 1, 120),
    TestedDetail("JD4", 3, True, 12, True, 31, 14, 1, 120),
    TestedDetail("JD4", 4, True, 16, True, 60, 27, 2, 190, _SUMMARY_DISAGREES),
    TestedDetail("JD4", 5, True, 16, True, 73, 33, 3, 140),
)
