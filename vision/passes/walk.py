"""A pass from its pictures to a reading of each joint, with every rival reading that is left."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Executor, Future
from dataclasses import replace
from pathlib import Path
from typing import Literal

import numpy as np

from design_core.messages import msg
from design_core.model.base import Face
from design_core.model.design import Design, Joint
from design_core.model.materials import SlotPattern
from design_core.model.measurement import Extent
from design_core.wording import word
from vision.passes.extent import extents
from vision.passes.front_end import Drawing, Fit, at_scale, stated_patterns
from vision.passes.matching import RULED_OUT, Assignment, assignments
from vision.passes.overlaps import grain_ties
from vision.passes.pictures import Picture
from vision.passes.pooling import shared_focal
from vision.passes.readings import NOT_THIS_JOINT, Reading, Subject, may_show, read_bare, read_beside, read_joint
from vision.passes.ties import ties_of
from vision.passes.tracks import Sighting, Track, follow, sight
from vision.plates.pattern import TEACHERS, lacks_pattern, pooled_patterns
from vision.retake import Retake

Stage = Literal["looking", "matching", "measuring"]
Watch = Callable[[Stage, float, str | None], None]
"""Told the stage, the share of it that is done, and any joint that has just been measured."""
Claim = frozenset[int]
"""The tracks that an assignment gives to one joint."""

AHEAD = 3  # pictures being looked at while the next is decoded
STRANGERS, LEAST_STRANGERS = 0.4, 3  # of a pass's plates that fit nowhere, for it to be of another truss
LEAST_MIRRORED = 2
ANOTHER_SIZE_MM = 20.0  # beyond the interval: no jig is set so far out
MOST_BARE_PICTURES = 12
MOST_RIVALS = 4  # a joint with more is left for a named photo: judging them all would cost more than taking it


def read_pass(
    design: Design, face: Face, pictures: Iterable[Picture], pool: Executor, watch: Watch
) -> dict[str, list[Reading]]:
    """For each joint of the design, its likeliest reading and then the rivals."""
    looked = list(_look(design, pictures, pool))
    sightings = [sighting for _, found in looked for sighting in found]
    tracks = follow(Drawing(design, face), sightings, pool, lambda share: watch("matching", share, None))
    plateless = [picture for picture, found in looked if picture.aimed and not found]
    walk = _Walk(design, face, tracks, [picture for picture, _ in looked], plateless)
    teaching = pool.map(walk.readings, [joint for joint in design.joints if lacks_pattern(design, joint.id)][:TEACHERS])
    learned = pooled_patterns(design, [readings[0].measurement for readings in teaching])
    walk.subject = Subject(design, face, learned, _focals(tracks, [*stated_patterns(design), *learned.values()]))
    found = {}
    for joint, readings in zip(design.joints, pool.map(walk.readings, design.joints), strict=True):
        found[joint.id] = readings
        watch("measuring", len(found) / len(design.joints), joint.id if readings[0].measured else None)
    if refusal := walk.refusal(found):
        return {joint: [Reading(refusal.line(joint, face), readings[0].pictures)] for joint, readings in found.items()}
    # On every line, so that they outlast a near photo that takes the place of one.
    for readings in (readings for readings in found.values() if readings[0].measured):
        line = readings[0].measurement.model_copy(update={"extents": walk.extents})
        readings[0] = replace(readings[0], measurement=line)
    return found


def _focals(tracks: Sequence[Track], patterns: Sequence[SlotPattern]) -> dict[Path | None, float | None]:
    """Of each video, by the best view of each plate. Only a known pattern gives a plate's true proportions."""
    filmed: dict[Path | None, list[Sighting]] = {}
    for best in (track.sightings[0] for track in tracks):
        if best.picture.video and patterns:
            filmed.setdefault(best.picture.video, []).append(best)
    return {
        video: shared_focal([at_scale(one.plate, patterns) for one in seen], np.divide(seen[0].frame, 2))
        for video, seen in filmed.items()
    }


def _look(design: Design, pictures: Iterable[Picture], pool: Executor) -> Iterator[tuple[Picture, list[Sighting]]]:
    waiting: deque[tuple[Picture, Future[list[Sighting]]]] = deque()
    for picture in pictures:
        waiting.append((picture, pool.submit(sight, design, picture)))
        if len(waiting) > AHEAD:
            earliest, sightings = waiting.popleft()
            yield earliest, sightings.result()
    yield from ((picture, sightings.result()) for picture, sightings in waiting)


