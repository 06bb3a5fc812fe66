"""Plans as they come from real drawings: askew by a millimetre, with steps and gaps, or in metres."""

import numpy as np
import pytest

from crosslam.fe.plate import meshing
from crosslam.fe.plate.extremes import max_deflection_mm, peak, plate_extremes
from crosslam.fe.plate.layout import Layout
from crosslam.fe.plate.model import Circle, LineSupport, MeshSettings, PlateModel, Polygon, Rectangle, SupportKind
from crosslam.fe.plate.quantities import Quantity
from crosslam.fe.triangulate import grid_mesh, with_midside_nodes
from crosslam.mechanics.errors import InputError
from crosslam.wire.errors import ApiError
from tests.plate.models import codes, edges, solve, xy
from tests.plate.plans import PANEL, box, path, regular
from tests.plate.test_service import COLUMN, ENDS, line
from tests.plate.test_statics import messages

LAYUP = {"notation": "40-20-40-20-40", "material": {"name": "C24"}, "board_width_mm": 150}
QUICK = {"size_mm": 500, "uniform": True, "skip_error_estimate": True}
COARSE = MeshSettings(500, estimate_error=False)


def floor(**changes):
    """4.5 x 3 m on its short sides."""
    body = {"layup": LAYUP, "rectangle": xy(4500, 3000), "edge_supports": ENDS, "mesh": QUICK}
    body |= {"load_cases": [{"area_load_kn_m2": 3}]} | changes
    return {key: value for key, value in body.items() if value is not None}


def outline(*numbers):
    return {"rectangle": None, "polygon": {"points": line(*numbers)}}


def line_load(**where):
    return {"load_cases": [{"line_loads": [where | {"load_kn_m": 2.5}]}]}


def applied(result, field):
    return next(item for item in result["applied_inputs"] if item["field"].endswith(field))


def deflection(result):
    return result["load_cases"][0]["max_deflection_mm"]


@pytest.mark.parametrize(
    "changes",
    [
        line_load(points=line(0, 3000, 4500, 3001)),
        line_load(points=line(0, 2999, 4500, 3001)),
        line_load(points=line(-1, 3002, 700, 3003, 701, 3001, 4502, 3002)),
        line_load(edge="EDGE_Y_MAX") | outline(0, 0, 4500, 0, 4500, 2999, 1000, 3000, 0, 3000),
        line_load(edge="EDGE_Y_MAX") | outline(0, 0, 4500, 0, 4500, 2998, 2000, 2998, 2000, 3000, 0, 3000),
        line_load(edge="EDGE_Y_MAX") | outline(0, 0, 4500, 16, 4489.5, 3016, -10.5, 3000),
    ],
    ids=["end outside", "across the edge", "wholly outside", "corner low", "step", "turned plan"],
)
def test_a_load_on_a_free_edge_is_applied_whole(call, changes):
    """By statics each wall takes half of 2.5 kN/m x 4.5 m."""
    result = call("plates:solve", floor(**changes))
    assert [r["vertical_kn"] for r in result["load_cases"][0]["reactions"]] == pytest.approx([5.625] * 2, rel=0.005)
    load = applied(result, "line_loads[0]")
    assert load["applied_force_kn"] == pytest.approx(load["asked_force_kn"], rel=1e-9)
    assert load["applied_length_mm"] == pytest.approx(4500, abs=1)
    exact = call("plates:solve", floor(**line_load(edge="EDGE_Y_MAX")))
    assert deflection(result) == pytest.approx(deflection(exact), rel=0.005)
    assert codes(result) & {"GEOMETRY_SNAPPED", "EDGE_NOT_SQUARE"}
    assert not codes(exact) & {"GEOMETRY_SNAPPED", "EDGE_NOT_SQUARE", "PARTLY_OFF_THE_SLAB"}


@pytest.mark.parametrize("ends", [(0, 0, 4500, -1), (0, 1, 4500, -1), (2, -3, 4498, -3), (-500, -1, 5000, -2)], ids=str)
def test_a_wall_that_is_slightly_askew_supports_its_edge(call, ends):
    result = call("plates:solve", floor(line_supports=[{"points": line(*ends)}]))
    exact = call("plates:solve", floor(edge_supports=[*ENDS, {"edge": "EDGE_Y_MIN"}]))
    assert deflection(result) == pytest.approx(deflection(exact), rel=0.002)
    assert applied(result, "line_supports[0]")["applied_length_mm"] == pytest.approx(4500, abs=0.01)
    assert "line_supports[0] by" in messages(result, "GEOMETRY_SNAPPED")[0]


