"""Whatever the model cuts out of a slab is in the checked plan, or the slab does not pass."""

import math
import random

import ifcopenshell
import ifcopenshell.util.element
import pytest
import shapely

from crosslam.exchange.ifc.model import open_model
from crosslam.exchange.ifc.outline import slab_plan
from crosslam.exchange.ifc.request import Options
from crosslam.exchange.ifc.schedule import make_schedule
from crosslam.exchange.ifc.step import read_step
from crosslam.fe.arrays import silent
from tests.ifc.models import RECTANGLE, Building, analyze, panels, plies, refs
from tests.ifc.test_slabs import HOLE, LAYERS, LAYUP, NOTCHED, checked, deflection, plan_of, polygon, turned

PERMANENT = {"action": {"category": "ACTION_CATEGORY_PERMANENT"}, "load_case": {"area_load_kn_m2": 1}}
SPANNING = {
    "support_width_mm": 100,
    "edge_supports": [{"edge": "EDGE_X_MIN"}, {"edge": "EDGE_X_MAX"}],
    "loads": [PERMANENT],
}


def box(x0, y0, x1, y1):
    return (x0, y0), (x1, y0), (x1, y1), (x0, y1)


def deck(**more):
    model = Building()
    return model, model.layered("Deck", LAYERS, body=model.body(140), **more)


def solids(model, *items):
    """A body of several solids, each given by its depth, outline, voids and level."""
    made = []
    for depth, outline, voids, z in items:
        model.body(depth, outline, voids, model.axes((0, 0, z)))
        made.append(f"#{len(model.lines) - 2}")
    shape = model.add(f"IFCSHAPEREPRESENTATION({model.context},'Body','SweptSolid',{refs(made)})")
    return model.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))")


def tessellated(model, depth, outline, voids=()):
    plan = shapely.Polygon(outline, voids)
    faces = []
    for triangle in shapely.constrained_delaunay_triangles(plan).geoms:
        ring = shapely.orient_polygons(triangle).exterior.coords[:3]
        faces += [[(*p, depth) for p in ring], [(*p, 0) for p in ring[::-1]]]
    plan = shapely.orient_polygons(plan)
    for ring in (plan.exterior, *plan.interiors):
        for a, b in zip(ring.coords[:-1], ring.coords[1:], strict=True):
            faces += [[(*a, 0), (*b, 0), (*b, depth)], [(*a, 0), (*b, depth), (*a, depth)]]
    points = list(dict.fromkeys(point for face in faces for point in face))
    listed = model.add(f"IFCCARTESIANPOINTLIST3D({refs(refs(map(model.length, point)) for point in points)})")
    indices = refs(refs(str(points.index(point) + 1) for point in face) for face in faces)
    item = model.add(f"IFCTRIANGULATEDFACESET({listed},$,.T.,{indices},$)")
    shape = model.add(f"IFCSHAPEREPRESENTATION({model.context},'Body','Tessellation',({item}))")
    return model.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))")


def for_reference(model):
    """Makes the last opening one that a viewer does not cut."""
    model.lines[-4] = model.lines[-4].replace("'Body'", "'Reference'")


def in_parts(model, layers, name="Deck", definition=None, entity="IFCSLAB", body="$"):
    """Layers run from the top, and may have an outline. The parts are listed in another order."""
    parts, z = [], 0
    for material, depth, *outline in layers[::-1]:
        solid = model.body(depth, *outline, position=model.axes((0, 0, z)))
        parts.append(model.element(name, model.material(material), entity="IFCBUILDINGELEMENTPART", body=solid))
        z += depth
    whole = model.element(name, definition, entity=entity, body=body)
    model.aggregate(whole, parts[1::2] + parts[::2])
    return whole, parts[::-1]


def outcome(call, model, slab=SPANNING):
    """The verdict, and what bars a pass."""
    assessment = checked(call, model, slab, orientation_deg=0)["check"]["assessment"]
    barred = [item["name"] for item in assessment["not_checked"] if item["required"]]
    return assessment["verdict"].removeprefix("DESIGN_VERDICT_"), barred


def barred(model):
    return [item.name for item in plan_of(model).not_checked]


def same(region, outline, *holes):
    return region.symmetric_difference(shapely.Polygon(outline, holes)).area < 100


