"""A wall of the layup 40-20-40 under given forces: EN 1995-1-1:2004 eq. 6.17 and 6.23, and Boggian et al. (2019)."""

import math
from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.codes.eurocode.clt.walls import wall_findings
from crosslam.design.engine.effects import WallEffects
from crosslam.design.engine.fire import TRACE_MM
from crosslam.design.engine.strip import strip
from tests.design.codes.specimen import (
    AREA,
    DESIGN,
    FIRST_MOMENT,
    INERTIA,
    MODULUS,
    assert_shows,
    by_name,
    effect,
    exactly,
    panel,
    situation,
    written,
)

# GA = I² / ∫ S²/G dz, where S = (50² - z²)/2 in the outer layers and is constant in the cross layer.
OUTER = (50**4 * 40 - 2 * 50**2 * (50**3 - 10**3) / 3 + (50**5 - 10**5) / 5) / 4
SHEAR_STIFFNESS = INERTIA**2 / (2 * OUTER / 600 + 20 * FIRST_MOMENT**2 / 50)


def findings(layup=None, *, axial=200, shear=0, racking=0, **changes):
    """The forces for buckling are a tenth above those on the section."""
    layup = layup or panel()
    wall = WallEffects(
        section=strip(layup),
        height_mm=3000.0,
        length_mm=2400.0,
        buckling_length_mm=2700.0,
        axial=effect(*np.ravel(axial)),
        moment=effect(-3000),
        shear=effect(shear),
        racking=effect(*np.ravel(racking)),
        buckling_axial=1.1 * effect(*np.ravel(axial)),
        buckling_moment=effect(-3300),
    )
    return by_name(wall_findings(replace(wall, **changes), situation(layup)))


def engesser(bending, shear, length):
    euler = math.pi**2 * bending / length**2
    return euler / (1 + euler / shear)


def eq_6_23(critical, axial=220, k_red=1):
    slenderness = math.sqrt(21 * AREA / critical)
    k = 0.5 * (1 + 0.1 * (slenderness - 0.3) + slenderness**2)
    k_c = 1 / (k + math.sqrt(k**2 - slenderness**2))
    return axial / AREA / (k_c * DESIGN * 21) + 3300 / MODULUS / (k_red * DESIGN * 24)


@pytest.mark.parametrize(("bending_scale", "shear_scale"), [(1, 1), (0.9, 0.6)])
def test_buckling_takes_the_5_percent_moduli_scaled_as_a_given_stiffness_is(bending_scale, shear_scale):
    found = findings(bending_scale=bending_scale, shear_scale=shear_scale)
    bending, shear = 9000 * INERTIA * bending_scale, 0.75 * SHEAR_STIFFNESS * shear_scale
    check, critical = written(found.pop("buckling")), engesser(bending, shear, 2700)
    assert (check.utilisation, found) == (exactly(eq_6_23(critical)), {})
    assert_shows(check, {"EI_05": (bending / 1e6, "kNm²/m"), "GA_05": (shear, "kN/m"), "N_cr": (critical, "kN/m")})
    assert_shows(check, {"N_c,k": (21 * AREA, "kN/m"), "N_d": (220, "kN/m"), "M_d": (3.3, "kNm/m")})


def test_a_slim_pier_buckles_in_its_plane_over_its_height_and_loses_bending_strength():
    sideways = 9000 * AREA * 108**2 / 12
    check = written(findings(length_mm=108.0)["buckling"])
    assert check.utilisation == exactly(eq_6_23(engesser(sideways, 0.75 * SHEAR_STIFFNESS, 3000), k_red=0.59))
    assert_shows(check, {"EI_z,05": (sideways / 1e6, "kNm²/m")})


def test_without_5_percent_moduli_the_section_is_checked_and_the_wall_cannot_pass():
    found = findings(panel(e0_05_mpa=None))
    assert list(found) == ["compression", "buckling"]
    assert written(found["compression"]).utilisation == exactly((200 / AREA / 21 + 3000 / MODULUS / 24) / DESIGN)
    assert (found["buckling"].barred, "e0_05_mpa" in found["buckling"].reason) == (True, True)


