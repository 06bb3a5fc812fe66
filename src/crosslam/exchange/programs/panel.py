"""What every format is written from."""

from dataclasses import dataclass

from crosslam.mechanics.plate import PlateStiffness
from crosslam.mechanics.plies import SmearedPly


@dataclass(frozen=True, slots=True)
class ExportedPanel:
    """A named stiffness with its notices. A stiffness that was given, and not computed, has no plies.

    `convention` says how the stiffness was computed, for whoever gets the file without the response.
    """

    name: str
    stiffness: PlateStiffness
    mass_kg_m2: float | None = None
    plies: tuple[SmearedPly, ...] = ()
    convention: str = ""
