"""Finds the parallelogram with which a stack of plies repeats.

A ply of period p and unit normal n has the wave vector k = n/p. Two plies that cross span a lattice, and the stack is
periodic if every other wave vector is a rational combination of theirs.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.fe.solid.groups import merge
from crosslam.fe.solid.plan import SAME_LINE_MM, direction
from crosslam.fe.solid.plies import SolidPly, normal_to
from crosslam.mechanics.errors import InputError

MAX_REPEATS = 12  # of a ply along one side of the cell
PITCH_TOLERANCE = 0.005  # a pitch this close to one that gives a period is changed to it
_EXACT = 1e-9


@dataclass(frozen=True, eq=False)
class Period:
    """`sides` holds the cell's two edge vectors as rows. `plies` repeat exactly with them."""

    sides: Floats
    plies: tuple[SolidPly, ...]

    @property
    def area_mm2(self) -> float:
        """The cell's area in plan."""
        return abs(float(np.linalg.det(self.sides)))


def find_period(plies: Sequence[SolidPly]) -> Period:
    """The smallest cell with sides along two of the plies. Along a direction of no change it is a plate depth long."""
    waves = {index: ply.normal / ply.period_mm for index, ply in enumerate(plies) if ply.patterned}
    depth = sum(ply.thickness_mm for ply in plies)
    bases = [
        np.array([waves[i], waves[j]])
        for i, j in combinations(waves, 2)
        if direction(plies[i].angle_deg) != direction(plies[j].angle_deg)
    ]
    if not bases:
        bases = [np.array([wave, normal_to(plies[i].angle_deg + 90) / depth]) for i, wave in waves.items()]
    bases = bases or [np.eye(2) / depth]
    for tolerance in (_EXACT, PITCH_TOLERANCE):
        found = [period for base in bases if (period := _fit(plies, waves, base, tolerance))]
        if found:
            return min(found, key=lambda period: (round(period.area_mm2, 3), round(np.sum(period.sides**2), 3)))
    raise _no_period(plies, waves, bases)


def _repeats(shares: Floats, tolerance: float) -> int | None:
    """The least multiple that makes all the shares whole numbers."""
    scaled = np.outer(np.arange(1, MAX_REPEATS + 1), shares)
    whole = (np.abs(scaled - np.rint(scaled)) <= tolerance * np.abs(scaled) + _EXACT).all(axis=1)
    return int(whole.argmax()) + 1 if whole.any() else None


def _fit(plies: Sequence[SolidPly], waves: dict[int, Floats], base: Floats, tolerance: float) -> Period | None:
    sides = np.asarray(np.linalg.inv(base).T, dtype=float)
    shares = np.reshape(list(waves.values()), (-1, 2)) @ sides.T
    for side, share in zip(sides, shares.T, strict=True):
        repeats = _repeats(share, tolerance)
        if repeats is None:
            return None
        side *= repeats
    fitted = list(plies)
    for index, wave in waves.items():
        ply = plies[index]
        exact = np.linalg.solve(sides, np.rint(sides @ wave))
        scale = float(np.linalg.norm(wave) / np.linalg.norm(exact))
        if np.linalg.norm(exact * scale - wave) > 10 * _EXACT * np.linalg.norm(wave):
            return None  # the angle would have to change
        fitted[index] = replace(ply, width_mm=(ply.pitch_mm - ply.gap_mm) * scale, gap_mm=ply.gap_mm * scale)
    return Period(sides, tuple(fitted))


def _no_period(plies: Sequence[SolidPly], waves: dict[int, Floats], bases: list[Floats]) -> InputError:
    """Name a layer that does not fit the most nearly square pair, and the nearest pitch that would."""
    base = max(bases, key=lambda pair: round(abs(np.linalg.det(pair)) / np.linalg.norm(pair, axis=1).prod(), 6))
    so_far: dict[int, Floats] = {}
    for index, wave in waves.items():
        so_far[index] = wave
        if _fit(plies, so_far, base, PITCH_TOLERANCE) is None:
            break
    shares = wave @ np.linalg.inv(base)
    largest = np.abs(shares).max()
    steps = _repeats(shares / largest, _EXACT)
    advice = "At this angle no pitch would fit the other layers; glue this layer's edges"
    if steps is not None:
        options = [largest / steps * top / bottom for top in (1, 2, 3) for bottom in range(1, MAX_REPEATS + 1)]
        pitch = plies[index].pitch_mm * min(options, key=lambda ratio: abs(math.log(ratio)))
        advice = f"A pitch of {pitch:.2f} mm in this layer would fit; or glue its edges"
    return InputError(
        f"layers[{index}]",
        f"the layup has no period: this layer's pitch (board width plus gap) of {plies[index].pitch_mm:g} mm does not "
        f"repeat together with the other layers within {MAX_REPEATS} boards. {advice}, or model a finite panel with "
        "specimens:simulate",
    )


def require_connected(period: Period) -> None:
    """Refuse boards that nothing holds. Two periods are laid out, so that a panel which falls into strips shows."""
    centres, owners = [], []
    spans = [_span(period, ply) for ply in period.plies]
    for index, (ply, span) in enumerate(zip(period.plies, spans, strict=True)):
        if ply.jointed:
            sign = round(float(ply.normal @ normal_to(direction(ply.angle_deg))))
            centres.append(sign * ply.centre_mm + ply.pitch_mm * np.arange(round(span / ply.pitch_mm)))
        else:
            centres.append(np.zeros(1))
        owners += [index] * len(centres[-1])
    starts = np.cumsum([0, *map(len, centres)])
    links = [np.empty((2, 0), dtype=np.intp)]
    for index, (upper, lower) in enumerate(zip(period.plies, period.plies[1:], strict=False)):
        apart = centres[index][:, None] - centres[index + 1]
        touching = np.ones(apart.shape, dtype=bool)
        if upper.jointed and lower.jointed and direction(upper.angle_deg) == direction(lower.angle_deg):
            reach = (upper.pitch_mm - upper.gap_mm + lower.pitch_mm - lower.gap_mm) / 2
            touching = np.abs((apart + spans[index] / 2) % spans[index] - spans[index] / 2) < reach - SAME_LINE_MM
        links.append(np.array(np.nonzero(touching)) + starts[index : index + 2, None])
    body = merge(len(owners), *np.hstack(links))
    loose = np.flatnonzero(body != np.bincount(body).argmax())
    if len(loose):
        raise InputError(
            f"layers[{owners[loose[0]]}]",
            "has boards that nothing holds to the rest of the panel: each board must be glued to a layer that crosses "
            "it, or overlap boards that bridge its joints. Add a cross layer, stagger parallel layers with offset_mm, "
            "or glue the edges",
        )


def _span(period: Period, ply: SolidPly) -> float:
    """Twice the distance across the ply after which its whole neighbourhood repeats."""
    if not ply.jointed:
        return math.inf
    return 2 * ply.pitch_mm * math.gcd(*np.rint(period.sides @ ply.normal / ply.pitch_mm).astype(int))
