"""The elastic constants of a layer from its wood and sawing pattern."""

from dataclasses import dataclass

from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.layup import Layer
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Real, any_row
from crosslam.mechanics.sawing.bounds import BoardConstants, board_bounds, edge_notices, isotropic_averages
from crosslam.mechanics.sawing.section import Board
from crosslam.mechanics.sawing.wood import Wood

_SPIRAL = Notice(
    "SPIRAL_COUPLING_DROPPED",
    "Spiral grain lowers the layer's moduli as shown, but its coupling of shear with stretching is left out.",
)


@dataclass(frozen=True, slots=True)
class SawingPattern:
    """Without a pith distance the pattern is unknown, and the isotropic average stands in."""

    wood: Wood
    pith_distance_mm: Real | None = None
    pith_offset_mm: Real = 0.0
    spiral_grain_deg: Real = 0.0
    upper_bound: bool = False

    def __post_init__(self) -> None:
        if self.pith_distance_mm is None:
            require(self.pith_offset_mm == 0, "pith_offset_mm", "needs pith_distance_mm", self.pith_offset_mm)


def material_values(board: BoardConstants) -> dict[str, Real]:
    """The nine constants under the names of `Material`: L, C, Z are a layer's x, y, z."""
    values = {
        "e0_mpa": board.e_l_mpa,
        "e90_mpa": board.e_c_mpa,
        "e_z_mpa": board.e_z_mpa,
        "g_xy_mpa": board.g_lc_mpa,
        "g_xz_mpa": board.g_lz_mpa,
        "g_rolling_mpa": board.g_cz_mpa,
        "nu_xy": board.nu_lc,
        "nu_xz": board.nu_lz,
        "nu_yz": board.nu_cz,
    }
    for name, low, high in (("nu_xy", 0, 1), ("nu_xz", 0, 1), ("nu_yz", -1, 2)):
        problem = f"gives a layer whose {name} is outside {low} to {high}; check the wood and the spiral grain"
        require((values[name] >= low) & (values[name] <= high), "", problem, values[name])
    require(
        values["e0_mpa"] >= values["e90_mpa"], "", "gives a layer that is stiffer across its boards than along them"
    )
    return values


def sawn_values(pattern: SawingPattern, layer: Layer) -> tuple[dict[str, Real], list[Notice]]:
    """The constants of the layer's boards, for `Material.overridden`. Boards beside the pith are taken as paired."""
    notices = [_SPIRAL] if any_row(pattern.spiral_grain_deg != 0) else []
    if pattern.pith_distance_mm is None:
        bounds = isotropic_averages(pattern.wood, pattern.spiral_grain_deg)
    elif layer.board_width_mm is None:
        raise InputError("pith_distance_mm", "needs board_width_mm, on the layer or on the layup")
    else:
        position = pattern.pith_distance_mm, pattern.pith_offset_mm
        board = Board(layer.board_width_mm, layer.thickness_mm, *position, True, pattern.spiral_grain_deg)
        bounds = board_bounds(pattern.wood, board)
        notices += edge_notices(board, layer.edge_glued)
    return material_values(bounds.voigt if pattern.upper_bound else bounds.reuss), notices
