"""Names that say more about a layup than its thicknesses."""

import pytest

from tests.ifc.models import RECTANGLE, Building, analyze, codes, panels
from tests.ifc.test_layups import one
from tests.ifc.test_openings import SPANNING, outcome

FIVE = (40, 20, 20, 20, 40)
FORMS = ([("CLT", 140)], [("Spruce C24", size) for size in FIVE])


def deck(name, layers):
    model = Building()
    model.element("Deck", of_type=model.type(name, model.layer_set(layers)), body=model.body(140))
    return model


@pytest.mark.parametrize("layers", FORMS)
@pytest.mark.parametrize(
    "words",
    [
        "(90/0/90/0/90)",
        "90°-0°-90°-0°-90°",
        "TLTLT",
        "Q-L-Q-L-Q",
        "DQ",
        "TT",
        "C5s",
        "Decklage quer",
        "outer plies across",
    ],
)
def test_outer_plies_named_as_across_are_doubted_in_a_slab_but_not_in_a_wall(call, words, layers):
    name = f"CLT 40-20-20-20-40, {words}"
    assert "OUTER_PLIES_IN_DOUBT" in codes(one(call, name, layers))
    wall = one(call, name, layers, entity="IFCWALL")
    assert "OUTER_PLIES_IN_DOUBT" not in codes(wall)
    assert "vertically" in wall["grain"]


@pytest.mark.parametrize(
    "words", ["(0/90/0/90/0)", "LTLTL", "DL", "L5s", "Timber LLC", "REI 90/90/90", "Querlagen C24"]
)
def test_words_that_agree_or_say_nothing_raise_no_doubt(call, words):
    panel = one(call, f"CLT 40-20-20-20-40 {words}", FORMS[0])
    assert panel["notation"] == "40l-20w-20l-20w-40l"
    assert "OUTER_PLIES_IN_DOUBT" not in codes(panel)


def test_outer_plies_in_doubt_pass_only_once_they_are_turned(call):
    model = deck("CLT 40-20-20-20-40 DQ", FORMS[0])
    assert outcome(call, model) == ("INCOMPLETE", ["model_layup"])
    short_way = SPANNING | {"edge_supports": [{"edge": "EDGE_Y_MIN"}, {"edge": "EDGE_Y_MAX"}]}
    checks = [{"element": "Deck", "orientation_deg": 90, "slab": short_way}]
    assert analyze(call, model, slab_checks=checks)["slab_results"][0]["check"]["assessment"]["passes"]


@pytest.mark.parametrize("layers", FORMS)
@pytest.mark.parametrize("words", ["(0/0/90/0/0)", "LLTLL", "L-T-T-T-L", "(0/45/90/-45/0)"])
def test_listed_directions_that_do_not_alternate_leave_it_unresolved(call, words, layers):
    panel = one(call, f"CLT 40-20-20-20-40 {words}", layers)
    assert panel["notation"] == ""
    assert "ply directions" in panel["reason"]


@pytest.mark.parametrize(("axes", "notation"), [("XXYXX", ""), ("XYXYX", "40l-20w-20l-20w-40l")])
def test_plies_named_by_axis_must_alternate(call, axes, notation):
    layers = [(f"Spruce {axis}", size) for axis, size in zip(axes, FIVE, strict=True)]
    assert one(call, "CLT", layers)["notation"] == notation


def test_a_low_class_beside_a_product_bars_the_pass(call):
    assert outcome(call, deck("KLH 140 5s TL C16", FORMS[0])) == ("INCOMPLETE", ["model_layup"])
    assert "MATERIAL_IN_DOUBT" not in codes(one(call, "KLH 140 5s TL C24", FORMS[0]))


@pytest.mark.parametrize(
    ("name", "cross", "passes"),
    [
        ("BSP 140, Querlagen C16", "C24 quer", False),
        ("BSP 140, Querlagen C16", "C16 quer", True),
        ("BSP 140", "C24 quer mit Lücken 60 mm", False),
        ("CLT 140", "C24 90° gap 60 mm", False),
        ("CLT 140 with air gaps", "C24 90°", False),
        ("KLH 140 5s TL, spaced boards", "Spruce 90°", False),
        ("CLT 140 without gaps", "C24 quer, lückenlos", True),
        ("CLT 140 + air gap 50", "C24 90°", True),
    ],
)
def test_gaps_or_a_low_class_that_only_a_name_gives_bar_the_pass(call, name, cross, passes):
    layers = [(cross if index % 2 else "C24 0°", size) for index, size in enumerate(FIVE)]
    assert outcome(call, deck(name, layers)) == (("PASSES", []) if passes else ("INCOMPLETE", ["model_layup"]))


@pytest.mark.parametrize("words", ["Decklage horizontal", "horizontal outer layers", "Decklagen waagerecht"])
def test_outer_plies_named_as_horizontal_are_doubted_in_a_wall_until_it_is_oriented(call, words):
    name = f"CLT 40-20-20-20-40, {words}"
    assert "OUTER_PLIES_IN_DOUBT" in codes(one(call, name, FORMS[0], entity="IFCWALL"))
    assert "OUTER_PLIES_IN_DOUBT" not in codes(one(call, name, FORMS[0]))
    model = Building()
    model.layered(name, FORMS[0], entity="IFCWALL")
    (wall,) = analyze(call, model, mappings=[{"name": name, "orientation_deg": 0}])["schedule"]["panel_types"]
    assert "OUTER_PLIES_IN_DOUBT" not in codes(wall)
    assert "horizontally" in wall["grain"]


def test_the_first_of_an_even_number_of_plies_is_no_thickness(call):
    assert "NAME_CONTRADICTS_LAYERS" not in codes(one(call, "CLT 40-20-20-40", [("CLT", 120)]))
    assert "NAME_CONTRADICTS_LAYERS" in codes(one(call, "CLT 140 40-20-20-40", [("CLT", 120)]))


@pytest.mark.parametrize(("x", "y", "angle", "noticed"), [(-1, 1, 45, True), (-1, -1, 45, False), (-1, 1, 90, False)])
def test_diagonal_plies_in_a_mirrored_body_get_a_notice(call, x, y, angle, noticed):
    model = Building()
    up, along, across = (model.add(f"IFCDIRECTION(({way}))") for way in ("0.,0.,1.", f"{x}.,0.,0.", f"0.,{y}.,0."))
    item = model.add(f"IFCEXTRUDEDAREASOLID({model.profile(RECTANGLE)},{model.axes()},{up},90.)")
    shape = model.add(f"IFCSHAPEREPRESENTATION({model.context},'Body','SweptSolid',({item}))")
    source = model.add(f"IFCREPRESENTATIONMAP({model.axes()},{shape})")
    target = model.add(f"IFCCARTESIANTRANSFORMATIONOPERATOR3D({along},{across},{model.point((0, 0, 0))},$,$)")
    item = model.add(f"IFCMAPPEDITEM({source},{target})")
    shape = model.add(f"IFCSHAPEREPRESENTATION({model.context},'Body','MappedRepresentation',({item}))")
    layers = [(f"C24 {each}°", 30) for each in (0, angle, 0)]
    model.layered("CLT", layers, body=model.add(f"IFCPRODUCTDEFINITIONSHAPE($,$,({shape}))"))
    (panel,) = panels(analyze(call, model))
    assert ("BODY_MIRRORED" in codes(panel)) == noticed
