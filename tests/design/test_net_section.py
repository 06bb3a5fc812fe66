"""The strip's stresses per unit force, against beam theory and equilibrium written out here."""

from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.engine.moduli import fifth_percentile, lacks_fifth_percentile
from crosslam.design.engine.strip import (
    bending_across,
    free_stiffness,
    glued_shares,
    has_diagonals,
    runs_along,
    sheared_shares,
    strip,
)
from crosslam.design.members.contact import bearing_share, wood_within
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.plate import plate_stiffness
from crosslam.mechanics.plies import Convention
from tests.design.builders import C24, layup, with_gaps


def boards(angle, gap=0.0, width=100.0, offset=0.0):
    return Layer(20.0, angle, C24, width, gap, offset)


def test_a_symmetric_crosswise_strip():
    section, inertia = strip(layup("40-20-40-20-40")), 3 * 40**3 / 12 + 2 * 40 * 60**2
    outer, middle = 40 * 60 / inertia, (40 * 60 + 20 * 10) / inertia
    assert (section.carries, section.neutral_axis) == (True, 0)
    assert (section.axial_stiffness, section.bending_stiffness) == pytest.approx((11000 * 120, 11000 * inertia))
    assert section.bending == pytest.approx(np.array([80, 0, 20, 0, 80]) / inertia)
    assert section.axial == pytest.approx(np.array([1, 0, 1, 0, 1]) / 120)
    assert section.shear == pytest.approx([outer, 0, middle, 0, outer])
    assert section.rolling == pytest.approx([0, outer, 0, outer, 0])
    assert section.layer_shear == section.axial_layer_shear == [0] * 5


@pytest.mark.parametrize("turn", [0.0, 1e-4])
@pytest.mark.parametrize(("top", "cross"), [(60.0, 20.0), (40.0, 29.0), (30.0, 40.0)])
def test_an_unsymmetric_strip_bends_about_its_own_axis_by_either_theory(top, cross, turn):
    """The axis lies `depth` below the top: well inside the first layer, just inside it, or in the cross layer."""
    depth = (top * top / 2 + 20 * (top + cross + 10)) / (top + 20)
    section, whole = strip(layup(f"{top}@0/{cross}@{90 - turn}/20@0")), top + cross + 20
    inertia = (top**3 + 20**3) / 12 + top * (depth - top / 2) ** 2 + 20 * (whole - 10 - depth) ** 2
    glue, close = 20 * (whole - 10 - depth) / inertia, {"rel": 1e-4, "abs": 1e-7}
    assert section.neutral_axis == pytest.approx(whole / 2 - depth, **close)
    assert section.axial_stiffness == pytest.approx(11000 * (top + 20), **close)
    assert section.bending_stiffness == pytest.approx(11000 * inertia, **close)
    assert section.bending == pytest.approx([depth / inertia, 0, (whole - depth) / inertia], **close)
    assert section.axial == pytest.approx([1 / (top + 20), 0, 1 / (top + 20)], **close)
    assert section.shear == pytest.approx([depth**2 / 2 / inertia if depth < top else glue, 0, glue], **close)
    assert section.rolling == pytest.approx([0, glue, 0], **close)


@pytest.mark.parametrize("thickness", [1.0, 30.0])
def test_a_solid_strip_has_the_shear_peak_of_a_rectangle(thickness):
    assert strip(layup(f"{thickness}@0")).shear == pytest.approx([1.5 / thickness])


def test_layers_at_45_degrees_share_a_force_equally_between_grain_and_shear():
    """With E90 = 0, equilibrium alone gives σ1 = n/t and τ12 = n/(2·t)."""
    section = strip(Layup.from_notation("25@45/25@-45/25@-45/25@45", C24, edge_glued=True))
    assert section.carries
    assert (section.axial, section.axial_layer_shear) == (pytest.approx([1 / 100] * 4), pytest.approx([1 / 200] * 4))
    assert section.axial_stiffness == pytest.approx(100 / (1 / 11000 + 1 / (4 * 690)))
    assert section.layer_shear[0] == pytest.approx(2 * section.layer_shear[1])


