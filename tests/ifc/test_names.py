"""Identifiers, words and figures in names, and sources that contradict each other."""

import pytest

from crosslam.exchange.ifc.names import Sort, read_grain, read_material, read_name
from tests.ifc.models import RECTANGLE, Building, analyze, codes, panels, plies
from tests.ifc.test_layups import GLULAM, one, source
from tests.ifc.test_openings import tessellated

IDS = ("0SampleSampleSampleAAx", "0SampleSampleSampleAAX")


@pytest.mark.parametrize("named_by_id", [False, True])
def test_global_ids_that_differ_in_case_are_two(call, named_by_id):
    model = Building()
    for guid in IDS:
        model.layered(guid if named_by_id else "Deck", [("CLT", 100)], guid=guid)
    layups = ("40l-20w-40l", "30l-40w-30l")
    mappings = [{"name": guid, "layup": {"notation": layup}} for guid, layup in zip(IDS, layups, strict=True)]
    assert tuple(panel["notation"] for panel in panels(analyze(call, model, mappings=mappings))) == layups
    assert [panel["notation"] for panel in panels(analyze(call, model, mappings=mappings[1:]))] == ["", layups[1]]


@pytest.mark.parametrize(
    "entity",
    ["IFCMEMBER", "IFCBEAM", "IFCCOLUMN", "IFCRAMPFLIGHT", "IFCFOOTING", "IFCBUILDINGELEMENTPART", "IFCRAILING"],
)
@pytest.mark.parametrize("where", ["material", "layers", "type", "profile"])
def test_clt_on_other_classes_is_counted(call, entity, where):
    model = Building()
    clt = model.material("CLT 40-20-40")
    if where == "type":
        made = model.element("A", of_type=model.type("B", clt), entity=entity)
    elif where == "profile":
        profile = model.add(f"IFCMATERIALPROFILE($,$,{clt},{model.profile(RECTANGLE)},$,$)")
        made = model.element("A", model.add(f"IFCMATERIALPROFILESET($,$,({profile}),$)"), entity=entity)
    else:
        made = model.element("A", clt if where == "material" else model.layer_set([("CLT", 100)]), entity=entity)
    model.element("Screw for CLT", model.material("Steel"), entity="IFCDISCRETEACCESSORY")
    (notice,) = [notice for notice in analyze(call, model)["notices"] if notice["code"] == "CLASS_NOT_ANALYSED"]
    assert f": 1 {entity.lower()}." in notice["message"].lower()
    assert model.guid(made) in notice["message"]


@pytest.mark.parametrize(
    "name",
    [
        *("Massivtreppe Podest", "Massivträger", "Massivtragwerk", "Klatrevegg", "Bsp. Decke", "Biomass timber store"),
        *("Massivholzparkett", "Cross lamp", "Exlam", "Kl. Treppe"),
    ],
)
def test_a_word_inside_another_is_not_mass_timber(name):
    assert read_name(name).sort is Sort.UNKNOWN


@pytest.mark.parametrize(
    "name",
    [
        *("Massivtre", "Massivtredekke", "Massivträbjälklag", "Massivtræ", "KL-trä", "KL-trävägg", "Massivholzdecke"),
        *("Brettsperrholzwand", "BSP 160", "CrossLam", "Cross-laminated timber", "X-Lam", "Bois lamellé-croisé"),
        *("Madera contralaminada", "Kruislaaghout", "Korslimmat trä", "Dowel laminated deck", "Dübelholz"),
    ],
)
def test_mass_timber_is_known_in_each_language(name):
    assert read_name(name).sort >= Sort.MASS_TIMBER


@pytest.mark.parametrize(
    ("name", "sort", "angle"),
    [
        ("Spruce, lacquered", Sort.WOOD, None),
        ("Oak (Quercus)", Sort.WOOD, None),
        ("Fichte Faserrichtung quer", Sort.WOOD, 90),
        ("Spruce, fibre direction 90°", Sort.WOOD, 90),
        ("Cross lamella", Sort.WOOD, 90),
        ("Spruce, cross section 40", Sort.WOOD, None),
        ("Plumber's void", Sort.UNKNOWN, None),
        ("BSP luftdicht", Sort.CLT, None),
        ("CLT decking", Sort.CLT, None),
        ("CLT with plasterboard", Sort.CLT, None),
        ("CLT insulation", Sort.OTHER, None),
        ("Insulation for CLT", Sort.OTHER, None),
        ("Holzfaser", Sort.OTHER, None),
    ],
)
def test_the_words_of_materials(name, sort, angle):
    grain = read_grain(name)
    assert (read_material(name).sort, grain and grain.angle_deg) == (sort, angle)


