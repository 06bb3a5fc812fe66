"""A panel of round numbers under one design load, on which each clause can be worked on paper. N and mm.

The tests in this folder have one file for each file of `crosslam.design.codes.eurocode`. As in the product, the
standards were not opened: an equation number names the rule, which is known second-hand.
"""

from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.codes import ParameterSet, design_basis
from crosslam.design.engine.actions import SELF_WEIGHT, Combination, Duration
from crosslam.design.engine.envelope import Loading
from crosslam.design.engine.situation import Situation
from crosslam.design.engine.vibration import FloorDynamics
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.materials import Material

# No two strengths are alike, so a check that takes the wrong one is noticed. The 5 % moduli are 3/4 of the means.
WOOD = Material(
    e0_mpa=12000.0,
    e90_mpa=400.0,
    g_xy_mpa=600.0,
    g_xz_mpa=600.0,
    g_rolling_mpa=50.0,
    e0_05_mpa=9000.0,
    f_m_k_mpa=24.0,
    f_t0_k_mpa=14.0,
    f_c0_k_mpa=21.0,
    f_c90_k_mpa=2.7,
    f_v_k_mpa=4.0,
    f_r_k_mpa=1.1,
)
DESIGN = 0.8 / 1.25  # k_mod / γ_M of a medium-term load

# The net section of the layup 40-20-40, per mm of width. The first moment is that of an outer layer.
AREA, INERTIA, FIRST_MOMENT = 80.0, (100**3 - 20**3) / 12, 40 * 30
MODULUS = INERTIA / 50


def panel(thicknesses=(40, 20, 40), angles=None, *, width=150.0, gap=0.0, glued=False, **material):
    angles = angles or [90 * (index % 2) for index in range(len(thicknesses))]
    wood = replace(WOOD, **material)
    layers = (
        Layer(float(thickness), float(angle), wood, board_width_mm=width, gap_mm=gap, edge_glued=glued)
        for thickness, angle in zip(thicknesses, angles, strict=True)
    )
    return Layup(tuple(layers))


def with_layer(layup, index, **changes):
    return Layup(tuple(replace(layer, **changes) if i == index else layer for i, layer in enumerate(layup.layers)))


def basis(**overrides):
    return design_basis(ParameterSet.EN_1995_2025, 1, overrides)


def basis_2004(**overrides):
    return design_basis(ParameterSet.EN_1995_2004, 1, overrides)


def situation(layup, **overrides):
    """One medium-term combination with a factor of 1, so that an effect is its own design value."""
    combination = Combination("as given", (1.0,), (1.0,), strength=DESIGN, duration=Duration.MEDIUM_TERM)
    loading = Loading(actions=(SELF_WEIGHT,), owners=(0,), labels=("",))
    return Situation(layup, loading, [combination], basis(**overrides), place=lambda point: f"point {point}")


def effect(*at_points):
    return np.array(at_points, dtype=float).reshape(1, -1, 1)


def dynamics(**changes):
    """A floor of 5 m and 200 kg/m², 16 times as stiff along as across, whose computed modal mass does not govern."""
    floor = FloorDynamics(
        frequency_hz=10.0,
        modal_mass_kg=1e6,
        mass_kg_m2=200.0,
        span_mm=5000.0,
        anisotropy=1 / 16,
        computed_deflection_mm=0.2,
    )
    return replace(floor, **changes)


def exactly(expected):
    return pytest.approx(expected, rel=1e-9, abs=1e-13)


def by_name(findings):
    named = {finding.name: finding for finding in findings}
    assert len(named) == len(findings)
    return named


def written(finding):
    """The check of a finding. Its utilisation must be the one that a search over layups sees."""
    check = finding.explain()
    assert np.ravel(finding.utilisation)[0] == exactly(check.utilisation)
    return check


def assert_shows(check, expected):
    """`expected` gives a value and a unit for each symbol."""
    shown = {value.symbol: (value.value, value.unit) for value in check.values if value.symbol in expected}
    assert shown == {symbol: (exactly(value), unit) for symbol, (value, unit) in expected.items()}


def notices_of(findings):
    return {notice.code: notice.message for finding in findings for notice in finding.notices()}