@pytest.mark.parametrize(
    ("notation", "carries"),
    [("20@90", False), ("20@30", False), ("20@60/20@-60/20@60", False), ("20@90/20@0/20@90", True)],
)
def test_a_strip_needs_grain_along_it_and_must_be_no_mechanism(notation, carries):
    section = strip(layup(notation))
    assert bool(section.carries) is carries
    assert np.isfinite([section.neutral_axis, section.bending_stiffness, *section.bending, *section.rolling]).all()


def test_a_mechanism_is_given_no_stresses():
    assert strip(layup("20@30")).bending == [0]


def test_burnt_layers_neither_carry_nor_are_stressed():
    section = strip(layup("40-20-40"), [True, True, False])
    assert (section.carries, section.bending[2], section.shear[2]) == (True, 0, 0)
    assert section.bending[0] > 0
    assert not strip(layup("40-20-40"), [False, True, False]).carries


def test_grain_runs_along_up_to_45_degrees():
    angles = np.array([0, 45, -45, 135, 180, 45.01, 90, 134.99])
    assert runs_along(angles).tolist() == [True] * 5 + [False] * 3
    assert [has_diagonals(layup(f"20@0/20@{angle}")) for angle in (0, 90, 180, 1, 45)] == [False] * 3 + [True] * 2


@pytest.mark.parametrize(
    ("layers", "shares"),
    [
        ([boards(0), boards(90, 25), boards(0)], [0.8, 0.8, 0.8]),
        ([boards(0, 100), boards(90, 25), boards(0)], [0.5 * 0.8, 0.5 * 0.8, 0.8]),
        ([boards(0), boards(90), boards(0), boards(90, 25)], [1, 1, 0.8, 0.8]),
        ([boards(0, 25), boards(90), boards(0), boards(90)], [0.8, 0.8, 1, 1]),
        ([boards(0, 25)], [0.8]),
        ([boards(0, 25), boards(0, 25)], [0.8, 0.8]),
        ([boards(0, 25), boards(180, 25)], [0.8, 0.8]),
        ([boards(0, 25, offset=10), boards(0, 25, offset=10)], [0.8, 0.8]),
        ([boards(0, 25, offset=10), boards(180, 25, offset=10)], [0.6, 0.6]),
        ([boards(0, 25), boards(0, 25, offset=10)], [0.6, 0.6]),
        ([boards(0, 25), boards(0, 100)], [0.3, 0.3]),
        ([boards(0, 25), boards(0, 25, width=75)], [0.55, 0.55]),
        ([boards(0, 100), boards(0, 100, offset=10)], [1e-3, 1e-3]),
        ([boards(0, width=None), boards(0, 25)], [0.8, 0.8]),
        ([boards(0, 25), boards(0, width=None)], [0.8, 0.8]),
        ([boards(90, 25), boards(0), boards(0), boards(0), boards(90)], [0.8, 0.8, 0.8, 0.8, 1]),
        ([boards(90), boards(0), boards(0), boards(0), boards(90, 25)], [1, 0.8, 0.8, 0.8, 0.8]),
    ],
)
def test_the_glued_share_is_the_least_area_in_which_wood_meets_wood(layers, shares):
    """Crossing boards meet over λi·λj. Parallel ones overlap by λi + λj - 1 at least, and 0.001 stands for none."""
    assert glued_shares(layers) == pytest.approx(shares)


@pytest.mark.parametrize(("gap", "notch"), [(6.0, 1.0), (6.5, 0.85)])
def test_gaps_over_six_millimetres_lose_strength_beyond_their_area(gap, notch):
    """Tahmasebi et al. (2025), table 4: 0.57 measured over 0.67 by area."""
    fill = 100 / (100 + gap)
    assert sheared_shares([boards(0), boards(90, gap), boards(0)]) == pytest.approx([fill, fill * notch, fill])


