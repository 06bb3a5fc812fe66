"""What may and may not earn a slab's pass: holes, mesh errors, lost loads, units, voids and footfalls."""

import math
from dataclasses import replace

import pytest

from crosslam.design.engine.verdict import Verdict
from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.slab.checks import check_slab, validate_slab
from crosslam.design.members.slab.model import SlabLoad
from crosslam.fe.plate.model import Circle, LineLoad, LoadCase, MeshSettings, PatchLoad, PointLoad, Polygon, Rectangle
from crosslam.mechanics.errors import InputError
from tests.design.builders import DEAD, HOME, barred, basis, checked, floor, layup, utilisations, value, with_gaps
from tests.design.slab_plans import on_columns, on_walls
from tests.support.direct import Direct

STRIP = on_walls((0, 4000), 2400).slab()


def assessed(slab=STRIP, **changes):
    return check_slab(layup(), replace(slab, **changes)).assessment


def with_load(action=HOME, **loads):
    return (*STRIP.loads, SlabLoad(action, LoadCase(**loads)))


def round_hole(radius, sides):
    turns = [2 * math.pi * index / sides for index in range(sides)]
    return Polygon(tuple((2000 + radius * math.cos(turn), 1200 + radius * math.sin(turn)) for turn in turns))


@pytest.mark.parametrize(("radius", "sides", "close"), [(50.0, 8, 0.03), (300.0, 24, 0.03), (300.0, 14, 0.15)])
def test_a_round_hole_and_its_polygon_agree(radius, sides, close):
    circle, polygon = (assessed(openings=(hole,)) for hole in (Circle(radius, (2000, 1200)), round_hole(radius, sides)))
    assert polygon["bending"].demand == pytest.approx(circle["bending"].demand, rel=close)
    assert circle.passes


def test_the_wood_between_close_holes_is_checked():
    """Holes of 140 mm at 200 mm leave 30 % of the section, all of it within the distance that is left out."""
    strip = on_walls((0, 3000), 600).slab(mesh=MeshSettings(100.0, estimate_error=False))
    holes = tuple(Circle(70.0, (1500, y)) for y in (100, 300, 500))
    assert assessed(strip, openings=holes)["bending"].demand > 0.8 / 0.3 * assessed(strip)["bending"].demand


def test_stresses_on_the_border_of_the_punching_zone_do_not_depend_on_the_mesh():
    plan, panel = on_columns((0, 5000), (0, 4000)), layup("40-30-40-30-40-30-40")
    coarse, turned = (
        check_slab(panel, plan.slab(angle, mesh=MeshSettings(size))).assessment["rolling_shear"]
        for angle, size in ((0.0, 400.0), (30.0, 130.0))
    )
    assert abs(coarse.demand - turned.demand) < min(value(coarse, "mesh error"), 0.01 * turned.demand)


@pytest.mark.parametrize(
    ("name", "parameter", "power"),
    [
        ("final_deflection", "final_span_ratio", -1),
        ("bearing", "k_c90", 1),
        ("vibration_frequency", "min_frequency_hz", -1),
    ],
)
def test_a_margin_within_the_mesh_error_bars_a_pass_in_any_check(name, parameter, power):
    """The limit is moved to halfway between the result and the result with its error."""
    lenient = Vibration(2400.0, response_factor_limit=16.0, deflection_limit_mm=5.0)
    slab = replace(STRIP, vibration=lenient, loads=with_load(DEAD, point_loads=(PointLoad((500, 300), 5e3, 300.0),)))
    slab = slab if "vibration" in name else replace(slab, vibration=None)
    slab = replace(slab, support_width_mm=10.0) if name == "bearing" else slab
    check = assessed(slab)[name]
    needed = check.utilisation + value(check, "mesh error") / check.resistance / 2
    assessment = assessed(slab, basis=basis(**{parameter: slab.basis[parameter] * needed**power}))
    assert assessment[name].passes
    assert f"{name}_convergence" in barred(assessment)


def test_the_deflection_is_found_between_nodes():
    """A few elements to the span, loaded off centre, against a fine mesh."""
    wall = LineLoad(((1333, 0), (1333, 2400)), 10.0)
    fine, coarse = (
        assessed(loads=with_load(DEAD, line_loads=(wall,)), mesh=MeshSettings(size, True, False))["final_deflection"]
        for size in (150.0, 900.0)
    )
    assert coarse.demand == pytest.approx(fine.demand, rel=3e-3)