def test_an_opening_above_a_sloping_slab_bars_the_pass_and_the_model_says_so(call):
    for z, expected in ((-300, ("PASSES", [])), (400, ("INCOMPLETE", ["model_openings"]))):
        model = Building()
        tilted = model.axes(axis=(0, -math.sin(math.radians(2)), math.cos(math.radians(2))))
        model.opening(model.layered("Deck", LAYERS, body=model.body(140, position=tilted)), HOLE, z=z)
        assert outcome(call, model) == expected
    annotated = ifcopenshell.file.from_string(call.files["annotated.ifc"].decode())
    sets = ifcopenshell.util.element.get_psets(annotated.by_type("IfcSlab")[0])
    check = sets["Crosslam_SlabCheck"]
    assert (check["verdict"], check["convention"]) == ("incomplete", "net_section")
    assert "cuts nothing out of the slab's depth" in check["barred_by"]
    assert sets["Crosslam_Panel"]["convention"] == "laminate_theory"
    assert "UNGLUED_EDGES" in sets["Crosslam_Panel"]["notices"]


def test_a_slab_with_a_lost_opening_can_still_fail(call):
    model, slab = deck()
    model.opening(slab, HOLE, z=400)
    heavy = SPANNING | {"loads": [PERMANENT | {"load_case": {"area_load_kn_m2": 20}}]}
    assert outcome(call, model, heavy) == ("FAILS", ["model_openings"])


@pytest.mark.parametrize(
    ("outline", "depth", "z"),
    [
        (HOLE, 200, 140),  # stands on the top face
        (HOLE, 200, -200),
        (HOLE, 0.3, 139.9),
        (box(5000, 600, 5800, 1200), 1000, -100),
        (box(2000, -300, 2000.6, 2100), 1000, -100),
        (box(4000, 600, 4800, 1200), 1000, -100),  # borders on the edge
        (box(800, 600, 801.2, 601.8), 1000, -100),  # metres taken for millimetres
    ],
)
def test_an_opening_that_leaves_no_hole_in_the_plan_bars_the_pass(outline, depth, z):
    model, slab = deck()
    model.opening(slab, outline, depth, z)
    assert barred(model) == ["model_openings"]


def test_openings_that_overlap_or_take_off_an_end_are_all_accounted_for():
    model, slab = deck()
    for outline in (HOLE, HOLE, box(900, 700, 1000, 800), box(3500, -100, 4100, 2500), box(3700, 100, 3800, 200)):
        model.opening(slab, outline)
    assert same(plan_of(model).region, box(0, 0, 3500, 2400), HOLE)
    assert barred(model) == []


@pytest.mark.parametrize("already_cut", [False, True])
@pytest.mark.parametrize("reference", [False, True])
def test_an_opening_of_a_tessellated_body_is_cut_once(already_cut, reference):
    model = Building(unit="m")
    body = tessellated(model, 140, NOTCHED, [HOLE]) if already_cut else tessellated(model, 140, RECTANGLE)
    slab = model.layered("Deck", LAYERS, body=body)
    for outline in (HOLE, box(3000, 1800, 4000, 2400)):
        model.opening(slab, outline)
        if reference:
            for_reference(model)
    plan = plan_of(model)
    assert (same(plan.region, NOTCHED, HOLE), plan.not_checked, plan.recesses, plan.seams) == (True, (), (), ())


@pytest.mark.parametrize("reference", [False, True])
def test_a_hollow_that_reaches_neither_face_is_a_recess(reference):
    model, slab = deck()
    model.opening(slab, box(800, 600, 1600, 700), depth=60, z=40)
    if reference:
        for_reference(model)
    plan = plan_of(model)
    assert (same(plan.region, RECTANGLE, box(800, 600, 1600, 700)), len(plan.recesses)) == (True, 1)


def test_a_hole_in_an_inner_solid_is_a_recess():
    model, hole = Building(), box(800, 600, 1600, 700)
    body = solids(model, (40, RECTANGLE, (), 0), (60, RECTANGLE, [hole], 40), (40, RECTANGLE, (), 100))
    model.layered("Deck", LAYERS, body=body)
    assert same(plan_of(model).region, RECTANGLE, hole)


def test_solids_with_a_space_between_them_are_no_plate(call):
    model = Building()
    model.layered("Deck", LAYERS, body=solids(model, (40, RECTANGLE, (), 0), (40, RECTANGLE, (), 100)))
    assert "not a flat plate" in checked(call, model)["error"]["message"]


def test_an_opening_whose_relation_is_broken_bars_the_pass():
    model, slab = deck()
    model.opening(slab, HOLE)
    model.lines[-1] = model.lines[-1].replace("IFCRELVOIDSELEMENT(", "IFCRELVOIDSELEMENT((@@")
    assert barred(model) == ["model_openings"]


