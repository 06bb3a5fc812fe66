"""A prismatic Timoshenko beam on rigid supports, with or without cantilevers, solved exactly.

With M(x) written in Macaulay brackets, EI·w = -∫∫M + (EI/GA)·M + a + b·x. The reactions and the two constants follow
from w = 0 at the supports and from equilibrium. Units are N and mm; loads and deflections are positive downward.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from crosslam.mechanics.numeric import Array, Real

INTERVALS = 48  # per span: a peak between stations is missed by less than 0.05 % of q·l²/8
FINE_INTERVALS = 960  # which miss it by a millionth


@dataclass(frozen=True, slots=True)
class Segment:
    """A span or a cantilever."""

    name: str
    start: float
    end: float
    cantilever: bool = False

    @property
    def length(self) -> float:
        """In mm."""
        return self.end - self.start

    @property
    def reference_length(self) -> float:
        """The span in mm that it stands for: a cantilever counts twice."""
        return 2 * self.length if self.cantilever else self.length


@dataclass(frozen=True, slots=True)
class BeamLoad:
    """`intensity` per length from `start` to `end`, and `force` at `position`."""

    intensity: float = 0.0
    start: float = 0.0
    end: float = 0.0
    force: float = 0.0
    position: float = 0.0


@dataclass(frozen=True, slots=True)
class Stations:
    """Places along the beam. `after` says on which side of a concentrated force the shear is taken."""

    x: Array
    after: NDArray[np.bool_]
    segment: NDArray[np.intp]


@dataclass(frozen=True, slots=True)
class BeamEffects:
    """Arrays of shape (loads, stations or supports, rows). Moments are sagging, reactions upward."""

    moment: Array
    shear: Array
    deflection: Array
    reaction: Array


def lay_out(spans: Sequence[float], left: float = 0.0, right: float = 0.0) -> tuple[Segment, ...]:
    """The segments from left to right. x starts at the left end, which is the tip of a left cantilever."""
    supports = list(accumulate(spans, initial=left))
    segments = [Segment(f"span {i + 1}", supports[i], supports[i + 1]) for i in range(len(spans))]
    if left:
        segments.insert(0, Segment("left cantilever", 0.0, left, cantilever=True))
    if right:
        segments.append(Segment("right cantilever", supports[-1], supports[-1] + right, cantilever=True))
    return tuple(segments)


def support_positions(segments: Sequence[Segment]) -> Array:
    """Where the supports stand along the beam, in mm."""
    spans = [s for s in segments if not s.cantilever]
    return np.array([spans[0].start, *(s.end for s in spans)])


def stations(segments: Sequence[Segment], marks: Sequence[float] = (), intervals: int = INTERVALS) -> Stations:
    """An even grid in each segment, and both sides of each mark.

    Between marks that lie close together the grid is finer, since a short load bends the diagrams sharply.
    """
    places: list[tuple[float, bool, int]] = []
    for index, s in enumerate(segments):
        count, least = intervals // 4 if s.cantilever else intervals, intervals // 4
        here = {(s.start + s.length * i / count, True) for i in range(count)} | {(s.end, False)}
        for start, end in pairwise(sorted({s.start, s.end, *(x for x in marks if s.start < x < s.end)})):
            if not s.cantilever and 1.0 < end - start < s.length / 4:
                here |= {(start + (end - start) * i / least, True) for i in range(1, least)}
        here |= {(x, after) for x in marks if s.start < x < s.end for after in (False, True)}
        places += [(x, after, index) for x, after in sorted(here)]
    x, after, segment = zip(*places, strict=True)
    return Stations(np.array(x), np.array(after), np.array(segment))


def _load_terms(loads: Array, x: Array) -> tuple[Array, Array, Array]:
    """The distributed load left of x, then the moment of all load left of x and its double integral."""
    intensity, start, end, force, position = loads.T[:, :, None]
    a, b, c = (np.maximum(x - origin, 0.0) for origin in (start, end, position))
    a2, b2 = a * a, b * b
    return (
        intensity * (a - b),
        intensity * (a2 - b2) / 2 + force * c,
        intensity * (a2 * a2 - b2 * b2) / 24 + force * c * c * c / 6,
    )


def solve_beam(
    segments: Sequence[Segment], loads: Sequence[BeamLoad], at: Stations, bending: Real, shear: Real
) -> BeamEffects:
    """The effects of each load alone, for bending stiffness EI and shear stiffness GA."""
    scale = segments[-1].end  # lengths as fractions of the whole keep the equations well conditioned
    table = np.array(
        [[p.intensity * scale, p.start / scale, p.end / scale, p.force, p.position / scale] for p in loads]
    )
    supports, x = support_positions(segments) / scale, at.x / scale
    ei = np.atleast_1d(bending)
    flexibility = np.atleast_1d(ei / shear) / scale**2
    count = len(supports)

    arms = np.maximum(supports[:, None] - supports, 0.0)
    spread, moment, integral = _load_terms(table, np.append(supports, 1.0))
    matrix = np.zeros((len(flexibility), count + 2, count + 2))
    matrix[:, :count, :count] = flexibility[:, None, None] * arms - arms**3 / 6
    matrix[:, :count, count], matrix[:, :count, count + 1] = 1.0, supports
    matrix[:, count, :count], matrix[:, count + 1, :count] = 1.0 - supports, 1.0
    right = np.empty((len(flexibility), count + 2, len(table)))
    right[:, :count] = flexibility[:, None, None] * moment.T[:count] - integral.T[:count]
    right[:, count], right[:, count + 1] = moment[:, -1], spread[:, -1] + table[:, 3]
    unknowns = np.ascontiguousarray(np.linalg.solve(matrix, right).transpose(2, 1, 0))
    reaction = unknowns[:, :count]

    def passed(origin: Array) -> Array:
        distance = x[:, None] - origin
        return np.where(np.abs(distance) < 1e-12, at.after[:, None], distance > 0).astype(np.float64)

    arms = np.maximum(x[:, None] - supports, 0.0)
    spread, moment, integral = _load_terms(table, x)
    moments = arms @ reaction - moment[:, :, None]
    shears = passed(supports) @ reaction - (spread + (passed(table[:, 4]) * table[:, 3]).T)[:, :, None]
    shapes = np.column_stack([-(arms**3) / 6, np.ones_like(x), x])
    deflection = (shapes @ unknowns + integral[:, :, None] + flexibility * moments) * (scale**3 / ei)
    return BeamEffects(moments * scale, shears, deflection, reaction)