def test_a_wall_that_buckles_even_with_mean_moduli_fails():
    check = written(findings(panel(e0_05_mpa=None), axial=700)["buckling_with_mean_moduli"])
    assert check.utilisation == exactly(eq_6_23(engesser(12000 * INERTIA, SHEAR_STIFFNESS, 2700), axial=770))


def test_tension_with_bending_follows_eq_6_17():
    assert written(findings(axial=-50)["tension"]).utilisation == exactly(
        (50 / AREA / 14 + 3000 / MODULUS / 24) / DESIGN
    )


@pytest.mark.parametrize(("axial", "pulled"), [((200, 0), False), ((200, 0.5), False), ((200, -0.001), True)])
def test_tension_is_checked_if_any_point_is_pulled(axial, pulled):
    assert ("tension" in findings(axial=axial)) == pulled


def test_a_pull_does_not_count_as_compression_nor_a_push_as_tension():
    bending = 3000 / MODULUS / (DESIGN * 24)
    assert written(findings(axial=-50)["buckling"]).utilisation < 1.1 * bending
    assert written(findings(panel(e0_05_mpa=None), axial=-50)["compression"]).utilisation < bending
    assert written(findings(axial=(200, -50))["tension"]).location.startswith("point 1")


def test_diagonal_layers_add_the_shear_from_the_axial_force_and_from_the_moment():
    layup = panel(angles=[0, 45, 0])
    section = replace(strip(layup), axial_layer_shear=[0.0, 2e-3, 0.0], layer_shear=[0.0, 1e-4, 0.0])
    check = written(findings(layup, section=section)["layer_shear"])
    assert check.utilisation == exactly((200 * 2e-3 + 3000 * 1e-4) / (DESIGN * 4))


@pytest.mark.parametrize("racking", [48e3, -48e3, (0, 48e3)])
def test_racking_is_checked_under_the_peak_of_a_parabolic_flow(racking):
    """v = 1.5·48 kN / 2.4 m = 30 kN/m. Eq. 10: τ_T = 3·(v/80)·40/150."""
    found = {name: written(finding) for name, finding in findings(racking=racking).items()}
    assert list(found) == ["buckling", "gross_shear", "net_shear", "torsional_shear"]
    assert (found["gross_shear"].demand, found["net_shear"].demand) == exactly((30 / 100, 30 / 20))
    assert found["torsional_shear"].utilisation == exactly(0.3 / (DESIGN * 2.5))
    assert "τ_r,d" not in found["torsional_shear"].formula
    assert "shear_peak_factor" in found["net_shear"].parameters


def test_shear_across_the_wall_is_checked_and_adds_to_the_torsion_in_the_glue_lines():
    found, tau = findings(racking=48e3, shear=-6), 6 * FIRST_MOMENT / INERTIA
    assert (written(found["shear"]).demand, written(found["rolling_shear"]).demand) == exactly((tau, tau))
    assert written(found["torsional_shear"]).utilisation == exactly((0.3 / 2.5 + tau / 1.1) / DESIGN)


@pytest.mark.parametrize("layup", [panel(width=None), panel(angles=[0, 45, 0])])
def test_torsion_without_a_method_bars_a_pass(layup):
    found = findings(layup, racking=48e3)
    assert (found["torsional_shear"].barred, found["gross_shear"].barred) == (True, False)


def test_layers_that_a_fire_has_consumed_carry_no_racking_and_the_others_keep_their_numbers():
    burnt = panel([TRACE_MM, 40, 20, 40, TRACE_MM], [90, 0, 90, 0, 90])
    found = findings(burnt, racking=48e3)
    assert written(found["torsional_shear"]).utilisation == exactly(0.3 / (DESIGN * 2.5))
    assert written(found["net_shear"]).demand == exactly(30 / 20)
    assert written(found["net_shear"]).location.endswith("layers[2], that is layer 3")
