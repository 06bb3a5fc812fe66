"""Each set-up of the solid model gives back what is known exactly."""

import numpy as np
import pytest

from tests.specimens.published import CROSSWISE, MUNICH_WOOD, layup, wood

E, NU = 10000, 0.3
ISOTROPIC = wood(E, E, E / 2.6, E / 2.6, NU, nu_xz=NU, nu_yz=NU)


def sheet(material, thickness, angles=(0,)):
    return layup(material, 150, angles, thickness, edge_glued=True)


def simulate(call, built, length, width, divisions, **more):
    solid = {"divisions": divisions} | more.pop("solid", {})
    return call("specimens:simulate", {"layup": built, "length_mm": length, "width_mm": width, "solid": solid, **more})


def test_kreuzinger_and_sieder_allow_for_the_bowing_of_an_unsymmetric_column(call):
    """Glued layers have the wood's G. The moduli of a flat panel would give a third less; free edges take a little."""
    built = sheet(MUNICH_WOOD, 10, (0, 90))
    result = simulate(call, built, 1500, 500, [1], diagonal_compression={})["diagonal_compression"]
    assert result["kreuzinger_sieder_g_gross_mpa"] == pytest.approx(690, rel=0.05)


def test_a_homogeneous_column_gives_back_its_shear_modulus_and_stress(call):
    response = simulate(call, sheet(MUNICH_WOOD, 60), 1500, 500, [1], diagonal_compression={"force_kn": 30})
    result = response["diagonal_compression"]
    assert result["g_gross_mpa"] == pytest.approx(690, rel=1e-8)
    off_axis = (1 / 11000 + 1 / 370 + 1 / 690 - 2 * 0.38 / 11000) / 4
    assert result["platen_travel_mm"] == pytest.approx(1500 * off_axis, rel=1e-8)
    # Kreuzinger and Sieder leave out Poisson's ratio.
    assert result["kreuzinger_sieder_g_gross_mpa"] == pytest.approx(1 / (1 / 690 - 2 * 0.38 / 11000), rel=1e-8)
    for point in response["solid"]["paths"][0]["points"]:
        assert list(point["stress"].values()) == pytest.approx([-1, 0, 0, 0, 0, 0], abs=1e-8)
        assert list(point["grain_stress"].values()) == pytest.approx([-0.5, -0.5, 0, 0, 0, 0.5], abs=1e-8)


def test_a_glued_crosswise_column_gives_back_the_shear_modulus_of_its_wood(call):
    """The free edges carry less than their share, which lowers the result in proportion to 1/width."""
    narrow, wide = (
        simulate(call, sheet(MUNICH_WOOD, 20, CROSSWISE), 3 * width, width, [2], diagonal_compression={})
        for width in (1000, 2000)
    )
    moduli = [response["diagonal_compression"]["g_gross_mpa"] for response in (narrow, wide)]
    assert moduli == pytest.approx([690, 690], rel=0.03)
    assert 2 * moduli[1] - moduli[0] == pytest.approx(690, rel=0.002)


@pytest.mark.parametrize("glue", [None, 2.0])
def test_a_soft_core_between_stiff_plates_gives_back_its_rolling_shear_modulus(call, glue):
    """The core and the glue lines are in simple shear, but for a thickness or so at each end."""
    built = sheet(MUNICH_WOOD, 40, (0, 90, 0))
    built["layers"][1] |= {"thickness_mm": 4, "material": wood(11000, 370, 690, 5, 0)}
    for outer in built["layers"][::2]:
        outer["material"] = wood(2e5, 2e5, 8e4, 8e4, 0)
    solid = {"glue_stiffness_n_mm3": glue} if glue else {}
    result = simulate(call, built, 400, 100, [3], inclined_shear={}, solid=solid)["inclined_shear"]
    assert result["angle_deg"] == pytest.approx(np.degrees(np.arctan(44 / 400)))
    assert result["g_inner_mpa"] == pytest.approx(4 / (4 / 5 + (2 / glue if glue else 0)), rel=0.01)
    plates = 2 * 1e4 * 400 / (3 * 2e5 * 40 * 100)  # the force in each falls linearly along it
    assert result["platen_travel_mm"] == pytest.approx(
        result["slip_mm"] * np.cos(np.arctan(44 / 400)) + plates, rel=0.01
    )


def test_a_homogeneous_beam_gives_back_its_bending_stiffness_and_stress(call):
    setup = {"span_mm": 3000, "load_distance_mm": 1000, "support_plate_mm": 20, "load_plate_mm": 20}
    response = simulate(call, sheet(wood(E, E, E / 2, E / 2, 0), 100), 3200, 80, [3], four_point_bending=setup)
    result, stiffness = response["four_point_bending"], E * 80 * 100**3 / 12
    assert result["local_stiffness_knm2"] == pytest.approx(stiffness / 1e9, rel=1e-4)
    timoshenko = 5000 * 1000 * ((3 * 3000**2 - 4 * 1000**2) / (24 * stiffness) + 1.2 / (E / 2 * 8000))
    assert result["global_deflection_mm"] == pytest.approx(timoshenko, rel=2e-3)
    for point in response["solid"]["paths"][0]["points"]:
        assert point["stress"]["xx_mpa"] == pytest.approx(-5e6 * point["position"]["z_mm"] * E / stiffness, abs=0.01)


