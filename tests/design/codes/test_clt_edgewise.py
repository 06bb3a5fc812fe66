"""A beam of the layup 40-20-40 on edge: Boggian et al. (2019) eq. 24 to 30 and 38, and EN 1995-1-1:2004 6.3.3."""

import math
from dataclasses import replace

import pytest

from crosslam.design.codes.eurocode.clt.edgewise import edgewise_bending, edgewise_shear
from crosslam.design.engine.effects import EdgewiseEffects
from crosslam.design.engine.strip import strip
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.plate import plate_stiffness
from crosslam.mechanics.plies import Convention
from tests.design.codes.specimen import (
    AREA,
    DESIGN,
    INERTIA,
    WOOD,
    assert_shows,
    by_name,
    effect,
    exactly,
    notices_of,
    panel,
    situation,
    with_layer,
    written,
)

GLUED = panel(glued=True)  # so that it twists as a solid rectangle does
NO_MODULI = panel(e0_05_mpa=None)
EDGE_MODULUS = AREA * 600**2 / 6
RESISTANCE = DESIGN * 20.5 * EDGE_MODULUS


def beam(layup, **changes):
    effects = EdgewiseEffects(
        section=strip(layup),
        span_mm=8000.0,
        depth_mm=600.0,
        laterally_restrained=False,
        moment=effect(30e6),
        shear=effect(40e3),
        edge_load=effect(12),
        stiffness=None,
    )
    return replace(effects, **changes)


def bending(layup=GLUED, overrides=None, **changes):
    return by_name(edgewise_bending(beam(layup, **changes), situation(layup, **overrides or {})))


def held(*moments, layup=GLUED, **changes):
    return bending(layup, laterally_restrained=True, moment=effect(*moments), **changes)


def shear(layup, **changes):
    return by_name(edgewise_shear(beam(layup, **changes), situation(layup)))


# Eq. 6.31 over l + 2·h, with Saint-Venant's I_tor = h·t³·(1 - 0.63·t/h)/3. The slenderness is 1.14.
LATERAL, TORSION = 9000 * INERTIA * 600, 450 * 600 * 100**3 * (1 - 0.63 * 100 / 600) / 3
CRITICAL = math.pi * math.sqrt(LATERAL * TORSION) / (8000 + 2 * 600)
K_CRIT = 1.56 - 0.75 * math.sqrt(20.5 * EDGE_MODULUS / CRITICAL)


@pytest.mark.parametrize(
    ("layup", "overrides", "strength"),
    [
        (GLUED, {"k_sys": 1.1}, 20.5),
        (panel(f_m_edge_k_mpa=22.0), {}, 22),
        (panel(f_m_edge_k_mpa=22.0), {"k_edgewise": 0.75}, 18),
        (with_layer(panel(), 0, material=replace(WOOD, f_m_edge_k_mpa=22.0)), {}, 20.5),
    ],
)
def test_a_held_beam_meets_the_declared_strength_or_a_share_of_the_flatwise_one(layup, overrides, strength):
    (finding,) = held(30e6, layup=layup, overrides=overrides).values()
    check = written(finding)
    assert (check.utilisation, check.confirmed) == (exactly(30e6 / EDGE_MODULUS / (DESIGN * strength)), True)
    assert_shows(check, {"M_d": (30, "kNm"), "k_crit": (1, "")})


@pytest.mark.parametrize("moment", [30e6, -30e6])
def test_a_free_beam_buckles_sideways(moment):
    check = written(bending(moment=effect(moment))["bending"])
    assert (check.utilisation, check.confirmed) == (exactly(30e6 / (K_CRIT * RESISTANCE)), False)
    assert_shows(check, {"EI_z": (LATERAL / 1e9, "kNm²"), "GI_tor": (TORSION / 1e9, "kNm²"), "l_ef": (9200, "mm")})
    assert_shows(check, {"M_crit": (CRITICAL / 1e6, "kNm"), "M_k": (20.5 * EDGE_MODULUS / 1e6, "kNm")})
    assert_shows(check, {"D_11,05": (9000 * INERTIA / 1e6, "kNm"), "D_66,05": (450 / 12, "kNm")})


def test_a_beam_shallower_than_it_is_thick_keeps_the_torsion_factor_of_a_square():
    torsion = 450 * 50 * 100**3 * (1 - 0.63) / 3
    assert_shows(written(bending(depth_mm=50.0)["bending"]), {"GI_tor": (torsion / 1e9, "kNm²")})


def test_a_given_stiffness_scales_the_critical_moment_and_must_resist_twist():
    given = plate_stiffness(panel(glued=True, e0_mpa=10800.0, g_xy_mpa=240.0), Convention.NET_SECTION)
    check = written(bending(stiffness=given)["bending"])
    assert_shows(check, {"M_crit": (math.sqrt(0.9 * 0.4) * CRITICAL / 1e6, "kNm")})
    with pytest.raises(InputError, match=r"stiffness\.bending_knm"):
        bending(stiffness=replace(given, bending=given.bending._replace(c66=0.0)))


