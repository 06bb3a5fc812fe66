import math
from dataclasses import replace

import pytest

from crosslam.design.engine.fire import Fire
from crosslam.design.engine.strip import strip
from crosslam.design.engine.verdict import Verdict
from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.floor.model import FloorLoad
from crosslam.design.members.slab.bays import find_bays
from crosslam.design.members.slab.checks import check_slab, validate_slab
from crosslam.design.members.slab.model import Slab, SlabLoad
from crosslam.fe.plate.layout import Layout
from crosslam.fe.plate.model import (
    Column,
    Edge,
    LineLoad,
    LineSupport,
    LoadCase,
    MeshSettings,
    PatchLoad,
    PointLoad,
    Rectangle,
    SupportKind,
)
from crosslam.fe.plate.panel import PlatePanel
from crosslam.fe.plate.solve import solve_plate
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.plate import plate_stiffness
from crosslam.mechanics.plies import Convention
from tests.design.builders import (
    C24,
    DEAD,
    HOME,
    ElementBeam,
    barred,
    basis,
    checked,
    codes,
    floor,
    layup,
    utilisations,
    value,
)

LOADS = SlabLoad(DEAD, LoadCase(pressure_mpa=1.5e-3)), SlabLoad(HOME, LoadCase(pressure_mpa=2e-3))
ENDS = LineSupport(Edge.X_MIN), LineSupport(Edge.X_MAX)
COARSE = MeshSettings(400.0, uniform=True, estimate_error=False)
ONE_WAY = Slab(Rectangle(4000.0, 1600.0), LOADS, edge_supports=ENDS, support_width_mm=100.0, mesh=COARSE)


def test_a_one_way_slab_gives_what_the_beam_gives():
    """Two spans and a cantilever, with vibration and fire: the plate and the beam share no solver."""
    asked = {"vibration": Vibration(2400.0, 4), "fire": Fire(60, 7.0)}
    walls = tuple(LineSupport(((x, 0.0), (x, 2400.0))) for x in (4000.0, 6800.0))
    slab = replace(ONE_WAY, outline=Rectangle(8000.0, 2400.0), edge_supports=ENDS[:1], line_supports=walls, **asked)
    result = check_slab(layup(), replace(slab, mesh=replace(COARSE, size_mm=250.0)))
    plate = utilisations(result.assessment)
    beam = utilisations(checked(layup(), floor(4000.0, 2800.0, right_cantilever_mm=1200.0, **asked)))
    del beam["vibration_stiffness"]  # the plate is loaded on the corner of its cantilever
    for name in ("shear", "rolling_shear", "fire_shear", "fire_rolling_shear"):
        beam[name] *= 1 - 52 / 2400  # at the wall's face; the shear is nil about 2.4 m from its axis
    assert result.bay_count == 3
    assert {name: plate[name] for name in beam} == pytest.approx(beam, rel=0.02)


def test_a_wall_on_the_slab_lowers_its_frequency_as_on_the_beam():
    wall, asked = LoadCase(line_loads=(LineLoad(((2000.0, 0.0), (2000.0, 1600.0)), 4.0),)), Vibration(1600.0, 4)
    plate = check_slab(layup(), replace(ONE_WAY, loads=(*LOADS, SlabLoad(DEAD, wall)), vibration=asked)).assessment
    beam = checked(
        layup(), floor(4000.0, more=[FloorLoad(DEAD, line_load_kn_m=4.0, position_mm=2000.0)], vibration=asked)
    )
    for name in ("vibration_frequency", "bending"):
        assert plate[name].utilisation == pytest.approx(beam[name].utilisation, rel=0.01)


@pytest.mark.parametrize(("walls", "topping"), [((500,), 0.0), ((1000,), 500.0), ((500, 750, 3500), 0.0)])
def test_heavy_walls_off_centre_set_the_frequency(walls, topping):
    """Against a beam of elements, in N and m, with the masses lumped at its nodes."""
    lines = tuple(LineLoad(((x, 0.0), (x, 1600.0)), 20.0) for x in walls)
    loads = (SlabLoad(DEAD, LoadCase(pressure_mpa=1e-3, line_loads=lines)),)
    vibration = Vibration(1600.0, 4, topping_bending_knm=topping)
    slab = replace(ONE_WAY, loads=loads, exclude_self_weight=True, vibration=vibration)
    beam = ElementBeam([4.0], [0, 1], 11000 * 304 + topping * 1e3, 1e3 * strip(layup()).shear_stiffness)
    expected = beam.frequency(1e3 / 9.81, {round(x / 4000 * 48): 20e3 / 9.81 for x in walls})
    assert check_slab(layup(), slab).assessment["vibration_frequency"].resistance == pytest.approx(expected, rel=0.01)


