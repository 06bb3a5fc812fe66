"""A program written against commit 0357382, with its imports. This file passes there too.

The expected values are worked out here, from the formulas that the functions name.
"""

# ruff: noqa: I001 - the old modules are not files, so the sorter takes them for another package
import math
import pickle

import numpy as np
import pytest

from crosslam.design import in_plane, stability
from crosslam.design.actions import GRAVITY, Category, action, characteristic, ultimate
from crosslam.design.envelope import Loading, either_way
from crosslam.design.floor import Floor, check_floor
from crosslam.design.floor_model import FloorLoad
from crosslam.design.interaction import Situation, Term, interaction
from crosslam.design.optimize import Requirements, StiffnessTargets, full_check
from crosslam.design.panel import bearing_finding, deflection_finding, deflection_findings
from crosslam.design.parameters import design_basis
from crosslam.design.results import Value, assess
from crosslam.design.slab_dynamics import slab_dynamics
from crosslam.design.slab_model import Slab, SlabLoading
from crosslam.design.strengths import BENDING, Quantity, Rule, stress_findings
from crosslam.design.strip import MOMENT, bending_findings, shear_findings, strip
from crosslam.design.vibration import Dynamics, Vibration, effective_width, validate_vibration, vibration_findings
from crosslam.fe.plate.model import Edge, LineSupport, MeshSettings, Rectangle
from crosslam.fe.plate.panel import Panel
from crosslam.fe.plate.solve import solve_plate
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.inplane.stresses import in_plane_stresses
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.materials import named_material
from crosslam.mechanics.plies import Convention

LAYUP = Layup(tuple(Layer(40.0, angle, named_material("C24"), board_width_mm=150.0) for angle in (0.0, 90.0, 0.0)))
INERTIA = (120**3 - 40**3) / 12
BASIS = design_basis()
LOADING = Loading((action(Category.PERMANENT),), (0,), ("",))
ULTIMATE = ultimate(LOADING.actions, BASIS)
DESIGN = 0.6 / 1.25  # k_mod / γ_M under permanent load


def effect(*values):
    return np.array(values, dtype=float)[None, :, None]


def place(case):
    return f"point {case.point}"


def test_the_stability_formulas_give_plain_numbers():
    assert stability.critical_force(2e9, 1e4, 3000) == pytest.approx(1 / (3000**2 / (math.pi**2 * 2e9) + 1e-4))
    assert stability.buckling_factor(1.0, 0.1) == pytest.approx(1 / (1.035 + math.sqrt(1.035**2 - 1)))
    assert stability.critical_moment(4e10, 9e10, 3000) == pytest.approx(math.pi / 3000 * 6e10)
    assert stability.lateral_buckling_factor(1.2) == pytest.approx(1.56 - 0.75 * 1.2)
    assert effective_width(4000, 1 / 16, 5000) == pytest.approx(0.95 * 4000 / 2)
    assert GRAVITY == 9.81


def test_a_stress_is_checked_against_a_rule():
    worst = either_way(LOADING, effect(1000, -2000), ULTIMATE)
    rule = Rule("σ", MOMENT, Quantity("W", "mm²"), BENDING)
    extra = Value("own", 1.0)
    (finding,) = stress_findings("mine", rule, LAYUP, [1e-3, 0.0, 1e-3], worst, BASIS, place, lambda _: (extra,))
    check = finding.explain()
    assert (check.demand, check.resistance) == pytest.approx((1.35 * 2, DESIGN * 24))
    assert check.location.startswith("point 1")
    assert extra in check.values
    assert BENDING.design(LAYUP.layers[0].material, BASIS, ULTIMATE[0]).value == pytest.approx(DESIGN * 24)


def test_a_strip_is_checked_in_bending_and_shear():
    worst, section = either_way(LOADING, effect(100), ULTIMATE), strip(LAYUP)
    findings = [
        *bending_findings(section, worst, BASIS, place, "a_"),
        *shear_findings(section, worst, BASIS, place, ""),
    ]
    assessment = assess(findings, [], LOADING.actions, BASIS, [])
    assert assessment["a_bending"].demand == pytest.approx(135 * 60 / INERTIA)
    assert assessment["rolling_shear"].demand == pytest.approx(135 * 40 * 40 / INERTIA)
    assert "ROLLING_SHEAR_STRENGTH_UNCONFIRMED" not in [notice.code for notice in assessment.notices]


