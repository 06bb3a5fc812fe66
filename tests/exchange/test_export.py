import csv
import io
import re

import numpy as np
import pytest

from crosslam.wire.errors import ApiError
from tests.exchange.panels import ANGLES, HOSTILE, SKEW, THICKNESSES, peer_abd
from tests.mechanics.layups import NET, codes, stack

FORMATS = ("CSV", "RFEM", "ABAQUS", "CALCULIX")
GIVEN = {
    "thickness_mm": 100,
    "membrane_kn_m": {"c11": 6e5, "c22": 4e5, "c66": 6e4},
    "bending_knm": {"c11": 700, "c22": 200, "c66": 50},
    "shear_kn_m": {"xz": 8000, "yz": 4500},
}


@pytest.fixture
def export(call):
    return lambda form, **request: call("layups:export", {"format": f"EXPORT_FORMAT_{form}", **request})


def rows(answer):
    return list(csv.reader(io.StringIO(answer["content"], newline="")))


def rfem(answer):
    return np.array([row[2:] for row in rows(answer)[1:]], float)


def cards(answer):
    """Each keyword line with the numbers below it."""
    found = []
    for line in answer["content"].splitlines():
        if re.match(r"\*\w", line):
            found.append((line, []))
        elif not line.startswith("**"):
            found[-1][1].append(line.split(","))
    return found


def test_rfem_terms_are_those_that_stora_enso_publishes_for_it(export):
    """Stora Enso, Stiffness matrix for CLT (2015), 100 L5s: D11 to D88, second-hand."""
    factors = {"convention": NET, "twist_factor": 0.65, "in_plane_shear_factor": 0.7}
    answer = export("RFEM", layup=stack([20] * 5, e0_mpa=12500), **factors)
    published = np.diag([825, 216.67, 37.375, 7985.6, 4437, 750000, 500000, 48300])
    assert rfem(answer) == pytest.approx(published, rel=0.004)
    assert "COUPLING_SIGNS_DEPEND_ON_AXES" not in codes(answer)


@pytest.mark.parametrize("z_up", [False, True])
def test_rfem_matrix_is_that_of_the_layers_as_its_axes_see_them(export, z_up):
    """With z down, the top layer comes first along z, and angles turn the other way."""
    peer = peer_abd(THICKNESSES[::-1], ANGLES[::-1]) if z_up else peer_abd(THICKNESSES, [-a for a in ANGLES])
    answer = export("RFEM", layup=SKEW, local_z_up=z_up)
    matrix = rfem(answer)
    assert matrix[:3, :3] == pytest.approx(peer[3:, 3:] / 1e6)
    assert matrix[5:, 5:] == pytest.approx(peer[:3, :3])
    assert matrix[:3, 5:] == pytest.approx(peer[3:, :3] / 1e3)
    assert (matrix == matrix.T).all()
    assert "COUPLING_SIGNS_DEPEND_ON_AXES" in codes(answer)


def test_shear_coupling_has_the_sign_of_the_grain_in_each_programs_axes(export):
    """A layer between +x and +y has G13 = (G_xz - G_r) cos sin > 0. RFEM's y is opposite to ours."""
    layup = stack([100], [30])
    assert rfem(export("RFEM", layup=layup))[3, 4] < 0 < rfem(export("RFEM", layup=layup, local_z_up=True))[3, 4]
    k11, k22, k12 = map(float, cards(export("ABAQUS", layup=layup))[1][1][0])
    assert k11 > k22
    assert k12 > 0


def test_abaqus_section_lists_the_upper_triangle_by_columns(export):
    answer = export("ABAQUS", layup=SKEW | {"material": SKEW["material"] | {"density_kg_m3": 400}}, name="Roof 1")
    (keyword, lines), (shear, _) = cards(answer)
    assert keyword == "*SHELL GENERAL SECTION, ELSET=ROOF_1, DENSITY=4.6e-08"  # 46 kg/m² in t/mm²
    assert shear == "*TRANSVERSE SHEAR STIFFNESS"
    assert [len(line) for line in lines] == [8, 8, 5]
    order = "11 12 22 13 23 33 14 24 34 44 15 25 35 45 55 16 26 36 46 56 66"
    peer = peer_abd(THICKNESSES[::-1], ANGLES[::-1])
    assert [float(x) for line in lines for x in line] == pytest.approx(
        [peer[int(i) - 1, int(j) - 1] for i, j in order.split()]
    )
    assert (answer["element_sets"], answer["filename"]) == (["ROOF_1"], "roof-1-abaqus.inp")


def test_csv_has_the_names_and_values_of_compute_stiffness(call, export):
    options = {"layup": SKEW, "creep": {"k_def": 0.8}, "twist_factor": 0.9}
    stiffness = call("layups:computeStiffness", options)
    header, row = rows(export("CSV", **options))
    nested = {name: float(value) for name, value in zip(header, row, strict=True) if "." in name}
    assert len(nested) == 20
    assert nested == pytest.approx({name: stiffness[name.split(".")[0]][name.split(".")[1]] for name in nested})


@pytest.mark.parametrize("form", FORMATS[:3])
def test_a_given_stiffness_exports_as_its_layup_does(call, export, form):
    layup = SKEW | {"material": {"name": "C24"}}
    stiffness = call("layups:computeStiffness", {"layup": layup})
    assert export(form, stiffness=stiffness)["content"] == export(form, layup=layup)["content"]


@pytest.mark.parametrize("form", FORMATS[:2])
def test_hostile_names_stay_one_inert_cell(export, form):
    table = rows(export(form, panels=[{"name": HOSTILE, "layup": SKEW}, {"stiffness": GIVEN}]))
    assert {len(row) for row in table} == {len(table[0])}
    assert {row[0] for row in table[1:]} == {f"'{HOSTILE}", "Layup 2"}


