"""PRG 320 layups

Grade E1 of ANSI/APA PRG 320-2019 in three, five and seven layers. The figures are second-hand: the metric ones from
the tests of the limitstates library (github.com/cslotboom/limitstates), the US ones from
github.com/sina-jahedi/CLT_Design_Values_Calculator.
"""

import pytest

from tests.mechanics.layups import PRG, by_method, stack

ROUTE = "layups:computeStiffness"
INCH, LBF = 25.4, 4.4482216152605
PSI = LBF / INCH**2


def e1(count, thickness, major, minor):
    layup = stack([thickness] * count, e0_mpa=major)
    for layer in layup["layers"][1::2]:
        layer["material"] = {"e0_mpa": minor}
    return {"layup": layup, "convention": PRG}


@pytest.mark.parametrize(("count", "bending", "shear"), [(3, "1088", "7.3"), (5, "4166", "15"), (7, "10306", "22")])
def test_metric(table, call, count, bending, shear):
    metric = table.published("Canadian layups: 35 mm layers", "EI in 10⁹ Nmm²/m and GA in 10⁶ N/m.")
    ours = call("layups:computeStiffness", e1(count, 35, 11700, 9000))
    metric.agrees(f"{count} layers, EI major", bending, ours["bending_knm"]["c11"])
    metric.agrees(f"{count} layers, GA major", shear, ours["shear_kn_m"]["xz"] / 1000)


US = {
    3: ("115", "0.46", "3.1", "0.61", "4525", "160"),
    5: ("440", "0.92", "81", "1.2", "10400", "1370"),
    7: ("1089", "1.4", "313", "1.8", "18375", "3150"),
}


@pytest.mark.parametrize("count", US)
def test_us(table, call, count):
    note = "Per foot: EI in 10⁶ lbf in², GA in 10⁶ lbf. FbS, in lbf ft, is the moment at which the outermost working "
    us = table.published(
        "US layups: 1 3/8 in layers",
        note + "fibre reaches 0.85 × 1950 psi (major) or 500 psi (minor). It is printed to 5.",
    )
    request = e1(count, 1.375 * INCH, 1.7e6 * PSI, 1.2e6 * PSI)
    ours = call("layups:computeStiffness", request)
    ei_0, ga_0, ei_90, ga_90, moment_0, moment_90 = US[count]
    for name, axis, term, ei, ga, moment, limit in (
        ("major", "x", "c11", ei_0, ga_0, moment_0, 0.85 * 1950),
        ("minor", "y", "c22", ei_90, ga_90, moment_90, 500),
    ):
        bending, shear = ours["bending_knm"][term], ours["shear_kn_m"][f"{axis}z"]
        us.agrees(f"{count} layers, EI {name}", ei, bending * 12 / INCH / LBF, rel=0.003)
        us.agrees(f"{count} layers, GA {name}", ga, shear * 12 * INCH / LBF / 1e6)
        stress = call("layups:computeStresses", request | {"resultants": {f"m_{axis}_knm_m": 1}})["extremes"]
        resistance = limit * PSI / stress["tension_mpa"] * 1000 / LBF
        us.agrees(f"{count} layers, FbS {name}", moment, resistance, rel=0.005, abs=2.5)
        beam = call("layups:computeBeam", request | {"span_mm": 4000, "direction": f"DIRECTION_{axis.upper()}"})
        strip = by_method(beam["results"])["timoshenko"]
        assert (strip["bending_stiffness_knm2"], strip["shear_stiffness_kn"]) == pytest.approx((bending, shear))