def test_a_bounding_box_is_no_body(call):
    model, _ = deck()
    content = model.content().replace(b"'Body','SweptSolid'", b"'Box','SweptSolid'")
    assert "has no body" in checked(call, content)["error"]["message"]


def test_an_opening_without_a_body_is_refused_wherever_it_hangs(call):
    model = Building()
    _, parts = in_parts(model, LAYERS)
    opening = model.rooted("IFCOPENINGELEMENT", "Stair", f"$,{model.placement},$,$,.OPENING.")
    model.rooted("IFCRELVOIDSELEMENT", "", f"{parts[2]},{opening}")
    assert "has no body for its opening" in checked(call, model)["error"]["message"]


@pytest.mark.parametrize("entity", ["IFCROOF", "IFCELEMENTASSEMBLY"])
def test_the_openings_of_a_whole_reach_the_slab_that_they_lie_over(entity):
    for z, holes, expected in ((-100, [HOLE], []), (400, [], ["model_openings"])):
        model, slab = deck()
        whole = model.element("Whole", entity=entity)
        if entity == "IFCELEMENTASSEMBLY":
            model.lines[-1] = model.lines[-1].replace(",.NOTDEFINED.", ",$,.NOTDEFINED.")
        model.opening(whole, HOLE, z=z)
        model.opening(whole, box(5000, 600, 5800, 1200))
        model.aggregate(whole, [slab])
        assert (same(plan_of(model).region, RECTANGLE, *holes), barred(model)) == (True, expected)


@pytest.mark.parametrize("own_body", [False, True])
@pytest.mark.parametrize("owner", ["whole", "parts", "one part"])
def test_the_openings_of_a_slab_in_parts(owner, own_body):
    model, hole = Building(), box(800, 600, 1600, 900)
    whole, parts = in_parts(model, LAYERS, body=model.body(140) if own_body else "$")
    for element in {"whole": [whole], "parts": parts, "one part": parts[2:3]}[owner]:
        model.opening(element, hole)
    assert (same(plan_of(model).region, RECTANGLE, hole), barred(model)) == (True, [])


@pytest.mark.parametrize("listed", [None, "layers", "one material"])
def test_a_slab_of_layer_parts_is_read_and_checked_like_one_solid(call, listed):
    model = Building(unit="m")
    layers = [("Screed", 60, box(100, 100, 3900, 2300)), *LAYERS]
    definitions = {"layers": model.layer_set([("Screed", 60), *LAYERS]), "one material": model.material("CLT")}
    in_parts(model, layers, definition=definitions.get(listed))
    response = analyze(call, model, slab_checks=[{"element": "Deck", "slab": SPANNING}])
    (panel,), (result,) = panels(response), response["slab_results"]
    assert (panel["ifc_class"], panel["notation"], response["other_count"]) == ("IfcSlab", "40l-20w-30l-20w-30l", 0)
    assert result["check"]["assessment"]["verdict"] == "DESIGN_VERDICT_PASSES"
    assert deflection(result["check"]) == pytest.approx(deflection(checked(call, deck()[0], SPANNING)["check"]))


def test_a_slab_whose_panel_is_one_of_its_parts_is_checked_on_that(call):
    model = Building()
    in_parts(model, [("Screed", 60), ("CLT 40-20-30-20-30", 140)])
    assert outcome(call, model) == ("PASSES", [])
    imposed = {"action": {"category": "ACTION_CATEGORY_RESIDENTIAL"}, "load_case": {"area_load_kn_m2": 1}}
    assert outcome(call, model, SPANNING | {"loads": [imposed]}) == ("INCOMPLETE", ["model_finishes"])


def test_parts_that_contradict_the_layers_leave_the_panel_unresolved(call):
    model = Building()
    in_parts(model, plies(30, 40, 30), definition=model.layer_set(plies(40, 20, 40)))
    assert "different plies" in panels(analyze(call, model))[0]["reason"]


@pytest.mark.parametrize(
    ("outline", "expected"),
    [
        (box(-100, -100, 4100, 60), ("PASSES", [])),  # a rebate for a spline
        (box(1800, 1000, 2100, 1300), ("PASSES", [])),
        ((2000, 1000, 40), ("PASSES", [])),  # a pocket for a lifting anchor
        (box(-100, -100, 120, 2500), ("INCOMPLETE", ["model_recesses"])),  # a notch along a support
    ],
)
def test_a_recess_may_pass_unless_it_is_a_notch_at_a_support(call, outline, expected):
    model, slab = deck()
    model.opening(slab, outline, z=110)
    assert outcome(call, model) == expected