DOUBLED = "40l-40l-20w-40l-20w-40l-40l"


@pytest.mark.parametrize("layered", [False, True])
@pytest.mark.parametrize(
    ("figures", "expected"),
    [
        ("40+40/20/40/20/40+40", DOUBLED),
        ("40+40-20-40-20-40+40", DOUBLED),
        ("(40+40)/20/40/20/(40+40)", DOUBLED),
        ("(40-40)-20-40-20-(40-40)", DOUBLED),
        ("2x40-20-40-20-2x40", DOUBLED),
        ("40×2/20/40/20/40×2", DOUBLED),
        ("40-40/20/40/20/40-40", ""),
        ("40+40/20/40/20/40/40", ""),
        ("40-40-20-40-20-40-40", ""),
        ("40+40+20+40+20+40+40", ""),
        ("doubled outer layers", ""),
    ],
)
def test_doubled_plies_are_read_or_left_unresolved(call, figures, expected, layered):
    layers = [("CLT", size) for size in ((40, 40, 20, 40, 20, 40, 40) if layered else (240,))]
    assert one(call, f"CLT 240 {figures}", layers)["notation"] == expected


def test_a_doubled_cross_layer_and_a_topping_after_a_plus(call):
    assert one(call, "CLT 40/20+20/40", [("CLT", 120)])["notation"] == "40l-20w-20w-40l"
    assert one(call, "CLT 40/20/40+30+30", [("CLT", 160)])["notation"] == ""


@pytest.mark.parametrize("mesh", [False, True])
def test_the_body_counts_before_a_quantity_that_contradicts_it(call, mesh):
    model = Building()
    body = tessellated(model, 160, RECTANGLE) if mesh else model.body(160)
    model.quantities(model.element("Deck", model.material("CLT"), body=body), [model.width(200)])
    (panel,) = panels(analyze(call, model, mappings=[{"name": "Deck", "layup": {"product": "KLH 200 5s TL"}}]))
    assert (source(panel), panel["thickness_mm"]) == ("unresolved", 160)
    assert "THICKNESS_CONTRADICTED" in codes(panel)


@pytest.mark.parametrize(
    ("body", "width", "contradicted"), [(160, 160, False), (100, 100, False), (120, 160, True), (160, 200, True)]
)
def test_layers_are_compared_with_the_body_and_the_quantities(call, body, width, contradicted):
    model = Building(unit="ft")
    slab = model.layered("Deck", [("Screed", 60), *plies(40, 20, 40)], body=model.body(body))
    model.quantities(slab, [model.width(width)])
    assert ("THICKNESS_CONTRADICTED" in codes(panels(analyze(call, model))[0])) == contradicted


@pytest.mark.parametrize(
    ("name", "material"),
    [
        *(("Decke Brettstapel 180", "Holz"), ("NLT deck", "Timber"), ("Dowel-laminated floor", "Spruce")),
        *(("Nail laminated timber", "Timber"), ("Glulam deck 60-60-60", "Timber"), ("BSH-Decke", "Fichte")),
        *(("Floor", "Dübelholz"), ("Floor", GLULAM), ("DLT 180", "Timber"), ("Brettstapel 60-60-60", "Holz")),
    ],
)
def test_floors_without_cross_layers_get_no_clt(call, name, material):
    panel = one(call, name, [(material, 180)])
    assert (source(panel), panel["candidates"]) == ("unresolved", [])
    assert "cross layers" in panel["reason"]


def test_a_mark_that_may_be_a_weak_class_is_not_passed_over(call):
    assert "MATERIAL_IN_DOUBT" in codes(one(call, "CLT 40-20-40 C16", [("CLT", 100)]))
    assert "MATERIAL_IN_DOUBT" not in codes(
        one(call, "CLT 40-20-40 C16", [("CLT", 100)], {"material": {"name": "C16"}})
    )


@pytest.mark.parametrize(("second", "notation"), [(None, "40l-20w-40l"), (plies(30, 40, 30), "")])
def test_a_second_material_definition_does_not_replace_the_first(call, second, notation):
    model = Building()
    slab = model.layered("Deck", plies(40, 20, 40))
    model.associate(model.layer_set(second) if second else model.material("Default"), slab)
    assert panels(analyze(call, model))[0]["notation"] == notation