class _Walk:
    def __init__(
        self, design: Design, face: Face, tracks: list[Track], pictures: list[Picture], plateless: list[Picture]
    ) -> None:
        self.design, self.face, self.tracks = design, face, tracks
        self.subject = Subject(design, face)
        ties = ties_of(tracks, pictures)
        self.assignments = assignments(design, tracks, ties)
        if _leave_twins(self.assignments) and (closer := list(grain_ties(design, tracks, pictures))):
            ties += closer
            self.assignments = assignments(design, tracks, ties)
        self.extents = list(extents(design, self.assignments[0], ties))
        self.tied = {k for tie in ties for k in (tie.first, tie.second)}
        self.framed = {k for tie in ties if tie.seen for k in (tie.first, tie.second)}
        self.plateless = plateless

    def readings(self, joint: Joint) -> list[Reading]:
        claims: dict[Claim, list[Assignment]] = {}
        for assignment in self.assignments:
            claim = frozenset(k for k, fit in enumerate(assignment) if fit and fit.joint == joint.id)
            claims.setdefault(claim, []).append(assignment)
        if len(claims) > MOST_RIVALS:
            return [Reading(too_alike(joint.id).line(joint.id, self.face))]
        best, *rivals = (self._read(joint, claim, among) for claim, among in claims.items())
        # A plate that fits here and lost its place to another is no less likely to be this truss's.
        unclaimed = [(k, fit) for k, fit in self._spare(joint) if frozenset([k]) not in claims]
        spare = [self._read(joint, frozenset([k]), [{k: fit}]) for k, fit in unclaimed]
        rivals = [rival for rival in rivals if rival.measurement.reason_code not in NOT_THIS_JOINT]
        return [best, *rivals, *(reading for reading in spare if reading.measured)]

    def _spare(self, joint: Joint) -> Iterator[tuple[int, Fit]]:
        for k, (track, given) in enumerate(zip(self.tracks, self.assignments[0], strict=True)):
            likely = [fit for fit in track.fits if fit.odds > max(track.fits[0].odds - RULED_OUT, RULED_OUT)]
            placed = k in self.framed or any(fit is given for fit in likely) or (given and k in self.tied)
            if not placed and len(joint.plates) == 1:
                yield from [(k, fit) for fit in likely if fit.joint == joint.id][:1]

    def _read(self, joint: Joint, claim: Claim, among: Sequence[Assignment | dict[int, Fit]]) -> Reading:
        if not claim:
            return self._unplated(joint)
        fitted = [(self.tracks[k], fit) for k in sorted(claim) if (fit := among[0][k])]
        # Only the pass can say which way up a splice lies in a frame that was not aimed at it.
        upright = claim <= self.tied and all(other[k] is among[0][k] for other in among for k in claim)
        return replace(read_joint(self.subject, joint, fitted, upright), plates=claim)

    def _unplated(self, joint: Joint) -> Reading:
        sure = [
            (track, fit)
            for k, (track, fit) in enumerate(zip(self.tracks, self.assignments[0], strict=True))
            if fit and all(other[k] is fit for other in self.assignments)
        ]
        bare = [picture for picture in self.plateless if may_show(self.design, joint, picture, sure)]
        unseen = Retake(
            "not_seen",
            msg(
                "No picture shows {joint} {face} well enough. Take a photo of it.", joint=joint.id, face=word(self.face)
            ),
        )
        return (
            read_beside(self.subject, joint, sure)
            or read_bare(self.subject, joint, bare[:: len(bare) // MOST_BARE_PICTURES + 1])
            or Reading(unseen.line(joint.id, self.face))
        )

    def refusal(self, found: dict[str, list[Reading]]) -> Retake | None:
        """Why nothing of the pass is to be believed, although some joints of any truss fit some of any other."""
        for extent in self.extents:
            drawn = getattr(self.design.dimensions, extent.name)
            if abs(extent.value - drawn) > extent.u + ANOTHER_SIZE_MM:
                return Retake(
                    "wrong_design",
                    msg("{in_words} Tape it, and check that it is of this design.", in_words=_in_words(extent, drawn)),
                )
        fitting = [
            r for readings in found.values() for r in readings if r.measurement.reason_code not in NOT_THIS_JOINT
        ]
        placed = {k for reading in fitting for k in reading.plates}
        shown = [k for k, track in enumerate(self.tracks) if k in placed or k in self.framed or track.aimed]
        strangers = [k for k in shown if k not in placed]
        many = len(strangers) >= max(LEAST_STRANGERS, STRANGERS * len(shown))
        lacking = sum(not readings[0].measured for readings in found.values())
        other: Face = "back" if self.face == "front" else "front"
        told = {k for best, *_ in found.values() if best.measurement.reason_code == "wrong_face" for k in best.plates}
        # Most joints of most trusses fit either face, so few plates may show the mistake.
        if (many or lacking >= len(strangers) >= LEAST_MIRRORED) and self._mostly_fit(other, strangers, told):
            return Retake(
                "wrong_face",
                msg(
                    "These pictures show the {other} face, not the {face}. Check which face is which, and that the "
                    "truss was turned over.",
                    other=word(other),
                    face=word(self.face),
                ),
            )
        if not many:
            return None
        return Retake(
            "wrong_design",
            msg(
                "{count} of the {count2} plates in these pictures fit no joint of {mark}. Check that the truss is of "
                "this design.",
                count=len(strangers),
                count2=len(shown),
                mark=self.design.mark,
            ),
        )

    def _mostly_fit(self, other: Face, strangers: Sequence[int], told: set[int]) -> bool:
        """Measuring has `told` that of some of these tracks already."""
        mirror = Drawing(self.design, other)

        def fits_better(track: Track) -> bool:
            best = track.sightings[0]
            odds = [fit.odds for fit in mirror.fits(best.picture.load()[1], best.plate)]
            return max(odds, default=0) > max((fit.odds for fit in track.fits), default=0) + RULED_OUT

        return 2 * sum(k in told or fits_better(self.tracks[k]) for k in strangers) > len(strangers)


def _leave_twins(found: Sequence[Assignment]) -> bool:
    return any(len({fit.joint for fit in fits if fit}) > 1 for fits in zip(*found, strict=True))


def _in_words(extent: Extent, drawn: float) -> str:
    if extent.name == "height":
        return msg(
            "The pass gives the truss's height as {value_mm:.0f} ± {u_mm:.0f} mm; {drawn_mm:.0f} is drawn.",
            value_mm=extent.value,
            u_mm=extent.u,
            drawn_mm=drawn,
        )
    return msg(
        "The pass gives the truss's length as {value_mm:.0f} ± {u_mm:.0f} mm; {drawn_mm:.0f} is drawn.",
        value_mm=extent.value,
        u_mm=extent.u,
        drawn_mm=drawn,
    )


def too_alike(joint: str) -> Retake:
    return Retake(
        "twins",
        msg("The pictures leave open which plate is {joint}'s, and it matters. Take a photo of it.", joint=joint),
    )