def test_the_caller_sets_the_tolerance(call):
    body = floor(line_supports=[{"points": line(0, 0, 4500, -12)}])
    with pytest.raises(ApiError, match=r"line_supports\[0\].*off the slab.*snap_tolerance_mm, 5 mm"):
        call("plates:solve", body)
    result = call("plates:solve", body | {"mesh": QUICK | {"snap_tolerance_mm": 15}})
    assert applied(result, "line_supports[0]")["moved_mm"] == pytest.approx(12)
    assert result["inputs"]["mesh"]["snap_tolerance_mm"] == 15


def test_what_is_off_the_slab_is_measured_and_named(call):
    """The line crosses the edge at its middle, so half of it is on the slab."""
    result = call("plates:solve", floor(**line_load(points=line(0, 2980, 4500, 3020))))
    load = applied(result, "line_loads[0]")
    assert (load["asked_force_kn"], load["applied_force_kn"]) == pytest.approx((11.25, 5.625), rel=1e-3)
    assert "2250 mm of its 4500 mm" in messages(result, "PARTLY_OFF_THE_SLAB")[0]
    assert "JUST_OFF_THE_SLAB" in codes(result)


def test_every_input_is_accounted_for(call):
    case = {
        "area_load_kn_m2": 3,
        "self_weight": True,
        "patch_loads": [{"rectangle": xy(50, 1000) | {"origin": xy(1000, 3)}, "load_kn_m2": 20}],
        "point_loads": [xy(3000, 3002) | {"load_kn": 4}],
    }
    body = floor(
        load_cases=[case],
        mass_kg_m2=100,
        columns=[xy(2000, 0) | {"size_x_mm": 200, "size_y_mm": 200}],
        joints=[{"points": line(2, 1500, 4498, 1500)}],
        openings=[{"rectangle": xy(500, 500) | {"origin": xy(3500, 2000)}}],
    )
    result = call("plates:solve", body)
    for field, kind, asked, found in [
        ("openings[0]", "area_m2", 0.25, 0.25),
        ("edge_supports[1]", "length_mm", 3000, 3000),
        ("columns[0]", "area_m2", 0.04, 0.02),
        ("joints[0]", "length_mm", 4496, 4500),
        ("area_load_kn_m2", "force_kn", 39.75, 39.75),
        ("self_weight", "force_kn", 0.981 * 13.25, 0.981 * 13.25),
        ("patch_loads[0]", "area_m2", 0.05, 0.05015),
        ("patch_loads[0]", "force_kn", 1, 1),
        ("point_loads[0]", "force_kn", 4, 4),
    ]:
        item = applied(result, field)
        assert (item[f"asked_{kind}"], item[f"applied_{kind}"]) == pytest.approx((asked, found))
    total = sum(item.get("applied_force_kn", 0) for item in result["applied_inputs"])
    assert total == pytest.approx(sum(r["vertical_kn"] for r in result["load_cases"][0]["reactions"]))


def test_a_mesh_that_loses_a_wall_is_refused(monkeypatch):
    graph = meshing.planar_graph
    monkeypatch.setattr(meshing, "planar_graph", lambda region, _, tolerance: graph(region, [], tolerance))
    wall = LineSupport(path([(1700, 300), (2100, 2700)]))
    with pytest.raises(InputError, match=r"line_supports\[0\]: the mesh holds 0 mm"):
        solve(PANEL, box(0, 0, 4500, 3000), edges("ALL"), line_supports=(wall,), mesh=COARSE)


