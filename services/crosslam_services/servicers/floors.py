"""Design checks of one-way floors."""

from crosslam.design.members.floor.checks import check_floor
from crosslam.v1 import floors_pb2 as pb
from crosslam_services.convert.design import (
    assessment_fields,
    balance_fields,
    given_stiffness,
    residual_fields,
    resolved_request,
)
from crosslam_services.convert.floors import floor_from
from crosslam_services.convert.layups import layup_fields, layup_from
from crosslam_services.registry import Fields, calculation


@calculation(pb.CheckFloorRequest)
def check(request: pb.CheckFloorRequest) -> Fields:
    (layup, notices), (stiffness, advice) = layup_from(request.layup), given_stiffness(request)
    floor = floor_from(request.floor)
    result, inputs = check_floor(layup, floor, stiffness), resolved_request(request, layup, "floor")
    inputs.floor.snap_tolerance_mm = floor.snap_tolerance_mm
    diagrams = {"position_mm": result.positions_mm.tolist()}
    for name, (largest, smallest), unit in (
        ("moment_knm_m", result.moments, 1e3),
        ("shear_kn_m", result.shears, 1.0),
        ("final_deflection_mm", result.final_deflections, 1.0),
    ):
        diagrams[f"max_{name}"], diagrams[f"min_{name}"] = (largest / unit).tolist(), (smallest / unit).tolist()
    return {
        "assessment": assessment_fields(result.assessment, notices, advice),
        "layup": layup_fields(layup),
        "self_weight_kn_m2": result.self_weight_kn_m2,
        "bending_knm": result.bending_stiffness / 1e6,
        "shear_kn_m": result.shear_stiffness,
        "reactions": [
            {"position_mm": float(x), "max_kn_m": float(most), "min_kn_m": float(least)}
            for x, most, least in zip(result.supports_mm, *result.reactions, strict=True)
        ],
        "diagrams": diagrams,
        "residual_section": residual_fields(result.residual),
        "inputs": inputs,
        "applied_inputs": balance_fields(result.load_balance, "force_kn_m"),
    }
