"""Footfalls, bearing over gaps and uplift of slabs, against statics, geometry and direct plate solutions."""

import math
from dataclasses import replace

import pytest
import shapely
from shapely import affinity

from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.slab.bearing import line_share, patch_share
from crosslam.design.members.slab.checks import check_slab
from crosslam.design.members.slab.model import Slab, SlabLoad
from crosslam.fe.plate.model import (
    Column,
    Edge,
    LineLoad,
    LineSupport,
    LoadCase,
    MeshSettings,
    PointLoad,
    Polygon,
    Rectangle,
    SupportKind,
)
from crosslam.fe.plate.panel import PlatePanel
from crosslam.fe.plate.solve import solve_plate
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.plies import Convention
from tests.design.builders import DEAD, HOME, layup, utilisations
from tests.design.test_slab import COARSE, LOADS, ONE_WAY


def gapped(angle, gap):
    top, middle, bottom = layup(f"40@0/30@{angle}/40@0").layers
    return Layup((top, replace(middle, gap_mm=gap), bottom))


def test_a_footfall_finds_a_short_balcony_that_sags_less_than_the_rooms():
    walls = [((x, 0.0), (x, 6000.0)) for x in (0.0, 3000.0, 6000.0)]
    walls += [((0.0, y), (6000.0, y)) for y in (0.0, 3000.0, 6000.0)]
    slab = Slab(
        Rectangle(6000.0, 6600.0),
        LOADS,
        line_supports=tuple(map(LineSupport, walls)),
        mesh=MeshSettings(500.0, uniform=True, estimate_error=False),
        vibration=Vibration(6000.0, 4),
    )
    panel = layup("30-30-30-30-30")
    feet = tuple(LoadCase(point_loads=(PointLoad(at, 1e3, 100.0),)) for at in ((0.0, 6600.0), (1500.0, 1500.0)))
    solution = solve_plate(slab.model(PlatePanel.of(panel, Convention.NET_SECTION), feet))
    corner, room = (case.state.deflection_mm.max() for case in solution.cases)
    assert corner > 3 * room
    assert check_slab(panel, slab).assessment["vibration_stiffness"].demand == pytest.approx(corner, rel=0.05)


def test_a_narrow_wing_is_judged_by_its_own_span():
    """An L on walls. The wing spans 2.6 m in the weak direction, and the room 4.4 m in the strong one."""
    corners = (0.0, 0.0), (10000.0, 0.0), (10000.0, 2600.0), (4400.0, 2600.0), (4400.0, 4400.0), (0.0, 4400.0)
    slab = replace(ONE_WAY, outline=Polygon(corners), edge_supports=(LineSupport(Edge.ALL),))
    check = check_slab(layup("40-30-40"), slab).assessment["final_deflection"]
    assert check.resistance == pytest.approx(2600 / 250, rel=0.03)


def test_a_long_room_on_springs_has_one_span_up_to_its_corners():
    springs = LineSupport(Edge.ALL, SupportKind.ELASTIC, stiffness_n_mm2=0.5)
    slab = replace(ONE_WAY, outline=Rectangle(2400.0, 7000.0), edge_supports=(springs,))
    assert check_slab(layup(), slab).assessment["final_deflection"].resistance == pytest.approx(2400 / 250, rel=0.02)


def test_the_span_of_the_deflection_limits_leaves_vibration_alone():
    slab = replace(ONE_WAY, vibration=Vibration(800.0, 4))
    own, given = (utilisations(check_slab(layup(), s).assessment) for s in (slab, replace(slab, span_mm=8000.0)))
    assert given["final_deflection"] == pytest.approx(own["final_deflection"] / 2, rel=0.02)
    assert given["vibration_velocity"] == pytest.approx(own["vibration_velocity"])


@pytest.mark.parametrize(
    ("angle", "turned", "gap", "share"),
    [
        (90, 0, 60, 60 / 120),
        (45, 0, 60, (120 * math.sqrt(2) - 60) ** 2 / 2 / 120**2),  # the two corners beside a gap on the diagonal
        (90, 45, 60, (120 * math.sqrt(2) - 60) ** 2 / 2 / 120**2),
        (30, 60, 60, 60 / 120),
        (45, 0, 200, 0.0),
    ],
)
def test_a_gap_at_any_angle_lies_over_the_middle_of_a_column(angle, turned, gap, share):
    column = affinity.translate(shapely.box(0, 0, 120, 120), 730, -410)
    assert patch_share(gapped(angle, gap), column, turned) == pytest.approx(share, abs=1e-3)


def test_a_round_column_loses_the_strip_under_a_gap():
    half = 30 / 75
    lost = 2 / math.pi * (math.asin(half) + half * math.sqrt(1 - half**2))
    assert patch_share(gapped(90, 60), shapely.Point(0, 0).buffer(75), 0) == pytest.approx(1 - lost, abs=2e-3)


@pytest.mark.parametrize(("turned", "share"), [(45, 40 / 100), (-45, 150 / 210), (0, 150 / 210)])
def test_a_wall_loses_a_whole_gap_only_where_the_boards_run_along_it(turned, share):
    wall = shapely.LineString([(0, 0), (0, 4200)])
    assert line_share(gapped(45, 60), wall, 100, turned) == pytest.approx(share, abs=0.01)


def test_a_column_that_fits_in_a_diagonal_gap_fails():
    columns = tuple(Column((x, y), (120.0, 120.0)) for x in (300.0, 1700.0) for y in (300.0, 1700.0))
    slab = Slab(Rectangle(2000.0, 2000.0), LOADS, columns=columns, mesh=COARSE)
    assert check_slab(gapped(45, 200), slab).assessment["column_bearing"].utilisation == math.inf


def test_line_and_point_loads_on_a_cantilever_lift_the_back_wall():
    """Moments about the front wall, in kN and m: a parapet at 1.1, a person at 1.5, and the span's load at 0.9."""
    parapet = LineLoad(((4000.0, 0.0), (4000.0, 1600.0)), 2.0)
    loads = (
        SlabLoad(DEAD, LoadCase(pressure_mpa=1e-3, line_loads=(parapet,))),
        SlabLoad(HOME, LoadCase(point_loads=(PointLoad((3750.0, 400.0), 2e3), PointLoad((1000.0, 800.0), 5e3)))),
    )
    front = (LineSupport(((2500.0, 0.0), (2500.0, 1600.0))),)
    back = ONE_WAY.edge_supports[:1]
    slab = replace(ONE_WAY, loads=loads, edge_supports=back, line_supports=front, exclude_self_weight=True)
    result = check_slab(layup(), slab)
    lifting = (1.1 * (1.6 * 1.5**2 / 2 + 2 * 1.6 * 1.5) + 1.5 * 2 * 1.25) / 2.5
    holding, uplift = 0.9 * 1.6 * 2.5 / 2, result.assessment["uplift"]
    by_strength = (1.35 * (1.6 * 1.5**2 / 2 + 2 * 1.6 * 1.5 - 1.6 * 2.5**2 / 2) + 1.5 * 2 * 1.25) / 2.5
    assert result.reactions[0].min_n / 1e3 == pytest.approx(min(holding - lifting, -by_strength), rel=1e-3)
    assert not uplift.passes
    assert "local_uplift" in {item.name for item in result.assessment.not_checked}
