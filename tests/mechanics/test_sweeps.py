"""Arnold's parameter studies as the example sweeps give them, and sweeps against single calls."""

import copy
import csv
import io
import json
import re
from pathlib import Path

import numpy as np
import pytest

from tests.mechanics.layups import CONVENTIONS, gapped

EXAMPLES = Path(__file__).parents[2] / "examples/sweeps.run"


def columns(call, request):
    assert call("sweeps:run", request)["failed_row_count"] == 0
    rows = list(csv.DictReader(io.StringIO(call.files["rows.csv"].decode("utf-8-sig"))))
    return [np.array([float(row[name] or "nan") for row in rows]) for name in request["outputs"]]


def figure(call, number):
    """In MN and m, at steps of 15°."""
    return [
        values / 1000 for values in columns(call, json.loads((EXAMPLES / f"arnold-figure-{number}.json").read_text()))
    ]


def test_figure_6_5(call):
    """Arnold, section 6.1.3: Sxz is highest at 0° and falls, Syz rises, and at 45° they are nearly alike.

    Arnold keeps five layers at 0°, where the panel is 40-20-40 and has the lever arm of that.
    """
    xz, yz = figure(call, "6-5")
    assert xz[0] * 1000 == pytest.approx(60**2 / (40 / 690 + 20 / 50))
    assert np.all(np.diff(xz[1:]) < 0)
    assert np.isnan(yz[[0, -1]]).all(), "only one run of parallel layers is left along y"
    assert np.all(np.diff(yz[1:-1]) > 0)
    assert np.nanargmin(abs(xz - yz)) == 3
    assert (xz[3], yz[3]) == pytest.approx((7.49, 6.62), rel=0.01)


def test_figure_6_6(call):
    """Arnold, section 6.1.3: by laminate theory the two are equal at about 30°.

    The text puts the highest Sxz at 0°. Eq. 5.31 puts it at 15°, slightly higher: softer inner layers lengthen the
    lever arm, which lowers the stress in the cross layer. At 0° the integral has a closed form.
    """
    xz, yz = figure(call, "6-6")
    e0, e90 = 11000, 370
    bending = (e0 * (100**3 - 20**3) + e90 * 20**3) / 12
    outer = (e0 / 2) ** 2 * (2500**2 * 40 - 2 * 2500 * (50**3 - 10**3) / 3 + (50**5 - 10**5) / 5) / 690
    core = 10 * (e0 * 1200 + e90 * 100 / 3) ** 2 / 50
    assert xz[0] * 1000 == pytest.approx(bending**2 / (2 * outer + 2 * core), rel=1e-5)
    assert xz[0] < xz[1] < 1.04 * xz[0]
    assert np.all(np.diff(xz[1:]) < 0)
    assert np.argmin(abs(xz - yz)) == 2
    assert np.all(np.diff(yz[1:]) > 0)
    assert (xz[2], yz[2], xz[3], yz[3]) == pytest.approx((9.52, 10.33, 7.68, 12.86), rel=0.002)


def test_figure_7_1(call):
    """Arnold, table 7.1: ±30° and ±45° give 14.2 % and 6.6 % more than the 0.736 of CLT."""
    d11, d22 = figure(call, "7-1")
    assert np.all(np.diff(d11) < 0)
    assert np.all(np.diff(d22) > 0)
    assert d11[1:3] / 0.736 - 1 == pytest.approx([0.142, 0.066], abs=0.001)


def test_figure_8_4(call):
    """Arnold, section 8.1.2: Bxy is symmetric about its peak at 45°; Bxy,eff has extremes near 60° and 15°."""
    torsion, effective = figure(call, "8-4")
    assert torsion == pytest.approx(torsion[::-1])
    assert torsion[[0, 2, 3]] == pytest.approx([0.92, 1.36, 1.50], abs=0.005)
    assert np.argmax(torsion) == 3
    assert np.argmax(effective) == 4
    assert np.argmin(effective[1:]) == 0


def at(tree, path, *new):
    *steps, last = (int(step) if step.isdigit() else step for step in re.findall(r"\w+", path))
    for step in steps:
        tree = tree.get(step, {}) if isinstance(step, str) else tree[step]
    if new:
        tree[last] = new[0]
    return tree.get(last, np.nan)


AXES = {
    "layup.layers[1].angle_deg": [0, 37, 90],
    "layup.layers[0].angle_deg": [0, 45, 90],
    "layup.layers[2].thickness_mm": [20, 33],
    "layup.layers[3].gap_mm": [0, 60, 200],
    "layup.layers[3].offset_mm": [0, 90, 11],
    "layup.material.e90_mpa": [0, 370],
    "creep.k_shear": [0, 2.5],
}
ROUTES = {
    "layups:computeStiffness": (
        {"angles_deg": [30]},
        "bending_knm.c66 coupling_kn.c16 shear_kn_m.yz shear_coupling shear_analogy_kn_m.yz twist_factor "
        "effective_torsional_stiffness_knm engineering_constants[0].bending_e_mpa",
    ),
    "layups:computeBeam": (
        {"span_mm": 3000, "point_load_kn": 3},
        " ".join(f"results[{i}].deflection.total_mm" for i in range(4)),
    ),
    "layups:computeGapEffects": (
        {"span_mm": 3000},
        "bonded_area_ratio shear_stiffness_kn_m solid_results[1].shear_stiffness_kn",
    ),
    "layups:computeStresses": (
        {"resultants": {"m_x_knm_m": 4, "m_xy_knm_m": 1, "v_x_kn_m": 9}},
        "extremes.rolling_shear_mpa layers[1].top.sigma_0_mpa",
    ),
}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("convention", CONVENTIONS)
def test_a_sweep_equals_single_calls(call, route, convention):
    more, outputs = ROUTES[route]
    request = {"layup": gapped(60), "convention": convention, "creep": {"k_shear": 0}, **more}
    for path, values in AXES.items():
        sweep = {"method": route, "request": request, "axes": [{"path": path, "values": values}]}
        swept = columns(call, sweep | {"outputs": outputs.split()})
        for row, value in enumerate(values):
            single = copy.deepcopy(request)
            at(single, path, value)
            result = call(route, single)
            expected = [at(result, output) for output in outputs.split()]
            assert [column[row] for column in swept] == pytest.approx(expected, nan_ok=True, abs=1e-9), (path, value)
