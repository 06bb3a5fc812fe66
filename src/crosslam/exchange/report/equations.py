"""The equations that each finite-element model solves, as text and in the signs of its results."""

from collections.abc import Iterator

from crosslam.exchange.report.tables import Node, Table

_Equation = tuple[str, str, str]  # its name, what its symbols mean, and itself

_PLATE = (
    (
        "Strains",
        "u: mid-plane displacement; w: deflection; β: slopes of the normal; ε_xy and κ_xy are engineering strains",
        "ε = sym ∇u\nκ = −sym ∇β\nγ = ∇w − β",
    ),
    (
        "Section",
        "A, B, D, S: membrane, coupling, bending and shear stiffness",
        "n = A ε − B κ\nm = −B ε + D κ\nv = S γ",
    ),
    ("Equilibrium", "p, q: loads per area, in the plane and downward", "div n + p = 0\nv = div m\ndiv v + q = 0"),
)
_MODES = ("Vibration", "K, M: stiffness and mass matrices; φ: mode; f: frequency", "(K − (2 π f)^2 M) φ = 0")
_BUCKLING = ("Buckling", "K_G: geometric stiffness of the forces n; λ: load factor", "(K + λ K_G) φ = 0")
_SOLID = (
    ("Strains", "u: displacement", "ε = sym ∇u"),
    ("Material", "C: orthotropic stiffness, turned to the grain or the annual rings", "σ = C ε"),
    ("Equilibrium", "b: body force, if any", "div σ + b = 0"),
)
_GLUE = ("Glue lines", "t: traction; k: stiffness, rigid unless given; Δu: slip and opening", "t = k Δu")
_CELL = (
    (
        "Strains",
        "e, κ: strains and curvatures of the plate, with z up; u: periodic displacement",
        "ε = e + z κ + sym ∇u",
    ),
    *_SOLID[1:],
    _GLUE,
    ("A, B and D", "a: area of the cell in plan", "∫ σ · ε dV / a = e · A e + 2 e · B κ + κ · D κ"),
    ("Transverse shear", "σ: stresses that carry a shear force v where the moment varies", "∫ σ · ε dV / a = v^2 / S"),
)
_SECTION = (
    *_SOLID,
    ("Wide faces", "Δu: their slip; t: thickness; γ: mean shear strain", "Δu = γ t"),
    ("Rolling shear modulus", "V: volume of the board", "G_cz = ∫ σ · ε dV / (V γ^2)"),
)
_GRID = (
    (
        "Lamellae",
        "Timoshenko beams. u, w: displacements along and across; φ: rotation; A_s: shear area",
        "N = E A u′\nM = E I φ′\nV = G A_s (w′ − φ)",
    ),
    ("Crossings", "K_u, K_φ: the glue line's springs against slip and rotation", "F = K_u Δu\nT = K_φ Δφ"),
    ("Equilibrium", "K: stiffness matrix; d: nodal displacements; f: nodal forces", "K d = f"),
)
_CALIBRATION = ("Calibration", "k: glue stiffness, found by the secant method", "G_model(k) = G_measured")

# By a result's `method`. A slab check names none.
EQUATIONS: dict[str, tuple[_Equation, ...]] = {
    "reissner_mindlin_mitc7": _PLATE,
    "slabs:check": _PLATE,
    "periodic_cell": _CELL,
    "ring_section_finite_elements": _SECTION,
    "solid": (*_SOLID, _GLUE),
    "beam_grid": _GRID,
}


def governing_equations(route: str, results: Node) -> Iterator[Table]:
    """Nothing for a result that is not from finite elements."""
    rows = list(EQUATIONS.get(results.get("simulation", results).get("method", route), ()))
    if "simulation" in results:
        rows.append(_CALIBRATION)
    if rows[:1] == [_PLATE[0]]:
        if "modes" in results:
            rows.append(_MODES)
        if "buckling_modes" in results:
            rows.append(_BUCKLING)
    if rows:
        yield Table("Governing equations", ("", "Symbols", "Equations"), rows)
