"""A slab of a model is checked as slabs:check would check the same plan."""

import math

import pytest
import shapely

from crosslam.exchange.ifc.model import open_model
from crosslam.exchange.ifc.outline import slab_plan
from crosslam.exchange.ifc.step import read_step
from tests.ifc.models import RECTANGLE, Building, analyze, codes, plies

NOTCHED = ((0, 0), (4000, 0), (4000, 1800), (3000, 1800), (3000, 2400), (0, 2400))
HOLE = ((800, 600), (1600, 600), (1600, 1200), (800, 1200))
LAYERS = plies(40, 20, 30, 20, 30)
LAYUP = {"notation": "40-20-30-20-30", "material": {"name": "C24"}}
LOADED = {
    "support_width_mm": 100,
    "mesh": {"size_mm": 400, "uniform": True},
    "loads": [{"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "load_case": {"area_load_kn_m2": 3}}],
}
SPANNING = LOADED | {"edge_supports": [{"edge": "EDGE_X_MIN"}, {"edge": "EDGE_X_MAX"}]}


def polygon(corners):
    return {"points": [{"x_mm": x, "y_mm": y} for x, y in corners]}


def turned(corners, angle_deg, origin=(0, 0)):
    cos, sin = math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg))
    return tuple((origin[0] + x * cos - y * sin, origin[1] + x * sin + y * cos) for x, y in corners)


def checked(call, model, slab=SPANNING, **more):
    (result,) = analyze(call, model, slab_checks=[{"element": "Deck", "slab": slab, **more}])["slab_results"]
    return result


def deflection(check):
    return next(item["demand"] for item in check["assessment"]["checks"] if "deflection" in item["name"])


def plan_of(model):
    opened = open_model(read_step(model.content()))
    return slab_plan(opened, opened.file.by_type("IfcSlab")[0])


def notched(schema="IFC4", unit="m"):
    """In survey coordinates. The storey is turned by 20° and the slab by 15° more."""
    model = Building(schema, unit, storey_at=(2.6e9, 1.2e9, 3000), storey_turn=20)
    body = model.body(140, tuple((x - 500, y + 300) for x, y in NOTCHED))
    slab = model.layered("Deck", LAYERS, body=body, axes=model.axes((1000, 0, 0), 15))
    model.opening(slab, tuple((x - 500, y + 300) for x, y in HOLE))
    return model, turned([(-500, 300)], 35, turned([(1000, 0)], 20, (2.6e9, 1.2e9))[0])[0]


@pytest.fixture(scope="module")
def direct(call):
    plan = {"polygon": polygon(NOTCHED), "openings": [{"polygon": polygon(HOLE)}]}
    return call("slabs:check", {"layup": LAYUP, "slab": SPANNING | plan})


@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "ft"), ("IFC4", "m"), ("IFC4X3", "mm")])
def test_the_plan_follows_units_and_placements(schema, unit):
    model, origin = notched(schema, unit)
    plan = plan_of(model)
    assert plan.region.symmetric_difference(shapely.Polygon(NOTCHED, [HOLE])).area < 100
    assert (plan.x_axis_deg, plan.thickness_mm) == pytest.approx((35, 140))
    assert plan.origin_mm == pytest.approx(origin, abs=0.02, rel=0)


def test_the_check_equals_that_of_the_same_plan_typed_in(call, direct):
    result = checked(call, notched()[0])
    assert deflection(result["check"]) == pytest.approx(deflection(direct), rel=0.005)
    assert result["check"]["reactions"][0]["max_kn"] == pytest.approx(direct["reactions"][0]["max_kn"], rel=1e-3)
    assert result["check"]["layup"] == direct["layup"]
    assert "GRAIN_DIRECTION_ASSUMED" in codes(result["check"]["assessment"])
    assert b"'Crosslam_SlabCheck'" in call.files["annotated.ifc"]


def test_in_project_axes_the_grain_turns_with_the_element(call, direct):
    model, origin = notched()
    lines = [polygon(turned(line, 35, origin)) for line in (((0, 0), (0, 2400)), ((4000, 0), (4000, 1800)))]
    result = checked(call, model, LOADED | {"line_supports": lines}, axes="IFC_PLAN_AXES_PROJECT")
    assert result["plan"]["orientation_deg"] == pytest.approx(35)
    assert deflection(result["check"]) == pytest.approx(deflection(direct), rel=0.02)  # the meshes differ


@pytest.mark.parametrize(
    ("turn", "axes", "direction"),
    [(90, "PROJECT", 90), (-30, "PROJECT", 150), (180, "PROJECT", None), (90, "ELEMENT", None)],
)
def test_a_notice_gives_the_grain_of_a_turned_element_in_project_axes(call, turn, axes, direction):
    model = Building("IFC4", "mm")
    model.layered("Deck", LAYERS, body=model.body(140, RECTANGLE), axes=model.axes((0, 0, 0), turn))
    slab = LOADED | {"edge_supports": [{"edge": "EDGE_ALL"}]}
    notices = checked(call, model, slab, axes=f"IFC_PLAN_AXES_{axes}", orientation_deg=0)["check"]["assessment"][
        "notices"
    ]
    said = [notice["message"] for notice in notices if notice["code"] == "ORIENTATION_FROM_ELEMENT"]
    if direction is None:
        assert not said
    else:
        assert f"the layup's x axis lies at {direction}.0°" in said[0]


def test_grain_across_the_span_is_much_softer(call, direct):
    result = checked(call, notched()[0], orientation_deg=90)
    assert deflection(result["check"]) > 3 * deflection(direct)
    assert "GRAIN_DIRECTION_ASSUMED" not in codes(result["check"]["assessment"])


