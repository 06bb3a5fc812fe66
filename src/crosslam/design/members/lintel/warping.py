"""How far plane stress raises the edge stress of an orthotropic beam above that of plane sections. N and mm."""

from collections.abc import Sequence

import numpy as np

from crosslam.mechanics.continuous import BeamLoad
from crosslam.mechanics.numeric import Array

_WAVES = 200  # their share at the bottom edge falls exponentially


def warped_moments(
    loads: Sequence[BeamLoad], x: Array, *, span: float, depth: float, along: float, across: float, shear: float
) -> Array:
    """The moments, of shape (loads, x), that give a simply supported beam's true edge stress by plane sections.

    `along`, `across` and `shear` are the membrane's stiffnesses. A uniform load is raised by 2/15·(E/G)·(h/l)².
    A point load on the top edge is solved by Airy's stress function in a sine series, and taken at the bottom edge:
    the stress right under it depends on its contact length.
    """
    waves = np.arange(1, _WAVES + 1) * np.pi / span
    roots = np.sqrt(np.roots([1 / along, -1 / shear, 1 / across]).astype(complex))
    roots *= [1, 1 + 1e-6]  # keeps a double root apart
    rates = waves[:, None] * np.concatenate([roots, -roots])
    origins = np.array([depth, depth, 0.0, 0.0])
    top, bottom = np.exp(rates * (depth - origins)), np.exp(-rates * origins)
    edges = np.stack([waves[:, None] ** 2 * top, bottom, rates * top, rates * bottom], axis=1)
    amplitudes = np.linalg.inv(edges)[:, :, 0]  # of a unit pressure on top, with the edges otherwise free
    per_wave = (amplitudes * rates**2 * bottom).sum(axis=1).real * depth**2 / 6
    shapes = np.sin(np.outer(waves, x))
    uniform = x * (span - x) / 2 * (1 + 2 / 15 * along / shear * (depth / span) ** 2)
    return np.array(
        [
            load.intensity * uniform + (2 * load.force / span * np.sin(waves * load.position) * per_wave) @ shapes
            for load in loads
        ]
    )
