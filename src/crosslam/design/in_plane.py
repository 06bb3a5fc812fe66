"""Shear in the plane of a panel, for walls and lintels: Boggian et al. (2019) section 5 and the KIT thesis 2.3."""

from collections.abc import Sequence

from crosslam.design.envelope import either_way
from crosslam.design.interaction import Situation
from crosslam.design.results import Finding, cannot, single
from crosslam.design.strengths import Quantity, Rule, Strength, stress_findings
from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane.stiffness import in_plane_stiffness
from crosslam.mechanics.inplane.stresses import InPlaneStresses, MethodStresses, in_plane_stresses
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array, Real
from crosslam.mechanics.plate import PlateStiffness

TORSION = Strength("f_tor,k", "f_tor_k_mpa", "f_tor_k_mpa")
_GROSS = Strength("f_v,gross,k", "", "f_v_gross_k_mpa")
_NET = Strength("f_v,net,k", "f_v_xy_k_mpa", "f_v_net_k_mpa")


def shear_findings(
    unit: InPlaneStresses, method: MethodStresses, effect: Array, quantities: tuple[Quantity, Quantity], at: Situation
) -> list[Finding]:
    """Gross and net shear. `unit` holds the stresses under a unit of `effect`; `quantities` name it and its section."""
    worst, (force, area) = either_way(at.loading, effect, at.combinations), quantities

    def check(kind: str, strength: Strength, stresses: Sequence[Real], source: str) -> list[Finding]:
        rule = Rule(f"τ_{kind},d", force, area._replace(symbol=f"{area.symbol}_{kind}"), strength, source)
        name = f"{at.prefix}{kind}_shear"
        return stress_findings(
            name,
            rule,
            at.layup,
            stresses,
            worst,
            at.basis,
            lambda case: at.place(case.point),
            first_layer=at.first_layer,
        )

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


def membrane_shear_stiffness(layup: Layup, given: PlateStiffness | None) -> tuple[float | None, list[Notice]]:
    """The given stiffness in N/mm, or the recommended closed form, of a panel that is free to stretch.

    None if no method covers the layup.
    """
    if given is not None:
        stiffness = single(given.factorised().stiffness_under([0.0, 0.0, 1.0, 0.0, 0.0, 0.0]))
        require(stiffness > 0, "stiffness.membrane_kn_m.c66", "must be positive")
        return stiffness, []
    result = in_plane_stiffness(layup)
    if result.recommended is None or result.recommended.stiffness_kn_m is None:
        return None, list(result.notices)
    chosen = Notice("IN_PLANE_METHOD", f"The in-plane shear stiffness is {result.recommended.method}. {result.reason}")
    return single(result.recommended.stiffness_kn_m * result.free_share), [chosen, *result.notices]


def given_shear_ratio(layup: Layup, given: PlateStiffness) -> dict[str, Real]:
    """The given in-plane shear stiffness over the layup's own, if a closed form gives that."""
    own, new = (membrane_shear_stiffness(layup, stiffness)[0] for stiffness in (None, given))
    return {"membrane_shear": new / own} if own and new else {}


NO_SHEAR_STIFFNESS = "No closed form gives this layup's in-plane shear stiffness. Give that of cells:homogenize."