def test_an_unsymmetric_strip_bends_about_its_own_neutral_axis(call):
    built = sheet(wood(11000, 370, 690, 50, 0), 20, (0, 90, 0))
    thicknesses, moduli = np.array([40, 20, 15]), np.array([11000, 370, 11000])
    for layer, thickness in zip(built["layers"], thicknesses.tolist(), strict=True):
        layer["thickness_mm"] = thickness
    depths = np.cumsum(thicknesses) - thicknesses / 2
    arms = depths - np.average(depths, weights=moduli * thicknesses)
    stiffness = 100 * (moduli * (thicknesses**3 / 12 + thicknesses * arms**2)).sum()
    result = simulate(call, built, 6000, 100, [2], four_point_bending={})["four_point_bending"]
    assert result["local_stiffness_knm2"] == pytest.approx(stiffness / 1e9, rel=2e-3)


def codes(response):
    return {notice["code"] for notice in response["notices"]}


def test_the_supports_hold_the_twist_of_an_off_axis_strip_and_say_so(call):
    """Ends that stay level need a torque of -d16/d66 times the mean moment, which is 2/3 of that between the loads."""
    c, s = np.cos(np.radians(25)), np.sin(np.radians(25))
    along, twisting = np.array([c * c, s * s, -c * s]), np.array([2 * c * s, -2 * c * s, c * c - s * s])
    compliance = np.array([[1 / 11000, -0.38 / 11000, 0], [-0.38 / 11000, 1 / 370, 0], [0, 0, 1 / 690]]) * 12 / 10**3
    d11, d16, d66 = along @ compliance @ along, along @ compliance @ twisting, twisting @ compliance @ twisting
    response = simulate(call, sheet(MUNICH_WOOD, 10, (25,)), 3000, 100, [2], four_point_bending={})
    held = 100 / (d11 - 2 / 3 * d16**2 / d66)
    assert response["four_point_bending"]["local_stiffness_knm2"] == pytest.approx(held / 1e9, rel=0.015)
    assert "SUPPORTS_HOLD_TWIST" in codes(response)
    square = simulate(call, sheet(MUNICH_WOOD, 10, (25,)), 600, 100, [1], four_point_bending={}, orientation_deg=65)
    assert "SUPPORTS_HOLD_TWIST" not in codes(square)


@pytest.mark.parametrize(
    ("orientation", "free_edges", "warned"), [(45, False, True), (45, True, False), (90, False, False)]
)
def test_restrained_edges_are_no_inner_bay_with_diagonal_layers(call, orientation, free_edges, warned):
    """Only mirror planes keep the edges of an endless slab upright, and a diagonal layer has none along them."""
    built, setup = sheet(MUNICH_WOOD, 40, (0, 90, 0)), {"free_edges": free_edges}
    response = simulate(call, built, 800, 800, [1], column_slab=setup, orientation_deg=orientation)
    assert ("EDGES_NOT_AN_INNER_BAY" in codes(response)) == warned


def test_a_thin_plate_gives_back_its_twist_stiffness(call):
    """w = F·a·b/(4·D66) and τ = 3F/t². Overhang and free edges, each a thickness wide, move both by under 1 %."""
    setup = {"force_kn": 0.1, "inset_mm": 5, "plate_mm": 10}
    response = simulate(call, sheet(ISOTROPIC, 10), 2000, 1600, [2], plate_twist=setup)
    result = response["plate_twist"]
    assert result["torsional_stiffness_knm"] == pytest.approx(2 * E / 2.6 * 10**3 / 12 / 1e6, rel=0.015)
    assert response["solid"]["paths"][0]["points"][0]["stress"]["xy_mpa"] == pytest.approx(3, rel=0.015)
    along_diagonal = 3 / (E / 2.6) * 1990 * 1590 / (1990**2 + 1590**2)
    assert result["elongation_mm"] == pytest.approx(1590 * along_diagonal, rel=0.015)


def test_a_thin_slab_on_a_slender_column_matches_the_fourier_series(call):
    """A plate on a square grid of points: w = q/D · Σ (1 - cos kx·x · cos ky·y)/|k|⁴ over all waves of the grid."""
    setup = {"area_load_kn_m2": 0.1, "column_mm": 10, "sliding": True}
    result = simulate(call, sheet(ISOTROPIC, 10), 3000, 2400, [2, 3], column_slab=setup)["column_slab"]
    m, n = np.mgrid[-200:201, -200:201]
    waves = np.where((m == 0) & (n == 0), np.inf, (2 * np.pi) ** 4 * ((m / 3000) ** 2 + (n / 2400) ** 2) ** 2)
    for name, odd in (("corner", m + n), ("x_edge", m), ("y_edge", n)):
        series = 1e-4 / (E * 10**3 / 12 / (1 - NU**2)) * (2 * (odd % 2) / waves).sum()
        assert result[f"{name}_deflection_mm"] == pytest.approx(series, rel=0.01)
    assert result["column_force_kn"] == pytest.approx(0.72)


def test_the_shear_on_a_section_of_a_diagonal_slab_carries_the_load_beyond_it(call):
    """At negative x, which is not meshed, so the stresses come from the mirror image."""
    roots, weights = np.polynomial.legendre.leggauss(2)
    paths = [
        {
            "start": {"x_mm": -330, "y_mm": -487.5, "z_mm": z},
            "end": {"x_mm": -330, "y_mm": 487.5, "z_mm": z},
            "point_count": 40,
        }
        for z in (np.array([20, 0, -20])[:, None] + 10 * roots).ravel().tolist()
    ]
    response = simulate(
        call, sheet(MUNICH_WOOD, 20, (0, 45, 90)), 1200, 1000, [2], column_slab={"free_edges": True}, paths=paths
    )
    assert response["solid"]["modelled_share"] == 0.5
    stress = np.array([[point["stress"]["xz_mpa"] for point in path["points"]] for path in response["solid"]["paths"]])
    assert 10 * np.tile(weights, 3) @ stress.sum(axis=1) * 25 == pytest.approx(5e-3 * 270 * 1000, rel=0.04)