def test_an_interaction_takes_a_value_as_its_reduction():
    at = Situation(LAYUP, LOADING, ULTIMATE, BASIS, str)
    term = Term("σ", MOMENT, effect(2000), [1e-3, 0.0, 1e-3], BENDING, Value("k", 0.5))
    check = interaction("mine", [term], at, "mine", [Value("own", 1.0)], parameters=["beta_c"]).explain()
    assert check.utilisation == pytest.approx(1.35 * 2 / (0.5 * DESIGN * 24))
    assert {Value("own", 1.0), Value("k", 0.5)} <= set(check.values)
    assert "beta_c" in check.parameters
    assert check.confirmed

    unit, names = in_plane_stresses(LAYUP, 1.0), (Quantity("v", "kN/m"), Quantity("t", "mm"))
    gross = in_plane.shear_findings(unit, unit.by("equilibrium"), effect(60), names, at)[0].explain()
    assert gross.demand == pytest.approx(1.35 * 60 / 120)


def test_bearing_and_deflection_name_the_place_that_governs():
    names, areas = (Quantity("R", "kN/m"), Quantity("l", "mm")), np.array([[100.0], [40.0]])
    bearing = bearing_finding("seat", LAYUP, LOADING, effect(20, 10), areas, ULTIMATE, BASIS, names, place).explain()
    assert (bearing.name, bearing.location, bearing.demand) == ("seat", "point 1", pytest.approx(1.35 * 10 / 40))

    lengths, sags = (np.array([6000.0, 2000.0]),) * 2, effect(10, 5)
    now = characteristic(LOADING.actions, BASIS)
    own = deflection_finding("own", "final_span_ratio", LOADING, sags, now, lengths, BASIS, place).explain()
    assert (own.location, own.demand, own.resistance) == ("point 1", 5, 8)
    used = [finding.explain().utilisation for finding in deflection_findings(LOADING, sags, lengths, BASIS, place)]
    assert used == pytest.approx([5 / (2000 / 300), 1.8 * 5 / (2000 / 250)])


def test_vibration_takes_the_deflection_with_its_formula():
    floor = Dynamics(12.0, 500.0, 150.0, 0.4, 4000.0, 0.1, "w = {a}", (("a", 0.4, "mm"),))
    frequency, stiffness, _ = (f.explain() for f in vibration_findings(floor, Vibration(4000, 3), BASIS))
    assert (frequency.demand, frequency.resistance) == (4.5, 12)
    assert stiffness.substituted == "w = 0.4 mm ≤ 0.5 mm"
    with pytest.raises(InputError, match="floor_width_mm"):
        validate_vibration(Vibration(0, 3), BASIS)


def test_a_slab_gives_its_dynamics():
    walls = LineSupport(Edge.X_MIN), LineSupport(Edge.X_MAX)
    slab = Slab(Rectangle(3000, 1000), edge_supports=walls, mesh=MeshSettings(size_mm=500))
    panel, weight = Panel.of(LAYUP, Convention.NET_SECTION), 50 * GRAVITY * 1e-6
    loads = SlabLoading(slab, panel, weight)
    static = solve_plate(slab.model(panel, loads.cases))
    found = slab_dynamics(slab, Vibration(1000, 3), loads, static, weight, 3000.0, lambda *_: None)
    # Euler and Bernoulli's beam, which has no shear deformation and so is stiffer than the slab.
    assert found.frequency_hz == pytest.approx(math.pi / 2 / 3**2 * math.sqrt(11 * INERTIA / 50), rel=0.1)
    assert found.point_deflection_mm > 3000**3 / (48 * 11000 * INERTIA)


def test_a_floor_is_checked_and_its_pickle_still_opens():
    floor = Floor((3000.0,), (100.0,), (FloorLoad(action(Category.PERMANENT), 2.0),), exclude_self_weight=True)
    assert check_floor(LAYUP, floor).assessment["bending"].demand == pytest.approx(1.35 * 2250 * 60 / INERTIA)
    assert pickle.loads(b"ccrosslam.design.floor_model\nFloor\n.") is Floor
    assert full_check(LAYUP, Requirements(stiffness_targets=StiffnessTargets(100.0))).passes
