"""The plies of a solid model from a layup."""

from crosslam.fe.arrays import Floats
from crosslam.fe.solid.elasticity import orthotropic
from crosslam.fe.solid.plies import Glue, SolidPly
from crosslam.mechanics.errors import InputError, require, within
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import Material

NARROWEST_GAP_MM = 0.1


def material_stiffness(material: Material) -> Floats:
    """The orthotropic 6 × 6 stiffness in MPa, in the axes of the grain."""
    e1, e2, e3, g12, g13, g23, nu12, nu13, nu23 = map(float, material.solid())
    return orthotropic(e1=e1, e2=e2, e3=e3, g12=g12, g13=g13, g23=g23, nu12=nu12, nu13=nu13, nu23=nu23)


def plies_of(layup: Layup, glue: Glue | None = None) -> tuple[SolidPly, ...]:
    """One ply for each layer, with `glue` on every glue line. Errors name `layers[i]` and its field."""
    plies = []
    for index, layer in enumerate(layup.layers):
        with within(f"layers[{index}]"):
            if layer.board_width_mm is None and not layer.edge_glued:
                problem = "is needed to model boards whose edges are not glued; give it here or on the layup"
                raise InputError("board_width_mm", f"{problem}, or set edge_glued")
            gap = float(layer.gap_mm)
            require(gap == 0 or gap >= NARROWEST_GAP_MM, "gap_mm", f"must be 0 or at least {NARROWEST_GAP_MM}", gap)
            with within("material"):
                stiffness = material_stiffness(layer.material)
        plies.append(
            SolidPly(
                thickness_mm=float(layer.thickness_mm),
                stiffness=stiffness,
                angle_deg=float(layer.angle_deg),
                width_mm=None if layer.board_width_mm is None else float(layer.board_width_mm),
                gap_mm=gap,
                centre_mm=float(layer.offset_mm),
                edge_glued=layer.edge_glued,
                glue_below=glue,
            )
        )
    return tuple(plies)
