"""The scalar fields that can be searched for extremes, plotted and exported."""

from enum import Enum
from typing import NamedTuple

import numpy as np

from crosslam.fe.arrays import Floats
from crosslam.fe.plate.panel import PlatePanel
from crosslam.fe.plate.solution import State


class Description(NamedTuple):
    """`scale` turns the library's N and mm into `unit`. `key` is the field's name in responses and files."""

    key: str
    label: str
    unit: str
    scale: float = 1.0


class Quantity(Enum):
    """Each field with its key, its title and the unit in which it is shown."""

    DEFLECTION = Description("deflection_mm", "Deflection, downward", "mm")
    DISPLACEMENT_X = Description("displacement_x_mm", "Displacement along x", "mm")
    DISPLACEMENT_Y = Description("displacement_y_mm", "Displacement along y", "mm")
    N_X = Description("n_x_kn_m", "Normal force nx", "kN/m")
    N_Y = Description("n_y_kn_m", "Normal force ny", "kN/m")
    N_XY = Description("n_xy_kn_m", "In-plane shear force nxy", "kN/m")
    M_X = Description("m_x_knm_m", "Bending moment mx", "kNm/m", 1e-3)
    M_Y = Description("m_y_knm_m", "Bending moment my", "kNm/m", 1e-3)
    M_XY = Description("m_xy_knm_m", "Twisting moment mxy", "kNm/m", 1e-3)
    V_X = Description("v_x_kn_m", "Shear force vx", "kN/m")
    V_Y = Description("v_y_kn_m", "Shear force vy", "kN/m")
    M_1 = Description("m_1_knm_m", "Greater principal moment", "kNm/m", 1e-3)
    M_2 = Description("m_2_knm_m", "Lesser principal moment", "kNm/m", 1e-3)
    PRINCIPAL_ANGLE = Description("principal_angle_deg", "Direction of the greater principal moment", "°")
    TENSION = Description("tension_mpa", "Tension along the grain", "MPa")
    COMPRESSION = Description("compression_mpa", "Compression along the grain", "MPa")
    IN_PLANE_SHEAR = Description("in_plane_shear_mpa", "In-plane shear stress", "MPa")
    LONGITUDINAL_SHEAR = Description("longitudinal_shear_mpa", "Longitudinal shear stress", "MPa")
    ROLLING_SHEAR = Description("rolling_shear_mpa", "Rolling shear stress", "MPa")


STRESSES = tuple(Quantity)[-5:]


def plate_fields(state: State) -> dict[Quantity, Floats]:
    """Every quantity but the stresses."""
    columns = [state.deflection_mm, *state.in_plane_mm.T, *state.forces.T, *state.principal_moments]
    return dict(zip(tuple(Quantity)[: -len(STRESSES)], columns, strict=True))


def stress_fields(panel: PlatePanel, state: State) -> dict[Quantity, Floats]:
    """The worst value through each layer, as (layers, points). Compression is negative. Empty without a layup."""
    if panel.layup is None:
        return {}
    layers = panel.stresses(state.forces).layers
    count = len(state.values)
    return {
        quantity: np.array([np.broadcast_to(getattr(layer, f"max_{quantity.value.key}"), count) for layer in layers])
        for quantity in STRESSES
    }


def worst_layer(quantity: Quantity, layers: Floats) -> Floats:
    """The envelope of a stress over the layers."""
    return np.asarray(layers.min(axis=0) if quantity is Quantity.COMPRESSION else layers.max(axis=0))
