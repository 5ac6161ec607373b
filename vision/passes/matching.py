"""Which plate is which joint's: the likeliest assignment, and every other that cannot be ruled out.

An assignment gives each track one of its fits, or none, and each drawn plate to at most one track. Its score is the sum
of the fits' and the ties' log odds. A track of a wide frame may be a plate that another track holds, and that its grain
failed to show again. It is then given no fit, but its ties still count, so that its frame stays in one piece.
"""

from collections.abc import Sequence

import numpy as np

from design_core.model.design import Design
from vision.arrays import Array
from vision.passes.front_end import Fit, other_size
from vision.passes.ties import Tie
from vision.passes.tracks import Track

RULED_OUT = 6.0  # log odds below the best
# One plate of the wrong size, or out of place, is an ordinary fault and rules no joint out. It takes two.
WRONG_SIZE, MISPLACED = 3.5, 5.0
USUAL_SHIFT_MM, USUAL_TURN_DEG = 5.0, 6.0
OF_THIS_TRUSS = 10.0  # a plate in a pass is some joint's, even where a like truss behind it hides the edges
BEAM = 48

Assignment = list[Fit | None]


def assignments(design: Design, tracks: Sequence[Track], ties: Sequence[Tie]) -> list[Assignment]:
    """The best first; then, for each fit that it does not use and each plate left bare, the best with that."""
    if not tracks:
        return [[]]
    puzzle = _Puzzle(design, tracks, ties)
    free = puzzle.solve(puzzle.own)
    found = [free]
    for k, track in enumerate(tracks):
        for choice in [*range(len(track.fits)), len(puzzle.own[k]) - 1]:
            if choice != free[k] and puzzle.may_reach(k, choice, free):
                found += [puzzle.solve(puzzle.forcing(k, choice), k), puzzle.swapped(free, k, choice)]
    scores = {tuple(choices): puzzle.score(choices) for choices in found}
    kept = sorted(
        (c for c, score in scores.items() if score > max(scores.values()) - RULED_OUT), key=lambda c: -scores[c]
    )
    given = dict.fromkeys(tuple(np.minimum(choices, [len(track.fits) for track in tracks])) for choices in kept)
    return [[[*track.fits, None][choice] for track, choice in zip(tracks, choices, strict=True)] for choices in given]


class _Puzzle:
    """A track's choices are its fits in order, the same again as repeats if it shares a frame, and then none."""

    def __init__(self, design: Design, tracks: Sequence[Track], ties: Sequence[Tie]) -> None:
        places: dict[tuple[str, int], int] = {}
        framed = {k for tie in ties if tie.seen for k in (tie.first, tie.second)}
        self.places: list[Array] = []
        self.own: list[Array] = []
        for k, track in enumerate(tracks):
            own = [odds_of(design, track, fit) for fit in track.fits]
            repeats = [odds - max(own) for odds in own if k in framed]
            held = [places.setdefault((fit.joint, fit.plate), len(places)) for fit in track.fits]
            self.places.append(np.array([*held, *[-1] * len(repeats), -1]))
            self.own.append(np.array([*own, *repeats, 0.0]))
        self.count = len(places)
        self.ties: list[dict[int, Array]] = [{} for _ in tracks]
        for tie in ties:
            first, second = (tracks[k].fits * (1 + (k in framed)) for k in (tie.first, tie.second))
            odds = np.pad(tie.odds(first, second), (0, 1))
            self.ties[tie.first][tie.second], self.ties[tie.second][tie.first] = odds, odds.T

    def score(self, choices: Array) -> float:
        tied = sum(odds[choices[k], choices[n]] for k, ties in enumerate(self.ties) for n, odds in ties.items()) / 2
        return float(tied + sum(own[choice] for own, choice in zip(self.own, choices, strict=True)))

    def may_reach(self, track: int, choice: int, best: Array) -> bool:
        """Whether any assignment with this choice could come near the best, were all else as good as it can be."""
        own = self.forcing(track, choice)
        tied = sum(odds.max() for ties in self.ties for odds in ties.values()) / 2
        tied -= sum(odds.max() - odds[np.isfinite(own[track])].max() for odds in self.ties[track].values())
        return bool(tied + sum(odds.max() for odds in own) > self.score(best) - RULED_OUT)

    def forcing(self, track: int, choice: int) -> list[Array]:
        """To force none is to leave the track any choice that holds no plate."""
        places = self.places[track]
        only = np.where(
            np.arange(len(places)) == choice if places[choice] >= 0 else places < 0, self.own[track], -np.inf
        )
        return [only if k == track else own for k, own in enumerate(self.own)]

    def swapped(self, choices: Array, track: int, choice: int) -> Array:
        """The plain exchange, which a beam crowded with twins could lose."""
        changed = choices.copy()
        changed[track] = choice
        wanted, left = self.places[track][choice], self.places[track][choices[track]]
        for k, places in enumerate(self.places):
            if k != track and wanted >= 0 and places[choices[k]] == wanted:
                allowed = (places == -1) | ((places == left) & (left != wanted))
                changed[k] = np.where(allowed, self.own[k], -np.inf).argmax()
        return changed

    def solve(self, own: Sequence[Array], first: int | None = None) -> Array:
        """Beam search, outwards along the ties from the track that is least in doubt."""
        chosen = np.full((1, len(own)), -1)
        taken, scores = np.zeros((1, self.count + 1), bool), np.zeros(1)
        for k in self._order(first):
            totals = np.where(taken[:, self.places[k]], -np.inf, scores[:, None] + own[k])
            for n, odds in self.ties[k].items():
                if chosen[0, n] >= 0:
                    totals += odds[:, chosen[:, n]].T
            best = np.argsort(-totals, axis=None, kind="stable")[: min(BEAM, int(np.isfinite(totals).sum()))]
            rows, choices = np.unravel_index(best, totals.shape)
            chosen, taken, scores = chosen[rows], taken[rows], totals[rows, choices]
            chosen[:, k] = choices
            taken[np.arange(len(rows)), self.places[k][choices]] = True
            taken[:, -1] = False
        return np.asarray(chosen[0])

    def _order(self, first: int | None) -> list[int]:
        lead = [float(np.diff(np.sort(own)[-2:]).sum()) for own in self.own]
        waiting = sorted(range(len(lead)), key=lambda k: (k != first, -lead[k]))
        order: list[int] = []
        near: set[int] = set()
        while waiting:
            order.append(next((k for k in waiting if k in near), waiting[0]))
            waiting.remove(order[-1])
            near.update(self.ties[order[-1]])
        return order


def odds_of(design: Design, track: Track, fit: Fit) -> float:
    """By the lumber, less the odds against a press leaving such a plate there."""
    drawn = design.joint(fit.joint).plates[fit.plate]
    shift, turn = fit.off(drawn)
    misplaced = _softly_capped(2.3 * np.log1p((shift / USUAL_SHIFT_MM) ** 2 + (turn / USUAL_TURN_DEG) ** 2))
    return float(OF_THIS_TRUSS + fit.odds - misplaced - WRONG_SIZE * other_size(track.size, drawn))


def _softly_capped(cost: float) -> float:
    """Past the cap, a nearer place still ranks first."""
    return min(cost, MISPLACED + 0.2 * (cost - MISPLACED))