@pytest.mark.parametrize("form", FORMATS[2:])
def test_hostile_names_add_nothing_to_a_deck(export, form):
    names = [HOSTILE, "a", "A", "A_3", "123", "木", "x" * 200]
    answer = export(form, panels=[{"name": name, "layup": SKEW} for name in names], name="../../etc/x\n")
    plain = export(form, panels=[{"layup": SKEW}] * len(names))
    assert [line.split(",")[0] for line, _ in cards(answer)] == [line.split(",")[0] for line, _ in cards(plain)]
    assert all(re.fullmatch(r"[ -~]{1,132}", line) for line in answer["content"].split("\n")[:-1])
    assert len({name for name in answer["element_sets"] if re.fullmatch(r"[A-Z]\w{0,60}", name)}) == len(names)
    assert answer["filename"] == f"etc-x-{form.lower()}.inp"


def test_notices_of_a_given_stiffness_stay_comments(export):
    answer = export("ABAQUS", stiffness=GIVEN | {"notices": [{"code": "\n*STEP", "message": HOSTILE}]})
    assert len(cards(answer)) == 2
    assert "MASS_UNKNOWN" in codes(answer)


@pytest.mark.parametrize(
    ("form", "body", "field"),
    [
        ("CSV", {}, "layup"),
        ("CSV", {"layup": SKEW, "stiffness": GIVEN}, "layup"),
        ("CSV", {"panels": [{"layup": SKEW}, {"name": "empty"}]}, "panels[1]"),
        ("CSV", {"panels": [{"layup": SKEW}, {"layup": {"notation": "?"}}]}, "panels[1].layup.notation"),
        ("CSV", {"panels": [{"layup": {"notation": "-".join(["9"] * 60)}}] * 400}, "panels"),
        ("CSV", {"stiffness": GIVEN, "creep": {"k_def": 0.8}}, "creep"),
        ("ABAQUS", {"layup": SKEW, "local_z_up": True}, "local_z_up"),
        ("CALCULIX", {"stiffness": GIVEN}, "stiffness"),
        ("CALCULIX", {"layup": SKEW, "twist_factor": 0.6}, "twist_factor"),
        ("CALCULIX", {"layup": SKEW, "convention": NET}, "convention"),
    ],
)
def test_what_cannot_be_written_is_refused(export, form, body, field):
    with pytest.raises(ApiError) as caught:
        export(form, **body)
    assert caught.value.fields == [field]


@pytest.mark.parametrize("form", FORMATS)
def test_every_file_carries_its_convention_and_warnings(export, form):
    layup = {"notation": "40-20-40", "board_width_mm": 150}
    answer = export(form, layup=layup, creep={"k_def": 0.8})
    text = " ".join(answer["content"].replace("**", "").split())
    assert "laminate_theory; after creep of 0.8" in text
    assert {"MATERIAL_ASSUMED", "UNGLUED_EDGES"} <= set(codes(answer))
    assert all(notice["message"].replace(",", ";") in text.replace(",", ";") for notice in answer["notices"])


def test_the_default_says_how_far_it_exceeds_the_net_section(call, export):
    layup = {"notation": "40-20-40", "material": {"name": "C24"}, "board_width_mm": 150}
    whole, net = (rfem(export("RFEM", layup=layup, **more)) for more in ({}, {"convention": NET}))
    content = export("RFEM", layup=layup)["content"]
    for name, index in (("D22", 1), ("D66", 2), ("A66", 7)):
        assert f"{name} by {100 * (whole[index, index] / net[index, index] - 1):.0f} %" in content
    assert "A66 by" not in export("RFEM", layup=layup, in_plane_shear_factor=0.5)["content"]
    polar = call("layups:draw", {"layup": layup})["polar_svg"]
    assert "Convention: laminate_theory" in polar
    assert "A66 by" in polar


def test_the_rfem_table_can_be_split_at_its_commas(export):
    given = GIVEN | {"notices": [{"code": "OWN", "message": 'One, "two"\nthree'}]}
    answer = export("RFEM", panels=[{"layup": {"product": "KLH 140 5s TL"}}, {"layup": SKEW}, {"stiffness": given}])
    lines = answer["content"].splitlines()
    assert {line.count(",") for line in lines} == {9}
    assert (np.loadtxt(lines, delimiter=",", skiprows=1, usecols=range(2, 10)) == rfem(answer)).all()


def test_rfem_remarks_stand_in_the_header_and_leave_the_table_alone(export):
    panels = [{"name": "Roof", "layup": SKEW}, {"name": "Wall", "layup": {"notation": "30-30-30"}}]
    header, *body = rows(export("RFEM", panels=panels))
    strains = ["kappa_x [1/m]", "kappa_y [1/m]", "kappa_xy [1/m]", "gamma_xz", "gamma_yz", "eps_x", "eps_y", "gamma_xy"]
    forces = ["m_x [kNm/m]", "m_y [kNm/m]", "m_xy [kNm/m]", "v_x [kN/m]", "v_y [kN/m]"]
    forces += ["n_x [kN/m]", "n_y [kN/m]", "n_xy [kN/m]"]
    assert [header[0], *header[2:]] == ["name", *strains]
    assert [row[:-8] for row in body] == [[name, force] for name in ("Roof", "Wall") for force in forces]
    heading, roof, wall = header[1].split(" || ")
    assert heading == "row"
    assert roof.startswith("Rows 2 to 9 | Roof | Convention: laminate_theory.")
    assert wall.startswith("Rows 10 to 17 | Wall | ")
    assert "COUPLING_SIGNS_DEPEND_ON_AXES" in roof
    assert "COUPLING_SIGNS_DEPEND_ON_AXES" not in wall
