"""What the evaluations share."""

from dataclasses import dataclass, replace

from crosslam.mechanics.abd import Factorised
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.indicators import panel_constants
from crosslam.mechanics.inplane.stiffness import in_plane_stiffness
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Real
from crosslam.mechanics.plate import PlateStiffness, plate_stiffness
from crosslam.mechanics.plies import Terms
from crosslam.mechanics.section import Direction


@dataclass(frozen=True, slots=True)
class Prediction:
    """`quantity` names a field of the specimens' results, such as "results[local].modulus_mpa"."""

    quantity: str
    method: str
    source: str
    value: float | None = None
    not_applicable: str = ""
    notices: tuple[Notice, ...] = ()


def scalar(value: Real | None) -> float | None:
    """A plain float, or None."""
    return None if value is None else float(value)


def turned(layup: Layup, direction: Direction) -> Layup:
    """The layup with the given direction along x."""
    if direction == "x":
        return layup
    return Layup(tuple(replace(layer, angle_deg=layer.angle_deg - 90) for layer in layup.layers))


def thickness_of(given_mm: float | None, layup: Layup | None, field: str, hint: str = "") -> float:
    """The measured thickness, or else the layup's. The two must agree within 10 %."""
    if layup is None:
        if given_mm is None:
            raise InputError(field, "is required without a layup")
        return given_mm
    nominal = float(layup.thickness_mm)
    if given_mm is None:
        return nominal
    require(
        abs(given_mm / nominal - 1) <= 0.1, field, f"must be within 10 % of the layup's {nominal:g} mm{hint}", given_mm
    )
    return given_mm


def wood_share(layup: Layup) -> float:
    """ρ = Σλt/t: the share of the layup's volume that is wood."""
    return float(layup.net_thickness_mm / layup.thickness_mm)


def held_flat(plate: PlateStiffness) -> Factorised:
    """The plate's matrix without B, for loads in its plane where it cannot bow."""
    return Factorised(plate.membrane, Terms(c11=0.0, c12=0.0, c16=0.0, c22=0.0, c26=0.0, c66=0.0), plate.bending)


def flat_modulus(layup: Layup) -> float:
    """E along x in MPa on the gross thickness, of a panel that stays flat but may contract and shear: 1/(t·A⁻¹₁₁)."""
    return float(panel_constants(held_flat(plate_stiffness(layup)), layup.thickness_mm, 0.0).membrane_e_mpa)


def is_unsymmetric(layup: Layup) -> bool:
    """Whether a force in the mid-plane bows or twists the panel to speak of: B is over 1 % of √(A·D)."""
    plate = plate_stiffness(layup)
    size: float = (max(map(float, plate.membrane)) * max(map(float, plate.bending))) ** 0.5
    return max(abs(float(term)) for term in plate.coupling) > 0.01 * size


def implausible(name: str, value: float | None, low: float, high: float) -> list[Notice]:
    """A modulus that no timber has points to a wrong unit, column or dimension."""
    if value is None or low <= value <= high:
        return []
    text = f"The {name} of {value:.4g} MPa is outside {low:g} to {high:g} MPa. Check units, columns and dimensions."
    return [Notice("IMPLAUSIBLE_RESULT", text)]


def in_plane_predictions(layup: Layup, quantity: str) -> list[Prediction]:
    """The in-plane shear modulus on the gross thickness by each method that applies, the recommended one first."""
    stiffness = in_plane_stiffness(layup)
    results = sorted(stiffness.results, key=lambda result: result is not stiffness.recommended)
    found = [
        Prediction(quantity, result.method, result.source, float(result.g_gross_mpa), notices=result.notices)
        for result in results
        if result.g_gross_mpa is not None
    ]
    return found if stiffness.recommended else [Prediction(quantity, "recommended", "", None, stiffness.reason), *found]
