"""layups:computeInPlaneStiffness."""

from dataclasses import asdict
from functools import cache

from crosslam.mechanics.errors import within
from crosslam.mechanics.inplane.accuracy import comparisons
from crosslam.mechanics.inplane.panel import Opening, Options, Wall
from crosslam.mechanics.inplane.springs import SLIP_MODULUS_N_MM3
from crosslam.mechanics.inplane.stiffness import MethodStiffness, in_plane_stiffness
from crosslam.v1 import in_plane_stiffness_pb2 as pb
from crosslam_services.convert.layups import layup_fields, layup_from, notice_fields
from crosslam_services.convert.presence import given, given_or
from crosslam_services.convert.void_model import void_model_fields, void_model_from
from crosslam_services.registry import Fields, calculation


def _options(request: pb.ComputeInPlaneStiffnessRequest) -> Options:
    wall = void_model = None
    if request.HasField("wall"):
        with within("wall"):
            openings = tuple(Opening(opening.width_mm, opening.height_mm) for opening in request.wall.openings)
            wall = Wall(request.wall.length_mm, request.wall.height_mm, openings)
    if request.HasField("void_model"):
        with within("void_model"):
            void_model = void_model_from(request.void_model)
    return Options(
        given_or(request, "glue_stiffness_n_mm3", SLIP_MODULUS_N_MM3),
        given(request, "beam_depth_mm"),
        wall,
        void_model,
    )


def _wall_fields(wall: Wall) -> Fields:
    return {"length_mm": wall.length_mm, "height_mm": wall.height_mm, "openings": list(map(asdict, wall.openings))}


def _values(result: MethodStiffness) -> Fields:
    return {
        "method": result.method,
        "stiffness_kn_m": result.stiffness_kn_m,
        "g_gross_mpa": result.g_gross_mpa,
        "g_net_mpa": result.g_net_mpa,
    }


@cache
def _comparison_fields(method: str) -> list[Fields]:
    return [asdict(comparison) for comparison in comparisons().get(method, ())]


@calculation(pb.ComputeInPlaneStiffnessRequest, vectorised=True)
def compute_in_plane_stiffness(request: pb.ComputeInPlaneStiffnessRequest) -> Fields:
    layup, notices = layup_from(request.layup)
    options = _options(request)
    stiffness = in_plane_stiffness(layup, options)
    return {
        "recommended": (_values(stiffness.recommended) if stiffness.recommended else {})
        | {"reason": stiffness.reason, "in_plane_shear_factor": stiffness.in_plane_shear_factor},
        "results": [
            _values(result)
            | {
                "source": result.source,
                "range": result.range,
                "not_applicable": result.not_applicable,
                "test_comparisons": _comparison_fields(result.method),
                "notices": notice_fields(result.notices),
            }
            for result in stiffness.results
        ],
        "thickness_mm": layup.thickness_mm,
        "net_thickness_mm": layup.net_thickness_mm,
        "inputs": {
            "layup": layup_fields(layup),
            "glue_stiffness_n_mm3": options.glue_stiffness_n_mm3,
            "beam_depth_mm": options.beam_depth_mm,
            "wall": options.wall and _wall_fields(options.wall),
            "void_model": options.void_model and void_model_fields(options.void_model),
        },
        "notices": notice_fields(notices, stiffness.notices),
    }
