"""The first natural mode of a continuous strip, from its exact influence function, shear included.

The beam is cut into short pieces, at every end of a mass too, and each piece's mass is gathered at its Gauss points.
The greatest eigenvalue of mass times flexibility is 1/ω², and Lanczos's method finds it for all rows at once. No shape
is assumed, so the result holds wherever the mass lies. Rotary inertia is left out.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from crosslam.mechanics.continuous import BeamLoad, Segment, Stations, lay_out, solve_beam, support_positions
from crosslam.mechanics.numeric import Array, Real

_GAUSS, _WEIGHTS = np.polynomial.legendre.leggauss(4)
# ∫|x - y| dy over a piece from -1 to 1, less its Gauss sum, per weight of x: what the sum misses of the kink that shear
# puts under a force.
_KINK = (1 + _GAUSS**2 - np.abs(_GAUSS[:, None] - _GAUSS) @ _WEIGHTS) / _WEIGHTS
_PIECES = 8  # of a span or a cantilever
_MARGIN = 1e-5  # taken off the frequency, although the Gauss sums already err on the low side, by up to 1e-4


@dataclass(frozen=True, slots=True)
class Mode:
    """`mass` is the generalised mass for a peak amplitude of one. `flexibility` is the static deflection under a
    unit force at each mid-span or tip, of shape (segments, rows). `spread_mass` is the mean mass per length,
    weighted by the square of the mode and without concentrated masses."""

    frequency_hz: Array
    mass: Array
    flexibility: Array
    spread_mass: Real = 0.0


class _Flexibility:
    """The deflections at places `x` under forces there, both of shape (rows, places).

    The beam on its two outer supports has one matrix for bending and one for shear, which all rows share. The inner
    supports then push back. `kinks` correct the diagonal of the second.
    """

    def __init__(self, segments: Sequence[Segment], x: Array, kinks: Array, bending: Array, shear: Array) -> None:
        supports, length = support_positions(segments), segments[-1].end
        outer = lay_out([supports[-1] - supports[0]], supports[0], length - supports[-1])
        places, self.count = np.append(x, supports[1:-1]), len(x)
        at = Stations(places, np.ones(len(places), dtype=np.bool_), np.zeros(len(places), dtype=np.intp))
        forces = [BeamLoad(force=1.0, position=place) for place in places.tolist()]
        unit = solve_beam(outer, forces, at, np.ones(2), np.array([np.inf, length**-2])).deflection
        self.bent = np.ascontiguousarray(unit[:, :, 0])
        self.sheared = (unit[:, :, 1] - self.bent) / length**2
        self.sheared[range(len(x)), range(len(x))] -= kinks / 2
        self.bending, self.shear = bending[:, None], shear[:, None]
        inner = self.bent[len(x) :] / self.bending[:, None] + self.sheared[len(x) :] / self.shear[:, None]
        self.lifts = np.linalg.solve(inner[:, :, len(x) :], inner[:, :, : len(x)])

    def __call__(self, forces: Array) -> Array:
        n = self.count
        free = forces @ self.bent[:n] / self.bending + forces @ self.sheared[:n] / self.shear
        return np.asarray(free[:, :n] - np.einsum("rs,rsp->rp", free[:, n:], self.lifts))


def _greatest_eigenpair(apply: Callable[[Array], Array], start: Array, steps: int) -> tuple[Array, Array]:
    """For each row, the greatest eigenvalue of a symmetric operator plus its residual, and its unit vector."""
    basis, images = np.zeros((2, len(start), steps, start.shape[1]))
    vector = start
    for step in range(steps):
        least = 1e-10 * np.linalg.norm(vector, axis=1, keepdims=True)
        for _ in range(2):  # once leaves too much rounding error
            vector = vector - ((basis[:, :step] @ vector[:, :, None]).transpose(0, 2, 1) @ basis[:, :step])[:, 0]
        size = np.linalg.norm(vector, axis=1, keepdims=True)
        basis[:, step] = vector / np.where(size > least, size, np.inf)
        images[:, step] = vector = apply(basis[:, step])
    values, vectors = np.linalg.eigh(basis @ images.transpose(0, 2, 1))
    best, image = ((vectors[:, None, :, -1] @ each)[:, 0] for each in (basis, images))
    return values[:, -1] + np.linalg.norm(image - values[:, -1:] * best, axis=1), best


def first_mode(
    segments: Sequence[Segment], own_mass: Real, masses: Sequence[BeamLoad], bending: Real, shear: Real
) -> Mode:
    """Masses are in tonnes, to go with N and mm: `own_mass` per length throughout, `masses` laid out like loads."""
    own, ei, ga = np.broadcast_arrays(*(np.atleast_1d(value) for value in (own_mass, bending, shear)))
    lumped, count = [m for m in masses if m.force], len(segments)
    middles = [(s.end if s.start else 0.0) if s.cantilever else (s.start + s.end) / 2 for s in segments]
    probes = np.array([*middles, *(m.position for m in lumped)])
    grid = [np.linspace(s.start, s.end, _PIECES + 1) for s in segments]
    edges = np.unique(np.concatenate([*grid, probes, *([m.start, m.end] for m in masses if m.intensity)]))
    half = np.diff(edges)[:, None] / 2
    x = np.append(probes, edges[:-1, None] + half * (1 + _GAUSS))
    weights, kinks = (np.append(np.zeros(len(probes)), half * each) for each in (_WEIGHTS, _KINK))

    added = sum((m.intensity * weights * (x > m.start) * (x < m.end) for m in masses), np.zeros(len(x)))
    spread_mass = own[:, None] * weights + added
    root = np.sqrt(spread_mass)
    root[:, count : len(probes)] = np.sqrt([m.force for m in lumped])

    deflect = _Flexibility(segments, x, kinks, ei, ga)
    start = root * np.random.default_rng(0).normal(size=len(x))  # irregular, so that it holds some of every mode
    period, vector = _greatest_eigenpair(lambda v: root * deflect(root * v), start, steps=8 + 2 * count)
    squares = (deflect(root * vector) / period[:, None]) ** 2
    units = np.eye(count, len(x))
    return Mode(
        frequency_hz=(1 - _MARGIN) * period**-0.5 / (2 * np.pi),
        mass=1 / squares.max(axis=1),
        flexibility=np.array([deflect(unit[None])[:, index] for index, unit in enumerate(units)]),
        spread_mass=(spread_mass * squares).sum(axis=1) / (squares @ weights),
    )