def test_a_named_edge_names_the_side_that_it_nearly_takes(call):
    stepped = outline(0, 0, 4500, 0, 4500, 2980, 2000, 2980, 2000, 3000, 0, 3000)
    (message,) = messages(
        call("plates:solve", floor(**stepped, **line_load(edge="EDGE_Y_MAX"))), "EDGE_NEARLY_SELECTED"
    )
    assert "takes 2000 mm" in message
    assert "x = 4500 mm, y = 2980 mm" in message
    winged = outline(0, 0, 4500, 0, 4500, 2000, 2000, 2000, 2000, 3000, 0, 3000)
    assert "EDGE_NEARLY_SELECTED" not in codes(call("plates:solve", floor(**winged, **line_load(edge="EDGE_Y_MAX"))))


@pytest.mark.parametrize("last", [(0, -1e-6), (1, -1), (-2, 2)], ids=str)
def test_a_closing_point_may_miss_the_first(call, last):
    """The plain rectangle gives 5.2707 mm: a pin."""
    body = floor(**outline(0, 0, 5000, 0, 5000, 4000, 0, 4000, *last), edge_supports=[{"edge": "EDGE_ALL"}], mesh=None)
    assert deflection(call("plates:solve", body)) == pytest.approx(5.2707, rel=1e-3)


@pytest.mark.parametrize("order", [1, -1])
def test_a_wall_that_stops_short_reaches_the_other_in_either_order(order):
    walls = (LineSupport(path([(2, 1500), (1998, 1500)])), LineSupport(path([(2000, 2), (2000, 2998)])))[::order]
    layout = Layout(PlateModel(PANEL, Rectangle(4500, 3000), line_supports=walls))
    assert [wall.length for wall in layout.supports][::order] == pytest.approx([2000, 3000])


def test_a_section_beside_an_edge_is_read_on_it(call):
    sections = [{"points": line(0, 3000, 4500, 3000)}, {"points": line(0, 2999, 4500, 3002)}]
    exact, askew = call("plates:solve", floor(sections=sections))["load_cases"][0]["sections"]
    assert askew["length_mm"] == pytest.approx(4500)
    assert askew["stresses"] == pytest.approx(exact["stresses"])


@pytest.mark.parametrize("changes", [{"rectangle": xy(4.5, 3)}, {"rectangle": xy(4500, 3)}, outline(0, 0, 9, 0, 9, 7)])
def test_an_outline_in_metres_is_refused(call, changes):
    with pytest.raises(ApiError, match="in metres"):
        call("plates:solve", floor(**changes))


def patch(shape):
    return {"load_cases": [{"patch_loads": [shape | {"load_kn_m2": 2}]}]}


@pytest.mark.parametrize(
    ("changes", "code", "field"),
    [
        ({"rectangle": xy(4500, 6)}, "LENGTHS_LOOK", "rectangle"),
        ({"openings": [{"rectangle": xy(4, 800) | {"origin": xy(900, 900)}}]}, "LENGTHS_LOOK", "openings[0]"),
        (patch({"rectangle": xy(4.5, 4) | {"origin": xy(900, 900)}}), "LENGTHS_LOOK", "patch_loads[0]"),
        (line_load(points=line(0, 1.5, 4.5, 1.5)), "LENGTHS_LOOK", "line_loads[0]"),
        ({"line_supports": [{"points": line(2000, 0, 2000, 6)}]}, "LENGTHS_LOOK", "line_supports[0]"),
        ({"columns": [xy(2.2, 1.5) | COLUMN]}, "POSITION_LOOKS", "columns[0]"),
        ({"load_cases": [{"point_loads": [xy(0.9, 0.5) | {"load_kn": 1}]}]}, "POSITION_LOOKS", "point_loads[0]"),
        (patch({"rectangle": xy(1000, 1000) | {"origin": xy(2, 1)}}), "POSITION_LOOKS", "patch_loads[0]"),
        (line_load(points=line(1000, 3000, 4.5, 3)), "POSITION_LOOKS", "line_loads[0]"),
        (line_load(points=line(5.5, 500, 5.5, 2400)) | {"rectangle": xy(6000, 3000)}, "POSITION_LOOKS", "line_loads"),
    ],
    ids=str,
)
def test_parts_in_metres_are_named(call, changes, code, field):
    assert field in messages(call("plates:solve", floor(**changes)), f"{code}_LIKE_METRES")[0]


def test_a_load_whose_x_alone_may_be_in_metres_is_named(call):
    result = call("plates:solve", floor(**line_load(points=line(4.2, 500, 4.2, 2400))))
    assert "line_loads[0]" in messages(result, "LOAD_BESIDE_AXIS")[0]