def test_a_patch_over_the_whole_slab_vibrates_as_an_area_load():
    """The exact frequency of a simply supported Timoshenko beam, in N and m."""
    loads = (SlabLoad(DEAD, LoadCase(pressure_mpa=1e-3, patch_loads=(PatchLoad(ONE_WAY.outline, 2e-3),))),)
    slab = replace(ONE_WAY, loads=loads, exclude_self_weight=True, vibration=Vibration(1600.0, 4))
    flexibility = (4 / math.pi) ** 4 / (11000 * 304) + (4 / math.pi) ** 2 / (1e3 * strip(layup()).shear_stiffness)
    expected = (3e3 / 9.81 * flexibility) ** -0.5 / (2 * math.pi)
    assert check_slab(layup(), slab).assessment["vibration_frequency"].resistance == pytest.approx(expected, rel=0.005)


def test_a_footfall_is_tried_on_the_free_edge():
    """An even load bends this slab alike over its width, and so does not show where it is softest."""
    springs = tuple(replace(end, kind=SupportKind.ELASTIC, stiffness_n_mm2=1e3) for end in ENDS)
    slab = replace(ONE_WAY, edge_supports=springs, vibration=Vibration(1600.0, 4))
    feet = tuple(LoadCase(point_loads=(PointLoad((2000.0, y), 1e3, 100.0),)) for y in (0.0, 800.0))
    solution = solve_plate(slab.model(PlatePanel.of(layup(), Convention.NET_SECTION), feet))
    edge, middle = (case.state.deflection_mm.max() for case in solution.cases)
    assert edge > 1.4 * middle
    assert check_slab(layup(), slab).assessment["vibration_stiffness"].demand == pytest.approx(edge, rel=0.05)


def test_turning_the_panel_with_the_slab_changes_nothing():
    panel, sides = layup("30@0/30@40/20@90/30@0"), (LineSupport(Edge.Y_MIN), LineSupport(Edge.Y_MAX))
    fine = replace(ONE_WAY, mesh=replace(COARSE, size_mm=200.0))
    turned = replace(fine, outline=Rectangle(1600.0, 4000.0), edge_supports=sides, orientation_deg=90.0)
    one, other = (utilisations(check_slab(panel, slab).assessment) for slab in (fine, turned))
    for name in ("bending", "layer_shear", "final_deflection"):
        assert one[name] == pytest.approx(other[name], rel=0.02)


def test_stresses_are_checked_along_diagonal_layers():
    weak = C24.overridden(f_m_k_mpa=3.0)
    panel = Layup(
        tuple(
            replace(y, material=weak) if y.angle_deg % 90 else y for y in layup("20@0/30@45/20@90/30@-45/20@0").layers
        )
    )
    assessment = check_slab(panel, ONE_WAY).assessment
    assert assessment["bending"].location.endswith("45°")
    assert not assessment.within_code


def test_the_span_between_columns_ends_at_their_centres():
    columns = tuple(Column((x, y), (200.0, 200.0)) for x in (350.0, 3650.0) for y in (350.0, 3250.0))
    slab = Slab(Rectangle(4000.0, 3600.0), LOADS, columns=columns, mesh=COARSE)
    assert check_slab(layup(), slab).assessment["final_deflection"].resistance == pytest.approx(3300 / 250)


def test_punching_and_bearing_at_a_column():
    """A plate on one clamped column. Equilibrium fixes the mean shear on the perimeter; the peak is above it."""
    load, column = (
        (SlabLoad(HOME, LoadCase(pressure_mpa=10e-3)),),
        Column((1000.0, 1000.0), (300.0, 300.0), clamped=True),
    )
    slab = Slab(Rectangle(2000.0, 2000.0), load, columns=(column,), exclude_self_weight=True, mesh=MeshSettings(300.0))
    result = check_slab(layup(), replace(slab, basis=basis(k_r_punching=1.6), hold_down_kn=1.0))
    punching, side = result.assessment["punching"], 300 + 160 * math.tan(math.radians(35))
    assert result.assessment["column_bearing"].demand == pytest.approx(1.5 * 40e3 / 300**2)
    assert (result.reactions[0].max_n, result.bay_count) == (pytest.approx(60e3), 4)
    assert punching.resistance == pytest.approx(1.6 * 0.8 * 0.7 / 1.25)
    mean = 15e-3 * (2000**2 - side**2) / (4 * side)
    shear = next(abs(v.value) for v in punching.values if v.symbol.startswith("v_"))
    assert 0.5 * mean < shear < 3 * mean
    x, y = (float(word) for word in punching.location.split()[2:7:4])
    assert max(abs(x - 1000), abs(y - 1000)) == pytest.approx(side / 2, abs=3)