def test_a_solid_that_is_extruded_downward_is_seen_from_above():
    model = Building()
    mirrored = [tuple((x, -y) for x, y in ring) for ring in (NOTCHED, HOLE)]
    model.layered("Deck", LAYERS, body=model.body(140, mirrored[0], mirrored[1:], model.axes(axis=(0, 0, -1))))
    assert plan_of(model).region.equals(shapely.Polygon(NOTCHED, [HOLE]))


def test_round_holes_notches_and_recesses():
    model = Building(unit="m")
    slab = model.layered("Deck", LAYERS, body=model.body(140))
    model.opening(slab, (2000, 1000, 200))
    model.opening(slab, ((3000, 1800), (4500, 1800), (4500, 2800), (3000, 2800)))
    model.opening(slab, HOLE[:3], z=100)
    plan = plan_of(model)
    outline, *openings = plan.shapes(project_axes=False)
    assert set(outline.points) == set(NOTCHED)
    circle, recess = sorted(openings, key=lambda shape: type(shape).__name__)
    assert (circle.radius_mm, circle.centre, set(recess.points)) == (200, (2000, 1000), set(HOLE[:3]))
    assert [notice.code for notice in plan.notices] == ["RECESSES_CUT_THROUGH"]


def test_each_check_that_cannot_be_made_says_why_and_the_rest_go_on(call):
    model = Building()
    model.layered("Pitched", LAYERS, body=model.body(140), axes=model.axes(axis=(0, -0.5, 0.75**0.5)))
    model.layered("Skew", LAYERS, body=model.body(140, turned(RECTANGLE, 30)))
    model.layered("Thick", LAYERS, body=model.body(200))
    model.layered("Bodiless", LAYERS)
    model.layered("Unknown", [("CLT", 140)], body=model.body(140))
    model.layered("Stone", [("Concrete", 140)], body=model.body(140))
    model.layered("Wall", LAYERS, entity="IFCWALL")
    model.opening(model.layered("Stepped", LAYERS, body=model.body(140)), NOTCHED, z=100)
    model.opening(model.layered("Split", LAYERS, body=model.body(140)), ((99, -9), (199, -9), (199, 3e3), (99, 3e3)))
    model.opening(model.layered("Lost hole", LAYERS, body=model.body(140)), HOLE)
    model.lines[-1] = model.lines[-1].rpartition("#")[0] + "#99999);"
    for _ in range(2):
        model.layered("Twin", LAYERS)
    deck = model.layered("Deck", [("Screed", 60), *LAYERS], body=model.body(200))
    expected = {
        "Pitched": "element: slopes at 30.0°",
        "Skew": "orientation_deg: is required, since the slab's longest side lies at 30.00°",
        "Thick": "element: has a body 200 mm thick, but its layers make 140 mm",
        "Bodiless": "element: has no body",
        "Unknown": "element: has no layup",
        "Stone": "element: was not recognised",
        "Wall": "element: is a wall",
        "Stepped": "element: is not a flat plate",
        "Split": "element: consists of 2 separate pieces",
        "Lost hole": "element: has geometry that is damaged",
        "Twin": "element: matches 2 elements",
        "Absent": "element: is not the GlobalId",
    }
    checks = [{"element": name, "slab": SPANNING} for name in (*expected, model.guid(deck))]
    *refused, sound = analyze(call, model, slab_checks=checks)["slab_results"]
    for index, (result, message) in enumerate(zip(refused, expected.values(), strict=True)):
        assert result["error"]["message"].startswith(f"slab_checks[{index}].{message}")
    assert len(refused[1]["plan"]["polygon"]["points"]) == 4
    assert "FINISHES_NOT_WEIGHED" in codes(sound["check"]["assessment"])


def test_a_mapped_body_is_placed_by_its_mapping():
    model = Building(unit="m")
    model.body(140, NOTCHED, [HOLE])
    source = model.add(f"IFCREPRESENTATIONMAP({model.origin},#{len(model.lines) - 1})")
    x, y = (model.add(f"IFCDIRECTION(({ratios}))") for ratios in ("0.,1.,0.", "-1.,0.,0."))
    target = model.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D({x},{y},{model.point((2400, 0, 0))},1.,{model.up})")
    item = model.add(f"IFCMAPPEDITEM({source},{target})")
    shape = model.add(f"IFCSHAPEREPRESENTATION({model.context},'Body','MappedRepresentation',({item}))")
    model.layered("Deck", LAYERS, body=model.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))"))
    expected = shapely.Polygon(turned(NOTCHED, 90, (2400, 0)), [turned(HOLE, 90, (2400, 0))])
    assert plan_of(model).region.symmetric_difference(expected).area < 1


def test_an_opening_that_cannot_be_built_is_not_passed_over(call):
    model = Building()
    model.opening(model.layered("Deck", LAYERS, body=model.body(140)), HOLE, depth=0)
    assert "could not be built" in checked(call, model)["error"]["message"]


def test_a_reference_view_body_of_one_solid_for_each_layer():
    """There the body already lacks its openings, whose own shapes are for reference only."""
    model, solids = Building(unit="m"), []
    for depth, z in ((60, 0), (140, 60)):
        model.body(depth, NOTCHED, [HOLE], model.axes((0, 0, z)))
        solids.append(f"#{len(model.lines) - 2}")
    shape = model.add(f"IFCSHAPEREPRESENTATION({model.context},'Body','SweptSolid',({','.join(solids)}))")
    slab = model.layered("Deck", LAYERS, body=model.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))"))
    model.opening(slab, HOLE)
    model.lines[-4] = model.lines[-4].replace("'Body'", "'Reference'")
    plan = plan_of(model)
    assert (plan.region.equals(shapely.Polygon(NOTCHED, [HOLE])), plan.thickness_mm, plan.notices) == (True, 200, ())