def test_a_bay_wide_patch_drawn_just_off_the_origin_is_not_taken_for_metres(call):
    result = call("plates:solve", floor(**patch({"rectangle": xy(4000, 2990) | {"origin": xy(2, 1)}})))
    assert not messages(result, "POSITION_LOOKS_LIKE_METRES")


def greatest(solution):
    """The deflection, and the moment along x."""
    case = solution.cases[0]
    return max_deflection_mm(solution, case), np.abs(case.state.forces[:, 3]).max()


@pytest.mark.parametrize("pieces", [False, True])
def test_a_faceted_wall_inside_the_edge_carries_like_a_circle(pieces):
    """The polygon has 0.6 % less area than its circle, on which the hard support is a little stiffer."""
    ring = regular(32, 3500)
    paths = [(ring[index - 1], ring[index]) for index in range(32)] if pieces else [(*ring, ring[0])]
    mesh = MeshSettings(600, uniform=True, estimate_error=False)
    walls = tuple(LineSupport(points) for points in paths)
    faceted = solve(PANEL, Polygon(regular(32, 3550)), line_supports=walls, mesh=mesh)
    assert greatest(faceted) == pytest.approx(greatest(solve(PANEL, Circle(3500), edges("ALL"), mesh=mesh)), rel=0.04)
    assert "HARD_SUPPORT_AT_BLUNT_CORNER" in codes(faceted)


@pytest.mark.parametrize(
    "side",
    [
        [(5000, 2000), (5002, 2000), (5002, 4000)],
        [(5000, 2000), (5020, 2000), (5020, 4000)],
        [(5040, 2000), (5000, 4000)],
        [(5000, 3950), (4950, 4000)],
    ],
    ids=["2 mm step", "20 mm step", "kink", "chamfer"],
)
def test_a_step_or_kink_does_not_clamp_a_supported_side(side):
    """The result lies between those of the rectangle on hard and on soft supports."""
    hard, soft = (
        greatest(solve(PANEL, Rectangle(5000, 4000), edges("ALL", k), mesh=COARSE)) for k in ("SIMPLE", "SIMPLE_SOFT")
    )
    found = greatest(solve(PANEL, Polygon(path([(0, 0), (5000, 0), *side, (0, 4000)])), edges("ALL"), mesh=COARSE))
    assert (0.995 * np.array(hard) < found).all()
    assert (found < 1.02 * np.array(soft)).all()


def holed(hole, **options):
    return solve(
        PANEL, Rectangle(4000, 2400), edges("X_MIN X_MAX"), openings=(hole,), mesh=MeshSettings(500), **options
    )


@pytest.mark.parametrize(("radius", "sides"), [(50, 24), (50, 12), (300, 24), (300, 16), (600, 90)])
def test_a_round_hole_and_its_polygon_agree(radius, sides):
    polygon = holed(Polygon(path(np.round(regular(sides, radius, (2000, 1200), start=0.1)))))
    circle = holed(Circle(radius, (2000, 1200)))
    for quantity in (Quantity.DEFLECTION, Quantity.M_X):
        one, other = (plate_extremes(solution, solution.cases[0])[quantity][1] for solution in (polygon, circle))
        assert one.value == pytest.approx(other.value, abs=other.mesh_error, rel=0.001)
    assert polygon.singular.any() == circle.singular.any() == (2 * radius < PANEL.thickness_mm)
    assert "POLYGON_TAKEN_AS_CIRCLE" in codes(polygon)


def test_the_peak_at_an_oval_hole_counts_but_that_at_an_octagon_does_not():
    assert not holed(Polygon(path(np.array(regular(32, 300)) * (1.5, 1) + (2000, 1200)))).singular.any()
    assert holed(Polygon(regular(8, 300, (2000, 1200)))).singular.any()


def test_a_wall_along_a_faceted_hole_follows_its_circle():
    ring = regular(16, 600, (2000, 1200))
    solution = holed(Polygon(ring), line_supports=(LineSupport((*ring, ring[0]), SupportKind.SIMPLE_SOFT),))
    assert solution.applied[3].applied_length_mm == pytest.approx(2 * np.pi * 600, rel=1e-3)


