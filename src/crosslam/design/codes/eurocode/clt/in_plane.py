"""Shear in the plane of a panel, for walls and lintels: Boggian et al. (2019) section 5 and the KIT thesis 2.3."""

from collections.abc import Sequence

from crosslam.design.codes.eurocode.en1995_2004.strengths import Strength
from crosslam.design.engine.findings import Finding, cannot
from crosslam.design.engine.formula import Quantity, single
from crosslam.design.engine.layer_checks import StressRule, weakest_layer_findings
from crosslam.design.engine.situation import Situation
from crosslam.mechanics.inplane.stresses import InPlaneStresses, MethodStresses, in_plane_stresses
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.numeric import Array, Real

TORSION = Strength("f_tor,k", "f_tor_k_mpa", "f_tor_k_mpa")
_GROSS = Strength("f_v,gross,k", "", "f_v_gross_k_mpa")
_NET = Strength("f_v,net,k", "f_v_xy_k_mpa", "f_v_net_k_mpa")


def gross_and_net_shear(
    unit: InPlaneStresses, method: MethodStresses, effect: Array, quantities: tuple[Quantity, Quantity], at: Situation
) -> list[Finding]:
    """In MPa. `unit` holds the stresses under a unit of `effect`; `quantities` name it and its section."""
    worst, (force, area) = at.either_way(effect), quantities

    def check(kind: str, strength: Strength, stresses: Sequence[Real], source: str) -> list[Finding]:
        rule = StressRule(f"τ_{kind},d", force, area._replace(symbol=f"{area.symbol}_{kind}"), strength, source)
        return weakest_layer_findings(f"{kind}_shear", rule, stresses, worst, at)

    by_layer = unit.layer_gross_shear_mpa or [unit.gross_shear_mpa / layer.fill for layer in at.layup.layers]
    gross = check("gross", _GROSS, by_layer, "KIT thesis 2.3")
    if method.not_applicable:
        return [*gross, cannot(f"{at.prefix}net_shear", f"No published method applies. {method.not_applicable}")]
    return gross + check("net", _NET, method.net_shear_mpa, method.source)


def uneven_shares(layup: Layup) -> list[float]:
    """For each glue line, its share of the shear by equilibrium over an equal share, but at least one.

    The beam method shares equally, which holds only if each layer has the same thickness per glued face. All that an
    outer layer carries must pass through its one glue line.
    """
    unit = in_plane_stresses(layup, 1.0)
    pairs = zip(unit.by("equilibrium").glue_lines, unit.by("flaig_beam").glue_lines, strict=True)
    return [max(single(own.torsion_mpa / even.torsion_mpa), 1.0) if own and even else 1.0 for own, even in pairs]


def glue_line_stresses(method: MethodStresses, name: str, factors: Sequence[float] = ()) -> list[Real]:
    """For each layer, the larger stress of that name in the glue lines on its two faces, each times its factor."""
    lines = zip(method.glue_lines, factors or [1.0] * len(method.glue_lines), strict=True)
    faces = [0.0, *(getattr(line, name) * factor if line else 0.0 for line, factor in lines), 0.0]
    return [max(faces[i], faces[i + 1]) for i in range(len(faces) - 1)]