def test_the_load_on_a_recess_is_not_lost(call):
    model, slab = deck()
    model.opening(slab, box(-100, -100, 4100, 110), z=110)
    point = PERMANENT | {"load_case": {"point_loads": [{"x_mm": 2000, "y_mm": 10, "load_kn": 1}]}}
    assert outcome(call, model, SPANNING | {"loads": [point]}) == ("INCOMPLETE", ["model_recesses"])

    def loaded(load):
        return SPANNING | {"exclude_self_weight": True, "loads": [PERMANENT | {"load_case": {"area_load_kn_m2": load}}]}

    # The rebate takes 4.6 % of the load, so a utilisation of 0.98 without that is above 1 with it.
    unit = max(item["utilisation"] for item in checked(call, model, loaded(1))["check"]["assessment"]["checks"])
    assert outcome(call, model, loaded(0.98 / unit)) == ("INCOMPLETE", ["model_recesses"])


def test_a_chamfer_does_not_shorten_the_span():
    model, slab = deck()
    model.opening(slab, box(-100, -100, 5, 2500), z=135)
    plan = plan_of(model)
    assert (same(plan.region, RECTANGLE), plan.recesses, plan.not_checked) == (True, (), ())


def test_solids_side_by_side_pass_only_if_a_hinge_between_them_would(call):
    def halves(*outlines):
        model = Building()
        model.layered("Deck", LAYERS, body=solids(model, *((140, outline, (), 0) for outline in outlines)))
        return model

    assert outcome(call, halves(box(0, 0, 4000, 1200), box(0, 1200, 4000, 2400))) == ("PASSES", [])
    across = halves(box(0, 0, 2000, 2400), box(2000, 0, 4000, 2400))
    assert outcome(call, across) == ("INCOMPLETE", ["model_joints"])
    joint = polygon([(2000, 0), (2000, 2400)]) | {"rotational_stiffness_knm_m_rad": 1e5}
    assert outcome(call, across, SPANNING | {"joints": [joint]}) == ("PASSES", [])


@pytest.mark.parametrize(
    ("name", "layers"),
    [
        ("CLT 30-30-20-30-30", LAYERS),
        ("CLT 40-20-20-20-40 grade V3", [("CLT", 140)]),
        ("Deck 40-20-20-20-40", [("Glue Laminated Timber", 140)]),
    ],
)
def test_a_layup_in_doubt_passes_only_once_a_mapping_confirms_it(call, name, layers):
    model = Building()
    model.element("Deck", of_type=model.type(name, model.layer_set(layers)), body=model.body(140))
    assert outcome(call, model) == ("INCOMPLETE", ["model_layup"])
    request = {"mappings": [{"name": "Deck", "layup": LAYUP}], "slab_checks": [{"element": "Deck", "slab": SPANNING}]}
    assert analyze(call, model, **request)["slab_results"][0]["check"]["assessment"]["passes"]


@pytest.mark.parametrize("seed", range(40))
def test_any_opening_is_in_the_plan_or_bars_the_pass(seed):
    """On a turned slab in survey coordinates. The expected plan is plane geometry on the figures that were drawn."""
    draw = random.Random(seed)
    model = Building(unit=draw.choice(["mm", "m", "ft"]), storey_at=(2.6e9, 1.2e9, 0), storey_turn=draw.uniform(0, 360))
    slab = model.layered("Deck", LAYERS, body=model.body(140))
    expected, lost = shapely.Polygon(RECTANGLE), False
    for x in (600, 1900, 3200):
        outline = turned(box(0, 0, draw.uniform(20, 350), draw.uniform(20, 350)), draw.uniform(0, 90), (x, 900))
        z, depth = draw.choice([(-100, 400), (0, 140), (100, 200), (-50, 80), (40, 50), (150, 200)])
        model.opening(slab, outline, depth, z)
        if draw.random() < 0.4:
            for_reference(model)
        if z > 140:
            lost = True
        else:
            expected -= shapely.Polygon(outline)
    plan = plan_of(model)
    assert plan.region.symmetric_difference(expected).area < 300
    assert (bool(plan.not_checked), plan.seams) == (lost, ())


def test_an_opening_in_the_corner_that_an_outline_lacks_is_beside_the_slab():
    model = Building()
    model.opening(model.layered("Deck", LAYERS, body=model.body(140, NOTCHED)), box(3050, 1850, 3200, 1950))
    assert barred(model) == ["model_openings"]


