"""A plate's scale from the drawn depth of the lumber, for a plate whose pattern is not known.

The plate's drawn size is one of several first guesses and no more, or a wrong plate would look right.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from design_core.messages import msg
from design_core.model.design import Joint
from vision.arrays import Array
from vision.joints.drawing import DrawnJoint
from vision.joints.frame import fit_frame
from vision.joints.search import Placing, placings_of
from vision.joints.staging import Scale, SeenPlate, Staging, stage
from vision.joints.tracing import trace_edges
from vision.photos.loader import Photo
from vision.plates.pattern import USUAL_PITCH_MM, misshapen
from vision.plates.pyramid import Pyramid
from vision.plates.view import PlateView
from vision.retake import Retake

FREE = Scale((0.08, 0.08))
USUAL_SD = 0.002
FAINT_EDGES_SD = 0.15  # what more it may be out by, were no edge plain to see
LUMBER_SD_MM = 0.5  # a whole lift of lumber may be this much off its nominal depth, which no photo can tell
LADDER = 1.065 ** np.array([0, -1, 1, -2, 2, -3, 3, -4, 4])  # pitches of 20 to 33 mm, in steps that the search bridges
SAME_GUESS = 0.025
MISSHAPEN = 0.3  # no view that can be measured makes a plate's proportions look this wrong
FITS = 0.72  # with this share of the edges found, no further guess is tried
ODD_PITCH = 4.0
SHAPE_SD = 0.08
BRIDGED = 0.1
REFINED = 3
ROUNDS = 2
LEAST_FOUND = 0.6  # at a wrong scale, one edge of each member can still be found
NO_SCALE = Retake(
    "unclear",
    msg(
        "This plate type's slot pattern is not known, and the lumber's edges are too faint to give the scale. Retake "
        "from nearer, with both edges of each member in view."
    ),
)


@dataclass(frozen=True)
class _Guess:
    odds: float
    placing: Placing
    staging: Staging


def scaled_by_lumber(
    photo: Photo, pyramid: Pyramid, plate: SeenPlate, drawn: DrawnJoint, joint: Joint
) -> tuple[PlateView, Scale] | Retake:
    """`plate` is at the usual pitch, in roughly its true proportions."""

    def tried(staging: Staging) -> _Guess:
        placing = placings_of(staging.scene, drawn, joint)[1][0]
        return _Guess(placing.evidence - _oddness(staging.plates[0].view.pitch / plate.view.pitch), placing, staging)

    guesses = []
    for stretch in _guesses(plate.view, joint):
        guesses.append(tried(stage(photo, pyramid, (replace(plate, view=plate.view.stretched(stretch)),), FREE)))
        if guesses[-1].placing.share > FITS:
            break
    else:  # the true scale may lie between two guesses
        nearest = sorted(guesses, key=lambda guess: -guess.placing.evidence)[:REFINED]
        guesses += [tried(_refined(guess, drawn)[0]) for guess in nearest]
    best = max(guesses, key=lambda guess: (guess.placing.share > FITS, guess.odds))
    refined, found = _refined(best, drawn)
    start, view, camera = best.staging.plates[0].view, refined.plates[0].view, refined.scene.camera
    if found < LEAST_FOUND:
        return NO_SCALE
    doubt = float(np.hypot(lumber_sd(drawn), FAINT_EDGES_SD * (1 - found) ** 1.5))
    if (moved := float(np.abs(np.log(view.pitch / start.pitch)).max())) > BRIDGED:  # it has followed a wrong edge
        view, camera, doubt = start, best.staging.scene.camera, moved / 2
    odd = abs(np.log(view.pitch[0] / USUAL_PITCH_MM))
    if odd > 2.5 * doubt:
        return view, replace(FREE, doubt=doubt, camera=camera)
    # Nearly every die has the usual pitch. Where the lumber allows that, it is likelier than the lumber's own figure.
    if odd > SAME_GUESS:  # its figure for the proportions is then no better than the first guess
        view, camera = start, best.staging.scene.camera
    by = USUAL_PITCH_MM / view.pitch[0]
    camera, usual = replace(camera, translation=camera.translation * by), view.stretched(np.full(2, by))
    return usual, Scale((USUAL_SD, SAME_GUESS / 2), max(lumber_sd(drawn), odd / 2.5, doubt / 3), camera)


def _refined(guess: _Guess, drawn: DrawnJoint) -> tuple[Staging, float]:
    """At the scale that the members' edges give, and the share of those that was found."""
    staging, pose = guess.staging, guess.placing.scene_from_joint
    for _ in range(ROUNDS):
        traces = trace_edges(staging.scene.over(pose), drawn, scaled=False)
        frame = fit_frame(staging.scene, staging.controls, pose, drawn, traces, FREE.slack)
        pose, staging = frame.plate_from_joint, staging.after(frame)
    return staging, float(traces.found.sum() / max(traces.in_view.sum(), 1))


def _oddness(guess: Array) -> float:
    """Log odds against a pitch that is not the usual one, and proportions that are not those the camera suggests."""
    return ODD_PITCH * bool(abs(np.log(guess[0])) > SAME_GUESS) + 0.5 * (misshapen(guess) / SHAPE_SD) ** 2


def _guesses(view: PlateView, joint: Joint) -> Iterator[Array]:
    as_drawn = [np.array(size) / view.size for p in joint.plates for size in ((p.length, p.width), (p.width, p.length))]
    likely = [by for by in as_drawn if misshapen(by) < MISSHAPEN and np.abs(np.log(by)).max() < MISSHAPEN]
    given: list[Array] = []
    for guess in [np.ones(2), *likely, *(np.array([1, step]) for step in LADDER[:5]), *LADDER[:, None] * np.ones(2)]:
        if all(np.abs(np.log(guess / other)).max() > SAME_GUESS for other in given):
            given.append(guess)
            yield guess


def lumber_sd(drawn: DrawnJoint) -> float:
    """What a scale from this joint's lumber may be out by, as a share, however well its edges are seen."""
    return LUMBER_SD_MM / float(np.mean([np.ptp(m.outline @ m.across) for m in drawn.members if m.in_joint]))
