"""Joints that the pictures could not tell apart are judged under every assignment that is left."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product

from design_core import check_joint, effective_teeth
from design_core.model import FACES, Design, Face, Measurement, Policy
from inspector.cameras.photo_names import FaceKey
from vision.passes import Reading
from vision.passes.walk import too_alike

Options = Mapping[FaceKey, Sequence[Reading]]
"""The likeliest reading of each face, then its rivals."""
OTHER_GAP_MM = 1.0  # beyond both intervals


def settle_twins(design: Design, policy: Policy, options: Options) -> list[Reading]:
    """One reading for each face: the likeliest, naming its twins, unless a rival would change the joint's verdict.

    That face is then a retake. A plate that fails whichever joint it is still fails.
    """
    options = _told_by_gaps(options)
    verdicts = {
        joint: _verdicts(design, policy, joint, options)
        for joint in {joint for (joint, _), readings in options.items() if len(readings) > 1}
    }

    def fails_anywhere(key: FaceKey) -> bool:
        plates, side = options[key][0].plates, FACES.index(key[1])
        found = [
            verdict
            for joint in (key[0], *_twins(options, key))
            for choice, verdict in verdicts.get(joint, {}).items()
            if options[joint, key[1]][choice[side]].plates == plates
        ]
        return bool(plates) and set(found) == {"fail"}

    settled = []
    for key, (reading, *rivals) in options.items():
        (joint, face), line = key, reading.measurement
        if (
            rivals
            and len(set(verdicts[joint].values())) > 1
            and not any(fails_anywhere((joint, side)) for side in FACES if (joint, side) in options)
        ):
            line = too_alike(joint).line(joint, face) if reading.measured else line
        elif reading.measured:
            line = line.model_copy(
                update={"effective_teeth": effective_teeth(design, line), "twins": _twins(options, key)}
            )
        settled.append(replace(reading, measurement=line))
    return settled


def _told_by_gaps(options: Options) -> Options:
    """A gap runs through the lumber. Where the other face's gaps leave a plate one joint, it is that joint's.

    No plate loses its last joint, so a gap that one face misread cannot make a bad plate disappear.
    """
    left = {key: list(readings) for key, readings in options.items()}

    def places(face: Face, plates: frozenset[int]) -> list[tuple[str, Reading]]:
        return [(joint, r) for (joint, side), rs in left.items() if side == face for r in rs if r.plates == plates]

    def gainsaid(joint: str, reading: Reading) -> bool:
        behind = [r for face in FACES if face != reading.measurement.face for r in left.get((joint, face), [])]
        return bool(behind) and all(_other_gaps(reading.measurement, other.measurement) for other in behind)

    for face, plates in dict.fromkeys((key[1], r.plates) for key, rs in options.items() for r in rs if r.plates):
        found = places(face, plates)
        homes = [(joint, reading) for joint, reading in found if not gainsaid(joint, reading)]
        if len(homes) != 1 or len(found) == 1 or any(len(left[joint, face]) == 1 for joint, _ in found):
            continue
        [(home, kept)] = homes
        for joint, _ in found:
            left[joint, face] = [r for r in left[joint, face] if r.plates != plates]
        homeless = [r for r in left[home, face] if r.plates and len(places(face, r.plates)) == 1]
        left[home, face] = [kept, *homeless]
    return left


def _other_gaps(first: Measurement, second: Measurement) -> bool:
    pairs = [(own, other) for own in first.gaps for other in second.gaps if own.pair == other.pair]
    return any(max(a.narrowest - b.widest, b.narrowest - a.widest) > OTHER_GAP_MM for a, b in pairs)


def _twins(options: Options, key: FaceKey) -> list[str]:
    """The other joints that may own this face's plates."""
    return [
        joint
        for (joint, face), readings in options.items()
        if face == key[1] and joint != key[0] and any(other.plates & options[key][0].plates for other in readings)
    ]


def _verdicts(design: Design, policy: Policy, joint: str, options: Options) -> dict[tuple[int, ...], str]:
    """By the choice of reading on each face. A hold comes with what holds it, since a reading may yet lift that."""

    def verdict(lines: list[Measurement]) -> str:
        result = check_joint(design, joint, lines, policy=policy, remedy=False)
        holds = sorted({finding.code for finding in result.findings if finding.severity == "hold"})
        return " ".join([result.verdict, *holds]) if result.verdict == "hold" else result.verdict

    given = [[reading.measurement for reading in options[joint, face]] for face in FACES if (joint, face) in options]
    if len(given) == len(FACES):
        pairs = product(*map(enumerate, given))
        return {(k, n): verdict([front, back]) for (k, front), (n, back) in pairs}
    # With the other face still to come, a reading must do on both faces, or fail by itself.
    found: dict[tuple[int, ...], str] = {}
    for k, line in enumerate(given[0]):
        doubled = verdict([line.model_copy(update={"face": face}) for face in FACES])
        found[k, k] = f"depends {k}" if doubled == "fail" and verdict([line]) != "fail" else doubled
    return found