def test_a_recess_in_a_finish_and_a_fastener_leave_the_panel_whole():
    model = Building()
    whole, parts = in_parts(model, [("Screed", 60), *LAYERS])
    model.opening(parts[0], HOLE, z=150)
    screw = model.body(300, box(500, 500, 510, 510), position=model.axes((0, 0, -100)))
    model.aggregate(whole, [model.element("Screw", entity="IFCDISCRETEACCESSORY", body=screw)])
    opened = open_model(read_step(model.content()))
    (row,) = make_schedule(opened, Options(), silent).rows
    plan = slab_plan(opened, row.element.entity, row.element.parts, 140)
    assert (same(plan.region, RECTANGLE), plan.not_checked, plan.recesses) == (True, (), ())


def clipped(at, normal):
    model = Building()
    model.body(140)
    solid = f"#{len(model.lines) - 2}"
    plane = model.add(f"IFCPLANE({model.axes(at, 90, normal)})")
    item = model.add(f"IFCBOOLEANCLIPPINGRESULT(.DIFFERENCE.,{solid},{model.add(f'IFCHALFSPACESOLID({plane},.F.)')})")
    shape = model.add(f"IFCSHAPEREPRESENTATION({model.context},'Body','Clipping',({item}))")
    model.layered("Deck", LAYERS, body=model.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))"))
    return model


def test_clippings_shape_the_plan(call):
    assert same(plan_of(clipped((3500, 0, 0), (1, 0, 0))).region, box(0, 0, 3500, 2400))
    assert outcome(call, clipped((4000, 0, 30), (1, 0, 1))) == ("INCOMPLETE", ["model_recesses"])
    assert "not a flat plate" in checked(call, clipped((4000, 0, 100), (0.02, 0, 1)))["error"]["message"]


def test_a_projection_bars_the_pass():
    model, slab = deck()
    body = model.body(140, box(4000, 0, 5000, 2400))
    added = model.rooted("IFCPROJECTIONELEMENT", "Balcony", f"$,{model.placement},{body},$,$")
    model.rooted("IFCRELPROJECTSELEMENT", "", f"{slab},{added}")
    assert barred(model) == ["model_projections"]


@pytest.mark.parametrize("turn", [0, 180])
def test_the_parts_of_a_wall_are_listed_from_its_top_face(call, turn):
    model, parts, y = Building(), [], 0
    for material, depth in plies(40, 30, 20):
        body = model.body(2800, box(0, y, 4000, y + depth))
        parts.append(model.element("", model.material(material), entity="IFCBUILDINGELEMENTPART", body=body))
        y += depth
    model.aggregate(model.element("Wall", entity="IFCWALL", axes=model.axes(turn=turn)), parts)
    assert panels(analyze(call, model))[0]["notation"] == ("20l-30w-40l" if turn else "40l-30w-20l")


@pytest.mark.parametrize("seed", range(2))
def test_export_noise_and_a_turned_placement_give_the_result_of_the_clean_slab(call, clean, seed):
    draw = random.Random(seed)

    def noisy(ring):
        """With a further corner halfway along each side."""
        dense = shapely.get_coordinates(shapely.segmentize(shapely.LinearRing(ring), 2000))[:-1].tolist()
        return tuple((x + draw.uniform(-1, 1), y + draw.uniform(-1, 1)) for x, y in dense)

    model = Building(unit="m", storey_at=(2.6e9, 1.2e9, 3000), storey_turn=draw.uniform(0, 360))
    outline, hole = noisy(RECTANGLE), noisy(HOLE)
    body = tessellated(model, 140, outline, [hole]) if seed % 2 else model.body(140, outline, [hole])
    model.layered("Deck", LAYERS, body=body)
    check = checked(call, model, SPANNING | {"mesh": {"snap_tolerance_mm": 4}})["check"]
    assert check["assessment"]["passes"]
    applied = {item["field"]: item for item in check["applied_inputs"]}
    assert applied["openings[0]"]["applied_area_m2"] == pytest.approx(0.8 * 0.6, rel=0.01)
    assert deflection(check) == pytest.approx(deflection(clean), rel=0.01)
    for one, other in zip(check["assessment"]["checks"], clean["assessment"]["checks"], strict=True):
        assert one["utilisation"] == pytest.approx(other["utilisation"], rel=0.05, abs=0.005), one["name"]


@pytest.fixture(scope="module")
def clean(call):
    plan = {"polygon": polygon(RECTANGLE), "openings": [{"polygon": polygon(HOLE)}]}
    return call("slabs:check", {"layup": LAYUP, "slab": SPANNING | plan})
