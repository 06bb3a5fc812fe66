"""Walls: buckling and torsion

No complete worked example of a CLT wall is compared. The buckling rule is compared with the example of a solid post
in the documentation of the Haunch calculator (haunch.dev), and with our own derivation from the inputs of
example 6.8.1 of Swedish Wood's *KL-trähandbok* (2017). The torsion case is FEM-Design's example 6.4 (second-hand).
"""

import math

from crosslam.design.members.wall.checks import check_wall
from crosslam.design.members.wall.model import Wall, WallLoad
from tests.design.builders import HOME, WIND, basis, layup, value

ROUTE = "walls:check"


def test_solid_post(table):
    rows = table.program(
        "A solid post of C24", "97 mm square and 2.7 m high under 30 kN, rigid in shear, with β_c = 0.2."
    )
    wall = Wall(2700.0, 1000.0, (WallLoad(HOME, 30 / 0.097),), True, basis=basis(gamma_q=1.0, gamma_m=1.3, beta_c=0.2))
    check = check_wall(layup("97", g_xz_mpa=1e9), wall).assessment["buckling"]
    rows.agrees("λ_rel", "1.635", value(check, "λ_rel"))
    rows.agrees("k_c", "0.326", value(check, "k_c"))
    rows.agrees("Utilisation", "0.76", check.utilisation)


def test_clt_wall(table):
    rows = table.derived(
        "A wall of 3 × 30 mm",
        "2.95 m high, under 30 kN/m and 2.4 kN/m² of design load, raised by 4.54/2.40 for its windows. The reference "
        "takes shear flexibility by the gamma method, and we by Engesser's load.",
        topic="Buckling by the gamma method",
    )
    force, pressure, height = 30 * 4.54 / 2.4, 2.4 * 4.54 / 2.4, 2950
    gamma = 1 / (1 + math.pi**2 * 11000 * 30 * 15 / (height**2 * 50))  # each half slips over half the cross layer
    slenderness = height / math.sqrt((30**3 / 6 + gamma * 2 * 30 * 30**2) / 60) / math.pi * math.sqrt(21 / 7400)
    k = 0.5 * (1 + 0.1 * (slenderness - 0.3) + slenderness**2)
    k_c = 1 / (k + math.sqrt(k**2 - slenderness**2))
    used = force / 60 / (k_c * 15.12) + pressure * 1e-3 * height**2 / 8 / 1300 / 17.28
    wall = Wall(height, 2400.0, (WallLoad(WIND, force, pressure_kn_m2=pressure),), True, basis=basis(gamma_q=1.0))
    check = check_wall(layup("30-30-30"), wall).assessment["buckling"]
    strengths = table.published("The design strengths of that wall, MPa")
    strengths.agrees("f_c,0,d", "15.12", value(check, "f_c,0,d"))
    strengths.agrees("f_m,d", "17.28", value(check, "f_m,d"))
    rows.compares("λ_rel", slenderness, value(check, "λ_rel"), within=0.01)
    rows.compares("k_c", k_c, value(check, "k_c"), within=0.02)
    rows.compares("Utilisation", used, check.utilisation, within=0.01)


def test_torsion(table):
    rows = table.program(
        "Torsion in the glue lines, by walls:check", "40-20-40 with boards of 150 mm under 264.65 kN/m."
    )
    wall = Wall(
        3000.0, 1000.0, (WallLoad(WIND, shear_kn=264.65),), True, basis=basis(gamma_q=1.0, shear_peak_factor=1.0)
    )
    rows.agrees(
        "τ_tor, MPa", "2.647", value(check_wall(layup("40-20-40"), wall).assessment["torsional_shear"], "τ_tor,d")
    )
