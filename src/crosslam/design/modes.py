"""The first natural mode of a continuous strip, by the Rayleigh-Ritz method.

The beam is cut into short pieces, at every end of a mass too. The trial shapes are the exact static deflections, shear
included, under a uniform load on each piece and a force at each mid-span, cantilever tip and concentrated mass. So the
inertia forces of any mode are followed closely, wherever the mass lies. Rotary inertia is left out.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from crosslam.design.continuous import BeamLoad, Segment, Stations, solve_beam
from crosslam.mechanics.numeric import Array, Real

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(5)  # exact for the product of two quartics
_PIECES = 8  # of a span, and half as many of a cantilever
_SHORTEST_PIECE_MM = 5.0  # that gets a trial shape: a shorter one holds no mass to speak of, and only rounding error
_RITZ_MARGIN = 1e-4  # taken off the frequency: a Ritz value is high, with these shapes by less than this


@dataclass(frozen=True, slots=True)
class Mode:
    """`mass` is the generalised mass for a peak amplitude of one. `flexibility` is the static deflection under a
    unit force at each mid-span or tip, of shape (segments, rows). `spread_mass` is the mean mass per length,
    weighted by the square of the mode and without concentrated masses."""

    frequency_hz: Array
    mass: Array
    flexibility: Array
    spread_mass: Real = 0.0


def first_mode(
    segments: Sequence[Segment], own_mass: Real, masses: Sequence[BeamLoad], bending: Real, shear: Real
) -> Mode:
    """Masses are in tonnes, to go with N and mm: `own_mass` per length throughout, `masses` laid out like loads."""
    probes = np.array([(s.end if s.start else 0.0) if s.cantilever else (s.start + s.end) / 2 for s in segments])
    lumped = [m for m in masses if m.force]
    probes = np.append(probes, [m.position for m in lumped])
    grid = [np.linspace(s.start, s.end, 1 + (_PIECES // 2 if s.cantilever else _PIECES)) for s in segments]
    edges = np.unique(np.concatenate([*grid, probes, *([m.start, m.end] for m in masses if m.intensity)]))
    half = np.diff(edges)[:, None] / 2
    inner, weights = (edges[:-1, None] + half * (1 + _GAUSS)).ravel(), (half * _WEIGHTS).ravel()
    x, weights = np.concatenate([probes, inner]), np.concatenate([np.zeros(len(probes)), weights])

    pieces = [(start, end) for start, end in pairwise(edges) if end - start >= _SHORTEST_PIECE_MM]
    trials = [BeamLoad(force=1.0, position=p) for p in probes]
    trials += [BeamLoad(1 / (end - start), start, end) for start, end in pieces]
    at = Stations(x, np.ones(len(x), dtype=np.bool_), np.zeros(len(x), dtype=np.intp))
    shapes = np.ascontiguousarray(solve_beam(segments, trials, at, bending, shear).deflection.transpose(2, 1, 0))

    count = len(segments)
    spread = [weights * (x > start) * (x < end) / (end - start) for start, end in pieces]
    forces = np.vstack([np.eye(len(probes), len(x)), *spread])
    added = sum((m.intensity * weights * (x > m.start) * (x < m.end) for m in masses), np.zeros(len(x)))
    spread_mass = np.atleast_1d(own_mass)[:, None] * weights + added
    mass = spread_mass.copy()
    mass[:, count : len(probes)] += [m.force for m in lumped]

    # Make the shapes orthonormal in strain energy, without those that merely repeat the others.
    values, vectors = np.linalg.eigh(forces @ shapes)
    least = 1e-9 * values[:, -1:]
    basis = shapes @ (vectors * np.where(values > least, np.maximum(values, least) ** -0.5, 0.0)[:, None])
    periods, modes = np.linalg.eigh(basis.transpose(0, 2, 1) @ (basis * mass[:, :, None]))
    squares = (basis @ modes[:, :, -1:])[:, :, 0] ** 2
    return Mode(
        frequency_hz=(1 - _RITZ_MARGIN) * periods[:, -1] ** -0.5 / (2 * np.pi),
        mass=periods[:, -1] / squares.max(axis=1),
        flexibility=np.einsum("rii->ir", shapes[:, :count, :count]),
        spread_mass=(spread_mass * squares).sum(axis=1) / (squares @ weights),
    )
