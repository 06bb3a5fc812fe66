from dataclasses import replace

import pytest
from hypothesis import given, settings

from crosslam.mechanics.inplane.stresses import EdgewiseBeam, in_plane_stresses
from crosslam.mechanics.layup import Layer, Layup
from tests.inplane.layups import SPRUCE, codes, crosswise_layups, layup


def torsion(result):
    return [line and line.torsion_mpa for line in result.glue_lines]


def test_seven_layers_by_moment_balance():
    # The couples are v/4 in each layer along x and -v/3 in each along y: running sums of 1/4, 1/12 and 1/6.
    result = in_plane_stresses(layup("-".join(["20"] * 7), 120), 240).by("equilibrium")
    assert result.net_shear_mpa == pytest.approx([3, 4, 3, 4, 3, 4, 3])
    assert torsion(result) == pytest.approx([6 / 4, 6 / 12, 6 / 6, 6 / 6, 6 / 12, 6 / 4])


def test_an_unsymmetric_layup_by_each_method():
    result = in_plane_stresses(layup("40-20-10-30", 100), -100)
    assert (result.shear_flow_kn_m, result.gross_shear_mpa) == (100, 1)
    assert torsion(result.by("equilibrium")) == pytest.approx([3 * 0.8, 3 * 0.4, 3 * 0.6])
    rvse = result.by("rvse")  # ideal thicknesses 20, 10 and 10
    assert (rvse.nominal_shear_mpa, rvse.max_net_shear_mpa) == pytest.approx((2.5, 5))
    assert torsion(rvse) == pytest.approx([1.5, 0.75, 0.75])
    assert torsion(result.by("flaig_beam")) == pytest.approx([1, 1, 1])
    assert (result.by("cost").tau_xy_mpa, result.by("cost").tau_yx_mpa) == pytest.approx((100 / 42, 100 / 44))
    assert torsion(result.by("austrian_annex")) == pytest.approx([3 * 2 * 40 / 100] * 3)


def test_doubled_outer_layers_act_as_one():
    beam = EdgewiseBeam(600, 80e3, 50e6, 20)
    doubled = in_plane_stresses(layup("30l-30l-20w-30l-20w-30l-30l"), beam)
    thick = in_plane_stresses(layup("60-20-30-20-60"), beam)
    for two, one in zip(doubled.results, thick.results, strict=True):
        assert two.glue_lines == (None, *one.glue_lines, None)
        assert two.net_shear_mpa[1:-1] == one.net_shear_mpa
    assert doubled.bending_mpa[1:-1] == thick.bending_mpa


def test_the_beam_method_gives_eq_26_29_and_30():
    result = in_plane_stresses(layup("40-20-40", 150), EdgewiseBeam(600, -90e3, 0, 30))
    for line in result.by("flaig_beam").glue_lines + result.by("cost").glue_lines:
        assert line.torsion_mpa == pytest.approx(3 * 90e3 / (150**2 * 2) * (1 / 4 - 1 / 4**3))
        assert line.tau_zx_mpa == pytest.approx(6 * 90e3 / (150**2 * 2) * (1 / 4**2 - 1 / 4**3))
        assert line.tau_zy_mpa == pytest.approx(30 / (4 * 150))
    assert result.by("equilibrium").glue_lines[0].tau_zx_mpa is None
    shallow = in_plane_stresses(layup("40-20-40", 150), EdgewiseBeam(200, 1e3)).by("flaig_beam")
    assert (shallow.glue_lines, "two boards" in shallow.torsion_not_applicable) == ((), True)


def test_bending_stress_balances_the_moment_in_mixed_layers():
    stiff = replace(SPRUCE, e0_mpa=16500, g_xy_mpa=900)
    panel = Layup((Layer(40, 0, stiff, 150), Layer(20, 90, SPRUCE, 150), Layer(30, 180, SPRUCE, 150)))
    result = in_plane_stresses(panel, EdgewiseBeam(600, 40e3, -54e6))
    assert result.bending_mpa == pytest.approx([15, 0, 10])
    assert sum(t * tau for t, tau in zip((40, 20, 30), result.layer_gross_shear_mpa, strict=True)) == pytest.approx(100)
    assert codes(result) == ["MIXED_SHEAR_MODULI"]


def test_gaps_and_unequal_boards_load_the_wood_that_is_there():
    panel = Layup((Layer(30, 0, SPRUCE, 200), Layer(20, 90, SPRUCE, 100, 100), Layer(30, 0, SPRUCE, 200)))
    result = in_plane_stresses(panel, 60)
    moment, polar = 30 * 200 * 200, 200 * 100**3 / 12 + 100 * 200**3 / 12
    assert result.by("equilibrium").net_shear_mpa == pytest.approx([1, 6, 1])
    assert torsion(result.by("equilibrium")) == pytest.approx([moment / polar * 100] * 2)
    assert codes(result) == ["OUTSIDE_TESTED_RANGE", "MIXED_BOARD_WIDTHS"]


@given(crosswise_layups)
@settings(max_examples=40)
def test_every_layup_is_in_equilibrium(panel):
    result, flipped = in_plane_stresses(panel, 100), in_plane_stresses(Layup(panel.layers[::-1]), 100)
    net = result.by("equilibrium").net_shear_mpa
    for direction in (0, 90):
        layers = [(x, tau) for x, tau in zip(panel.layers, net, strict=True) if x.angle_deg % 180 == direction]
        assert sum(tau * x.thickness_mm * x.fill for x, tau in layers) == pytest.approx(100)
    for down, up in zip(result.results, flipped.results, strict=True):
        assert torsion(down) == pytest.approx(torsion(up)[::-1], abs=1e-9)
        assert down.max_net_shear_mpa >= max(net) * (1 - 1e-9)


def test_what_cannot_be_computed_says_why():
    diagonal = in_plane_stresses(layup("20@0/20@45/20@0"), EdgewiseBeam(600, 1e3, 1e6))
    assert all("diagonal" in result.not_applicable for result in diagonal.results)
    assert (diagonal.max_bending_mpa, codes(diagonal)) == (None, ["NO_BENDING_STRESS", "NO_METHOD_APPLIES"])
    parallel = in_plane_stresses(layup("50l-50l"), EdgewiseBeam(600, 1e3, 6e6))
    assert ("parallel" in parallel.by("rvse").not_applicable, parallel.max_bending_mpa) == (True, pytest.approx(1))
    for result in in_plane_stresses(layup("40-20-40", None), 100).results:
        assert (result.tau_yx_mpa, result.max_torsion_mpa) == (5, None)
        assert "board_width_mm" in result.torsion_not_applicable
    assert codes(in_plane_stresses(layup("40-20-40", glued=True), 100)) == ["EDGE_GLUE_IGNORED"]


@pytest.mark.parametrize(("width", "gap"), [(120, 120), (80, 0)])
def test_a_doubled_layer_is_glued_to_the_cross_layer_by_its_inner_boards(width, gap):
    """By statics: each of the two glue lines carries half the flow, on one rectangle for each pair of pitches."""
    outer, inner = Layer(30, 0, SPRUCE, 120), Layer(30, 0, SPRUCE, width, gap)
    result = in_plane_stresses(Layup((outer, inner, Layer(30, 90, SPRUCE, 120, 60), inner, outer)), 225)
    moment, polar = 112.5 * (width + gap) * 180, width * 120 * (width**2 + 120**2) / 12
    assert result.by("equilibrium").max_torsion_mpa == pytest.approx(moment / polar * 60)
    assert ("MIXED_BOARD_WIDTHS" in codes(result)) == (width != 120)