def test_without_5_percent_moduli_a_free_beam_cannot_pass_and_its_section_is_checked():
    found = bending(NO_MODULI)
    assert found["bending"].barred
    assert written(found["section_bending"]).utilisation == exactly(30e6 / RESISTANCE)


def test_with_diagonal_layers_a_beam_cannot_pass_and_can_fail():
    layup = panel(angles=[0, 45, 0])
    section = replace(strip(layup), axial=[1 / AREA, 0.0, 1 / AREA])
    sound, broken = (bending(layup, section=section, moment=effect(share * RESISTANCE)) for share in (0.99, 1.01))
    assert (list(sound), sound["bending"].barred) == (["bending"], True)
    assert written(broken["section_bending"]).utilisation == exactly(1.01)


@pytest.mark.parametrize("hogging", [10e6, 1.0, 0.999 * K_CRIT * RESISTANCE])
def test_hogging_of_a_beam_that_is_held_on_top_is_checked_as_if_it_were_free(hogging):
    check = written(held(60e6, -hogging)["reversed_bending"])
    assert check.utilisation == exactly(hogging / (K_CRIT * RESISTANCE))


@pytest.mark.parametrize(
    ("layup", "problem"), [(GLUED, "lateral buckling reaches 1.01"), (NO_MODULI, "cannot be checked")]
)
def test_hogging_that_this_cannot_clear_bars_a_pass_and_does_not_fail(layup, problem):
    finding = held(30e6, -1.01 * K_CRIT * RESISTANCE, layup=layup)["reversed_bending"]
    assert (finding.barred, finding.utilisation) == (True, 0)
    assert problem in notices_of([finding])["BOTTOM_EDGE_COMPRESSED"]


def test_a_bottom_edge_that_is_held_or_not_compressed_needs_no_check():
    assert list(held(30e6, -50e6, bottom_edge_restrained=True)) == ["bending"]
    assert list(held(30e6, -1e-3)) == list(held(0)) == ["bending"]


@pytest.mark.parametrize(("layers", "share", "net_mm"), [((40, 20, 40), 1, 20), ((15, 30, 15, 30, 15), 4 / 3, 39)])
def test_the_shear_stresses_are_those_of_the_beam_method(layers, share, net_mm):
    """Four boards of 150 mm lie in the depth. Outer layers count 0.8-fold in the net section: eq. 25."""
    found = {name: written(finding) for name, finding in shear(panel(layers)).items()}
    flow, each = 1.5 * 40e3 / 600, share * 40e3 / (150**2 * (len(layers) - 1))
    torsion, along, across = 3 * each * (1 / 4 - 1 / 4**3), 6 * each * (1 / 4**2 - 1 / 4**3), 12 / 600
    assert {name: check.utilisation * DESIGN for name, check in found.items()} == {
        "gross_shear": exactly(flow / sum(layers) / 3.5),
        "net_shear": exactly(flow / net_mm / 5.5),
        "torsional_shear": exactly(torsion / 2.5 + along / 1.1),
        "torsional_shear_under_load": exactly(torsion / 2.5 + across / 1.1),
    }
    assert_shows(found["net_shear"], {"V_d": (40, "kN"), "(2·A/3)_net": (2 * net_mm * 600 / 3 / 100, "cm²")})
    assert_shows(found["torsional_shear_under_load"], {"q_d": (12, "kN/m"), "largest share / equal share": (share, "")})


@pytest.mark.parametrize("gap", [0.0, 5.0])
def test_a_beam_under_two_boards_deep_is_taken_to_have_a_joint_at_mid_depth(gap):
    """The crossings are 100 by 150 mm. Eq. 26 and 29 for two boards, with τ_T = M/I_p·150/2, on the glued share."""
    check = written(shear(panel(gap=gap), depth_mm=200.0)["torsional_shear"])
    flow = 40e3 / 200 / 2 / (150 / (150 + gap)) ** 2
    torsion = flow * (1 - 1 / 2**2) * 12 / (100**2 + 150**2) * 150 / 2
    assert_shows(check, {"τ_tor,d": (torsion, "MPa"), "τ_zx,d": (6 * flow / 200 * (1 - 1 / 2), "MPa")})


@pytest.mark.parametrize("layup", [panel(width=None), panel(angles=[0, 45, 0]), panel(angles=[90, 90, 90])])
def test_glue_lines_without_a_method_bar_a_pass(layup):
    found = shear(layup, section=strip(GLUED))
    assert (found["torsional_shear"].barred, found["gross_shear"].barred) == (True, False)