@pytest.mark.parametrize("turn", [0.0, 1e-4])
@pytest.mark.parametrize(("gap", "notch"), [(0.5, 1.0), (50.0, 0.85)])
def test_transverse_shear_passes_through_the_glued_wood_alone(gap, notch, turn):
    panel, fill = Layup((boards(0), boards(90 - turn, gap), boards(0))), 100 / (100 + gap)
    section, inertia = strip(panel), (60**3 - 20**3) / 12
    assert section.rolling[1] == pytest.approx(20 * 20 / inertia / (fill * notch), rel=1e-4)
    assert section.shear[0] == pytest.approx(20 * 20 / inertia / fill, rel=1e-4)
    assert section.bending[0] == pytest.approx(30 / inertia, rel=1e-4)


def test_a_panel_with_gaps_in_every_layer_loses_the_product_of_their_fills():
    panel = Layup((boards(0, 4.0), boards(90, 5.0), boards(0, 4.0)))
    assert strip(panel).rolling[1] == pytest.approx(20 * 20 / ((60**3 - 20**3) / 12) * 1.04 * 1.05)
    assert bearing_share(panel, 80.0) == pytest.approx(75 / 80 / 1.04)


def test_gaps_do_not_raise_the_shear_in_a_layers_own_plane_twice():
    """With all layers half wood, the wood has twice the stress."""
    closed, spaced = (strip(Layup(tuple(boards(a, gap) for a in (45, -45, -45, 45)))) for gap in (0.0, 100.0))
    assert spaced.axial_layer_shear == pytest.approx(2 * np.array(closed.axial_layer_shear))


def test_stiffness_across_the_span_is_that_of_the_cross_layers():
    panel, across = layup("40-20-40-20-40"), 11000 * (2 * 20**3 / 12 + 2 * 20 * 30**2)
    assert bending_across(panel) == pytest.approx(across)
    assert bending_across(layup("40@0/40@0")) == 0
    assert bending_across(layup("20@0/20@45/20@90")) == pytest.approx(
        strip(layup("20@90/20@-45/20@0")).bending_stiffness
    )
    assert free_stiffness(plate_stiffness(panel, Convention.NET_SECTION)) == pytest.approx(
        (11000 * 120, 11000 * (3 * 40**3 / 12 + 2 * 40 * 60**2), across)
    )


def test_stability_needs_a_fifth_percentile_in_every_layer():
    """EN 338 gives C24 an E0,05 of 7400 MPa."""
    panel = layup("20-20-20")
    assert [layer.material.e0_mpa for layer in fifth_percentile(panel).layers] == [7400] * 3
    assert lacks_fifth_percentile(panel) == ""
    unknown = replace(panel.layers[1], material=replace(C24, e0_05_mpa=None))
    assert lacks_fifth_percentile(Layup((panel.layers[0], unknown))).startswith("layup.layers[1].material has no")


@pytest.mark.parametrize("width", [20.0, 30.0, 30.5, 90.0, 130.0, 145.0, 300.0])
def test_the_least_wood_under_a_support_is_found_by_sliding_it(width):
    cells = np.tile(np.arange(260) < 200, 5)  # half a millimetre each: boards of 100 mm and gaps of 30
    expected = min(cells[start : start + int(2 * width)].sum() for start in range(260)) / 2
    assert wood_within(boards(90, 30.0), width) == expected
    assert wood_within(boards(90, width=None), width) == width


def test_a_support_bears_where_wood_runs_from_face_to_face():
    assert bearing_share(layup(), 80.0) == 1
    assert bearing_share(with_gaps(layup(), 0.5), 80.0) == pytest.approx(79.5 / 80)
    assert bearing_share(with_gaps(layup(), 50.0), 80.0) == pytest.approx(30 / 80)
    assert bearing_share(Layup((boards(0, 25), boards(90), boards(0))), 80.0) == pytest.approx(0.8)
    assert bearing_share(Layup((boards(0, 25), boards(90, 50), boards(0))), 80.0) == pytest.approx(0.8 * 30 / 80)