def test_the_higher_of_two_crests_is_found_between_nodes():
    """The crest of 1 is on a node, and the parabola of 1.01 has nodes no higher than 0.985."""
    mesh = with_midside_nodes(grid_mesh(np.arange(5.0), np.arange(2.0)))
    x = mesh.points[:, 0]
    values = np.where(x < 2, 1 - (x - 1) ** 2, 1.01 - 0.4 * (x - 3.25) ** 2)
    value, place, _, _ = peak(mesh.points, mesh.triangles, values)
    assert (value, place[0]) == pytest.approx((1.01, 3.25))


def slit(width):
    return outline(0, 0, 2000, 0, 2000, 2100, 2000 + width, 2100, 2000 + width, 0, 4500, 0, 4500, 3000, 0, 3000)


def test_a_slit_in_the_outline_is_kept_or_refused(call):
    mesh = {"size_mm": 400, "skip_error_estimate": True}
    wide, narrow = (deflection(call("plates:solve", floor(**slit(width), mesh=mesh))) for width in (10, 2))
    assert narrow == pytest.approx(wide, rel=0.03)
    with pytest.raises(ApiError, match="polygon: a slit or spike about 2100 mm long"):
        call("plates:solve", floor(**slit(0.5)))


def test_a_round_hole_that_nearly_touches_the_edge_opens_it():
    touching, near = (holed(Circle(300, (2000, y))) for y in (299, 302))
    assert greatest(near)[0] == pytest.approx(greatest(touching)[0], rel=0.02)
    assert "THIN_STRIP_LEFT_OUT" in codes(near)


def test_a_short_piece_of_a_longer_wall_is_not_taken_for_metres(call):
    walls = [{"points": line(2000, low, 2000, high)} for low, high in ((0, 1500), (1500, 1530), (1530, 3000))]
    assert "LENGTHS_LOOK_LIKE_METRES" not in codes(call("plates:solve", floor(line_supports=walls)))


def final_deflection(call, plan, *loads):
    """The utilisation in a slab check under 1.5 kN/m² of finishes, 2 kN/m² of imposed load, and further dead loads."""
    cases = [("PERMANENT", {"area_load_kn_m2": 1.5}), ("RESIDENTIAL", {"area_load_kn_m2": 2})]
    cases += [("PERMANENT", case) for case in loads]
    slab = plan | {"support_width_mm": 100}
    slab["loads"] = [{"action": {"category": f"ACTION_CATEGORY_{kind}"}, "load_case": case} for kind, case in cases]
    result = call("slabs:check", {"layup": LAYUP, "slab": slab})
    return next(check["utilisation"] for check in result["assessment"]["checks"] if check["name"] == "final_deflection")


@pytest.mark.parametrize(
    ("corners", "where"),
    [
        (line(0, 0, 4500, 0, 4500, 3000, 0, 3000), {"points": line(0, 3000, 4500, 3001)}),
        (line(0, 0, 4500, 0, 4500, 2999, 1000, 3000, 0, 3000), {"edge": "EDGE_Y_MAX"}),
    ],
    ids=["askew", "named"],
)
def test_a_slab_check_fails_under_a_facade_that_is_drawn_a_millimetre_off(call, corners, where):
    """1.189 is a pin of the exact drawing. Without the facade it is 0.62."""
    plan = {"polygon": {"points": corners}, "edge_supports": ENDS}
    assert final_deflection(call, plan, {"line_loads": [where | {"load_kn_m": 2.5}]}) == pytest.approx(1.189, abs=0.005)


@pytest.mark.slow
def test_a_slab_check_does_not_clamp_a_round_floor_on_a_faceted_wall(call):
    wall = [xy(*point) for point in regular(32, 3500)]
    plan = {"polygon": {"points": [xy(*point) for point in regular(32, 3550)]}}
    faceted = final_deflection(call, plan | {"line_supports": [{"points": [*wall, wall[0]]}]})
    circle = final_deflection(call, {"circle": {"radius_mm": 3500}, "edge_supports": [{"edge": "EDGE_ALL"}]})
    assert faceted == pytest.approx(circle, rel=0.03)