def test_an_edge_load_that_is_drawn_askew_is_applied_whole():
    """By statics, each reaction gains 1.35 · 2.5 kN/m · 4.5 m / 2."""
    line = {"points": [{"x_mm": 0, "y_mm": 3000}, {"x_mm": 4500, "y_mm": 3001}], "load_kn_m": 2.5}
    slab = {
        "rectangle": {"x_mm": 4500, "y_mm": 3000},
        "edge_supports": [{"edge": "EDGE_X_MIN"}, {"edge": "EDGE_X_MAX"}],
        "exclude_self_weight": True,
        "mesh": {"snap_tolerance_mm": 3},
        "loads": [{"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "load_case": {"line_loads": [line]}}],
    }
    panel = {"notation": "40-20-40-20-40", "material": {"name": "C24"}, "board_width_mm": 150}
    response = Direct()("slabs:check", {"layup": panel, "slab": slab})
    assert [support["max_kn"] for support in response["reactions"]] == pytest.approx([7.594] * 2, abs=1e-3)
    applied = {item["field"]: item for item in response["applied_inputs"]}
    load = applied["loads[0].load_case.line_loads[0]"]
    assert (load["asked_force_kn"], load["applied_force_kn"]) == pytest.approx((11.25, 11.25))
    assert applied["edge_supports[1]"]["applied_length_mm"] == pytest.approx(3000)
    assert response["inputs"]["slab"]["mesh"]["snap_tolerance_mm"] == 3


@pytest.mark.parametrize(
    ("loads", "bars"),
    [
        ({"patch_loads": (PatchLoad(Rectangle(2000, 1000, (3000, 0)), 1e-4),)}, ["lost_load"]),
        ({"line_loads": (LineLoad(((3000, -500), (3000, 2400)), 0.1),)}, ["lost_load"]),
        ({"line_loads": (LineLoad(((600, 0), (600, 2400)), 0.1),)}, ["lost_load"]),  # across the opening
        ({"patch_loads": (PatchLoad(Rectangle(1500, 2400), 1e-4),)}, []),  # over the opening
        ({"patch_loads": (PatchLoad(Rectangle(6000, 6000, (-500, -500)), 1e-4),)}, []),
        ({"line_loads": (LineLoad(((0, 1.2), (4, 2.4)), 0.1),)}, ["units"]),
        ({"point_loads": (PointLoad((2.0, 1.2), 100.0),)}, ["units"]),
    ],
)
def test_a_slab_that_lost_load_does_not_pass_unless_that_is_plainly_meant(loads, bars):
    opening = Rectangle(300, 300, (500, 1000))
    assessment = assessed(loads=with_load(**loads), openings=(opening,), mesh=MeshSettings(estimate_error=False))
    assert sorted(barred(assessment)) == sorted(["mesh", *bars])


def test_voids_bar_the_pass_of_a_slab_that_twists():
    voided = with_gaps(layup(), 20.0)
    assert check_slab(voided, STRIP).assessment.passes
    assessment = check_slab(voided, on_columns((0, 2500), (0, 2000)).slab()).assessment
    assert (assessment.verdict, list(barred(assessment))) == (Verdict.INCOMPLETE, ["in_plane_shear_with_voids"])


@pytest.mark.parametrize(("spans", "width", "angle"), [((4500,), 5000, 0.0), ((4200, 3000), 2400, 25.0)])
def test_a_one_way_slab_vibrates_as_the_one_way_floor(spans, width, angle):
    asked = Vibration(width, 4)
    xs = [sum(spans[:count]) for count in range(len(spans) + 1)]
    plate = utilisations(assessed(on_walls(xs, width).slab(angle, vibration=asked)))
    beam = utilisations(checked(layup(), floor(*spans, vibration=asked)))
    names = [name for name in beam if name.startswith("vibration")]
    assert [plate[name] for name in names] == pytest.approx([beam[name] for name in names], rel=0.015)


def test_only_a_slab_on_parallel_walls_may_state_that_it_bears_on_two_edges():
    asked = Vibration(2400.0, 4, two_edges_unconnected=True)
    validate_slab(layup(), replace(STRIP, vibration=asked))
    with pytest.raises(InputError, match=r"slab\.vibration\.two_edges_unconnected"):
        validate_slab(layup(), on_columns((0, 2500), (0, 2000)).slab(vibration=asked))
