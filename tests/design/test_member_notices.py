"""What all members share: doubtful lengths and layups, voids, weight and a given stiffness."""

import math
from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.engine.fire import Fire
from crosslam.design.engine.lengths import like_metres, position_doubts, snapped, unusual_length
from crosslam.design.members.given_stiffness import given_shear_ratio, membrane_shear_stiffness, require_matching
from crosslam.design.members.layup_notices import panel_notices
from crosslam.design.members.omissions import fire_omission
from crosslam.design.members.voids import bent_void_findings, compressed_void_findings, sheared_void_findings
from crosslam.design.members.weight import self_weight
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.inplane.stiffness import in_plane_stiffness
from crosslam.mechanics.layup import Layer, Layup
from tests.design.builders import C24, basis, layup, stiffness_of, with_gaps

PANEL = layup()


@pytest.mark.parametrize(
    ("position", "expected"), [(5.0, 0.0), (5.01, 5.01), (997.0, 1000.0), (1003.0, 1000.0), (1003.01, 1003.01)]
)
def test_a_position_snaps_within_the_tolerance_but_only_from_on_the_support(position, expected):
    assert snapped(position, [(0.0, 100.0), (1000.0, 6.0)], 5.0) == expected


@pytest.mark.parametrize(("position", "doubted"), [(0.0, False), (0.01, True), (5.5, True), (5.501, False)])
def test_a_position_looks_like_metres_up_to_a_tenth_beyond_the_member(position, doubted):
    assert like_metres(position, 5000.0) is doubted
    assert [finding.barred for finding in position_doubts("x", position, 5000.0)] == ([True] if doubted else [])
    assert position_doubts("x", None, 5000.0) == []


def test_an_unusual_length_is_quoted():
    assert unusual_length("span", 4.5).message == "span is 4.5 mm. Lengths are in mm, not m, cm or feet."


def notices(panel, **options):
    return {notice.code for notice in panel_notices(panel, basis(), **options)}


@pytest.mark.parametrize(
    ("notation", "across"),
    [("20l-20w-20l", False), ("20w-20l-20l", True), ("20l-20l-20w", True), ("20l-20w-20w-20l", False)],
)
def test_an_outer_layer_across_a_one_way_member_is_pointed_out(notation, across):
    assert ("OUTER_LAYER_ACROSS" in notices(layup(notation))) is across
    assert "OUTER_LAYER_ACROSS" not in notices(layup(notation), one_way=False)


@pytest.mark.parametrize(("angle", "doubted"), [(1.57, True), (-math.pi / 2, True), (1.56, False), (90, False)])
def test_a_right_angle_in_radians_is_doubted(angle, doubted):
    assert ("UNUSUAL_ANGLE" in notices(layup(f"20@0/20@{angle}/20@0"))) is doubted


def test_an_ambiguous_product_is_doubted():
    assert notices(replace(PANEL, ambiguity="Two makers use it.")) - notices(PANEL) == {"PRODUCT_CODE_AMBIGUOUS"}


@pytest.mark.parametrize("findings", [sheared_void_findings, compressed_void_findings, bent_void_findings])
def test_voids_begin_above_six_millimetres_and_bar_their_own_rows(findings):
    def panel(gap):
        return Layup((Layer(20.0, 0.0, C24), Layer(20.0, 45.0, C24, 100.0, gap), Layer(20.0, 0.0, C24)))

    (finding,) = findings(panel(np.array([0.0, 6.0, 6.1])))
    assert (finding.barred.tolist(), finding.utilisation) == ([False, False, True], 0)
    assert [notice.code for notice in finding.notices()] == ["CONTRADICTED_BY_TESTS"]
    assert findings(panel(6.0)) == []


def test_voids_do_not_bar_the_bending_of_a_crosswise_strip():
    assert bent_void_findings(with_gaps(PANEL, 50.0)) == []


def test_self_weight_is_density_times_thickness_times_gravity():
    assert self_weight(PANEL, excluded=False) == pytest.approx(420 * 0.16 * 9.81e-6, rel=4e-4)
    unknown = Layup((PANEL.layers[0], Layer(20.0, 90.0, replace(C24, density_kg_m3=None))))
    assert self_weight(unknown, excluded=True) == 0
    with pytest.raises(InputError, match=r"^layup\.layers\[1\]\.material\.density_kg_m3: "):
        self_weight(unknown, excluded=False)


def test_fire_always_leaves_something_unchecked():
    assert [fire_omission(fire).name for fire in (None, Fire(30, 7.0))] == ["fire", "fire_separation"]


@pytest.mark.parametrize(("accepted", "refused"), [(101.0, 101.1), (99.0, 98.9), (0.0, 0.1)])
def test_a_given_stiffness_has_the_layups_thickness_within_a_hundredth_or_none(accepted, refused):
    panel = layup("40-20-40")
    require_matching(replace(stiffness_of(panel), thickness_mm=accepted), panel)
    with pytest.raises(InputError, match=r"^stiffness\.thickness_mm: must be that of the layup, 100"):
        require_matching(replace(stiffness_of(panel), thickness_mm=refused), panel)


def test_a_given_stiffness_must_be_stable():
    with pytest.raises(InputError, match="negative strain energy"):
        require_matching(stiffness_of(PANEL, bending={"c12": 1e12}), PANEL)


def test_a_given_shear_stiffness_is_that_of_a_panel_free_to_stretch():
    """Condensing N_x = 0 out of the membrane matrix leaves A66 - A16²/A11."""
    given = stiffness_of(PANEL, membrane={"c11": 1e6, "c16": 1e5, "c66": 5e4})
    assert membrane_shear_stiffness(PANEL, given) == (pytest.approx(4e4), [])
    own = in_plane_stiffness(PANEL).recommended.stiffness_kn_m
    assert given_shear_ratio(PANEL, given) == {"membrane_shear": pytest.approx(4e4 / own)}
    with pytest.raises(InputError, match=r"^stiffness\.membrane_kn_m\.c66: "):
        membrane_shear_stiffness(PANEL, stiffness_of(PANEL, membrane={"c66": 0.0}))


def test_the_layups_own_shear_stiffness_names_its_method_and_counts_coupling():
    panel = Layup.from_notation("20@0/20@45/20@0", C24, edge_glued=True)
    closed_form, (stiffness, advice) = in_plane_stiffness(panel), membrane_shear_stiffness(panel, None)
    assert closed_form.free_share < 0.99
    assert stiffness == pytest.approx(closed_form.recommended.stiffness_kn_m * closed_form.free_share)
    assert advice[0].code == "IN_PLANE_METHOD"


def test_without_a_closed_form_there_is_no_shear_stiffness_and_no_ratio():
    unknown = layup("30@0/30@0")
    assert membrane_shear_stiffness(unknown, None)[0] is None
    assert given_shear_ratio(unknown, stiffness_of(PANEL)) == {}