def test_bearing_without_a_width_bars_a_pass():
    slab = replace(ONE_WAY, mesh=MeshSettings())
    assert check_slab(layup(), slab).assessment.passes
    assessment = check_slab(layup(), replace(slab, support_width_mm=None)).assessment
    assert (assessment.verdict, list(barred(assessment))) == (Verdict.INCOMPLETE, ["bearing"])


@pytest.mark.parametrize(
    "change",
    [
        {"mesh": MeshSettings(800.0)},
        {"mesh": MeshSettings(estimate_error=False)},
        {"mesh": MeshSettings(uniform=True), "openings": (Rectangle(300.0, 300.0, (1000.0, 600.0)),)},
    ],
)
def test_a_mesh_that_can_miss_a_peak_bars_a_pass(change):
    assessment = check_slab(layup(), replace(ONE_WAY, **change)).assessment
    assert (assessment.verdict, list(barred(assessment))) == (Verdict.INCOMPLETE, ["mesh"])


def test_a_margin_within_the_mesh_error_bars_a_pass():
    slab = replace(ONE_WAY, edge_supports=(LineSupport(Edge.ALL),), mesh=MeshSettings(uniform=True))
    rolling = check_slab(layup(), slab).assessment["rolling_shear"]
    just_enough = 0.7 * (rolling.demand + value(rolling, "mesh error") / 2) / rolling.resistance
    assessment = check_slab(layup(), replace(slab, basis=basis(f_r_k_mpa=just_enough))).assessment
    assert (assessment.verdict, list(barred(assessment))) == (Verdict.INCOMPLETE, ["rolling_shear_convergence"])
    assert "CORNERS_HELD_DOWN" in codes(assessment)


@pytest.mark.parametrize(("minutes", "verdict"), [(75, Verdict.INCOMPLETE), (150, Verdict.FAILS)])
def test_a_fire_that_leaves_no_plate_never_passes(minutes, verdict):
    slab = replace(ONE_WAY, outline=Rectangle(2000.0, 1600.0), fire=Fire(minutes, 7.0), mesh=MeshSettings())
    assert check_slab(layup("40-20-40"), slab).assessment.verdict is verdict


def test_a_given_stiffness_replaces_the_layups():
    own = plate_stiffness(layup(), Convention.NET_SECTION)
    soft = replace(own, bending=own.bending._replace(c11=own.bending.c11 / 2), shear_xz=own.shear_xz / 2)
    plain, given = (check_slab(layup(), ONE_WAY, stiffness).assessment for stiffness in (None, soft))
    assert given["final_deflection"].demand == pytest.approx(2 * plain["final_deflection"].demand, rel=1e-3)


def test_an_opening_leaves_its_corners_unchecked_and_says_so():
    assessment = check_slab(layup(), replace(ONE_WAY, openings=(Rectangle(600.0, 600.0, (1700.0, 500.0)),))).assessment
    assert "corner_peaks" in {item.name for item in assessment.not_checked}
    assert assessment["bending"].demand > 1.3 * check_slab(layup(), ONE_WAY).assessment["bending"].demand


@pytest.mark.parametrize(("count", "bays"), [(3, 4), (12, 121)])
def test_bays_follow_the_column_grid(count, bays):
    side = 3000.0 * (count - 1) + 300
    columns = tuple(
        Column((150 + 3000.0 * i, 150 + 3000.0 * j), (300.0, 300.0)) for i in range(count) for j in range(count)
    )
    found = find_bays(Layout(Slab(Rectangle(side, side), columns=columns).model(PlatePanel.of(layup()), ())), [])
    assert sum(cell.area for cell in found.cells) == pytest.approx(side**2)
    assert (len(found.cells), found.merged) == (bays, False)


def test_errors_name_the_load_as_the_request_does():
    astray = SlabLoad(HOME, LoadCase(point_loads=(PointLoad((9000.0, 0.0), 1e3),)))
    with pytest.raises(InputError, match=r"slab\.loads\[2\]\.load_case\.point_loads\[0\]"):
        validate_slab(layup(), replace(ONE_WAY, loads=(*LOADS, astray)))
    with pytest.raises(InputError, match="mechanism"):
        validate_slab(layup(), replace(ONE_WAY, edge_supports=ENDS[:1]))
