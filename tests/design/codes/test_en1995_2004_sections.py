"""EN 1995-1-1:2004 6.1.4 to 6.1.7, by beam theory on the net section of the layup 40-20-40."""

from dataclasses import replace

import numpy as np

from crosslam.design.codes.eurocode.en1995_2004 import sections
from crosslam.design.engine.effects import Bearing
from crosslam.design.engine.formula import Quantity
from crosslam.design.engine.strip import strip
from tests.design.codes.specimen import (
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


def flatwise(section):
    findings = sections.flatwise_findings(section, effect(5000, -9000), effect(-12, 7), situation(panel()))
    return {name: written(finding) for name, finding in by_name(findings).items()}


def test_bending_and_both_shears_take_the_largest_effect_of_either_sign():
    checks, tau = flatwise(strip(panel())), 12 * FIRST_MOMENT / INERTIA
    assert {name: (check.demand, check.resistance) for name, check in checks.items()} == {
        "bending": exactly((9000 / MODULUS, DESIGN * 24)),
        "shear": exactly((tau, DESIGN * 4)),
        "rolling_shear": exactly((tau, DESIGN * 1.1)),
    }
    assert_shows(checks["bending"], {"M_d": (9, "kNm/m"), "W_net": (MODULUS, "cm³/m")})
    assert_shows(checks["shear"], {"V_d": (12, "kN/m"), "(I/S)_net": (INERTIA / FIRST_MOMENT, "mm")})
    assert checks["rolling_shear"].location == "point 0, layers[1], that is layer 2"


def test_shear_in_the_plane_of_a_layer_meets_the_shear_strength_along_the_grain():
    check = flatwise(replace(strip(panel()), layer_shear=[0.0, 1e-4, 0.0]))["layer_shear"]
    assert (check.demand, check.resistance) == exactly((0.9, DESIGN * 4))


def test_end_grain_bears_a_reaction_that_presses_and_not_one_that_pulls():
    (finding,) = sections.end_grain_bearing(effect(40e3, -90e3), [0.0, 1 / 3000, 0.0], situation(panel()))
    check = written(finding)
    assert (check.demand, check.resistance) == exactly((40e3 / 3000, DESIGN * 21))
    assert_shows(check, {"R_d": (40, "kN"), "A_net": (30, "cm²")})


def test_compression_across_the_grain_is_taken_on_the_contact_area_with_k_c90():
    areas, force, area = np.array([[100.0], [40.0]]), Quantity("R_d", "kN/m"), Quantity("b", "mm")
    bearing = Bearing(name="bearing", forces=effect(60, 30), areas=areas, force=force, area=area)
    check = written(sections.cross_grain_bearing(bearing, situation(panel(), k_c90=1.5)))
    assert (check.demand, check.resistance) == exactly((30 / 40, DESIGN * 1.5 * 2.7))
