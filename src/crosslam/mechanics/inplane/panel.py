"""The input of the in-plane stiffness methods, and the facts about a layup that decide which of them apply."""

from dataclasses import dataclass, replace
from functools import reduce
from operator import or_

from crosslam.mechanics.abd import abd
from crosslam.mechanics.errors import require
from crosslam.mechanics.inplane.bogensperger import VoidModel
from crosslam.mechanics.inplane.plies import Crosswise, crosswise
from crosslam.mechanics.inplane.springs import SLIP_MODULUS_N_MM3
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.numeric import Mask, Real, branch
from crosslam.mechanics.plies import plies


@dataclass(frozen=True, slots=True)
class Opening:
    """A rectangular opening in a wall."""

    width_mm: Real
    height_mm: Real


@dataclass(frozen=True, slots=True)
class Wall:
    """A wall segment with rectangular openings that do not overlap."""

    length_mm: Real
    height_mm: Real
    openings: tuple[Opening, ...]

    def __post_init__(self) -> None:
        require(bool(self.openings), "openings", "must hold at least one opening")
        for index, opening in enumerate(self.openings):
            for name, size, wall in (
                ("width_mm", opening.width_mm, self.length_mm),
                ("height_mm", opening.height_mm, self.height_mm),
            ):
                problem = "must be positive, and smaller than the wall in that direction"
                require((size > 0) & (size < wall), f"openings[{index}].{name}", problem, size)
        require(self.solid_share > 0, "openings", "must together be smaller than the wall")

    @property
    def solid_share(self) -> Real:
        """1 - A_open/A (KIT thesis, eq. 3.2.3)."""
        return 1 - sum(hole.width_mm * hole.height_mm for hole in self.openings) / (self.length_mm * self.height_mm)


@dataclass(frozen=True, slots=True)
class Options:
    """The first two serve Flaig and Blass, `wall` the area rule, and `void_model` a method of its own."""

    glue_stiffness_n_mm3: Real = SLIP_MODULUS_N_MM3
    beam_depth_mm: Real | None = None
    wall: Wall | None = None
    void_model: VoidModel | None = None

    def __post_init__(self) -> None:
        require(self.glue_stiffness_n_mm3 > 0, "glue_stiffness_n_mm3", "must be positive", self.glue_stiffness_n_mm3)
        if self.beam_depth_mm is not None:
            require(self.beam_depth_mm > 0, "beam_depth_mm", "must be positive", self.beam_depth_mm)


@dataclass(frozen=True, slots=True)
class ShearPanel:
    """`gross` is A66 of continuous layers, in N/mm. `stack` is None for a layup with a diagonal layer."""

    layup: Layup
    options: Options
    stack: Crosswise | None
    gross: Real
    glued: bool
    has_gaps: bool
    all_parallel: bool


def _all_but_parallel(angle_deg: Real, other_deg: Real) -> Mask:
    """To a thousandth of a degree, below which the stiffness of the crossings is lost in rounding."""
    return (angle_deg - other_deg + 1e-3) % 180.0 < 2e-3


def panel_of(layup: Layup, options: Options) -> ShearPanel:
    """The layup with its crosswise plies, its gross A66 in N/mm, and whether it is glued, gapped or all parallel."""
    layers = layup.layers
    has_gaps = branch(reduce(or_, (layer.gap_mm > 0 for layer in layers)))
    closed = Layup(tuple(replace(layer, gap_mm=0.0) for layer in layers)) if has_gaps else layup
    return ShearPanel(
        layup,
        options,
        crosswise(layup),
        gross=abd(plies(closed))[0].c66,
        glued=all(layer.edge_glued for layer in layers),
        has_gaps=has_gaps,
        all_parallel=all(branch(_all_but_parallel(layer.angle_deg, layers[0].angle_deg)) for layer in layers[1:]),
    )
