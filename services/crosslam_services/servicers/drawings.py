"""Pictures of a layup."""

from dataclasses import replace
from typing import Final

from crosslam.exchange.drawing.polar import PolarQuantity, polar_svg
from crosslam.exchange.drawing.section import section_svg
from crosslam.mechanics.errors import require
from crosslam.mechanics.layup import format_notation
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.plate import METHODS, describe_convention, plate_stiffness
from crosslam.v1 import drawings_pb2 as pb
from crosslam_services.convert.layups import convention_from, creep_from, layup_fields, layup_from, notice_fields
from crosslam_services.convert.presence import all_given
from crosslam_services.registry import Fields, calculation

_FACTORS: Final = ("twist_factor", "in_plane_shear_factor")


@calculation(pb.DrawLayupRequest)
def draw_layup(request: pb.DrawLayupRequest) -> Fields:
    compared = request.HasField("compare_layup")
    require(compared or not request.compare_label, "compare_label", "needs compare_layup")
    convention, quantity = convention_from(request.convention), PolarQuantity(request.polar_quantity or 1)
    fields: Fields = {"convention": convention.value, "polar_quantity": quantity.value}
    creep = creep_from(request.creep)
    factors = all_given(request, *_FACTORS)
    curves = []
    notices: list[Notice] = []
    for prefix in ("", "compare_")[: 1 + compared]:
        layup, remarks = layup_from(getattr(request, f"{prefix}layup"), f"{prefix}layup")
        label = getattr(request, f"{prefix}label")
        stiffness = plate_stiffness(layup, convention, creep, state_excess=True, **factors)
        notation = format_notation([(float(layer.thickness_mm), float(layer.angle_deg)) for layer in layup.layers])
        curves.append((label or notation, replace(stiffness, notices=(*remarks, *stiffness.notices))))
        notices += [*remarks, *stiffness.notices]
        fields[f"{prefix}layup"] = layup_fields(layup)
        fields[f"{prefix}section_svg"] = section_svg(layup, request.section_angle_deg, label)
    fields["method"], fields["source"] = METHODS[convention]
    polar = polar_svg(curves, quantity, describe_convention(convention, creep, **factors))
    return fields | {"polar_svg": polar, "notices": notice_fields(notices)}
