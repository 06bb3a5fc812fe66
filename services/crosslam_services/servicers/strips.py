"""One-way strips, with and without air gaps."""

from dataclasses import replace
from functools import reduce
from typing import NamedTuple, TypeAlias

from crosslam.mechanics import gaps, spans
from crosslam.mechanics.beam import BeamAnalysis, BeamResult, Strip, analyse_beam
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Real, minimum
from crosslam.mechanics.plate import convention_notices
from crosslam.mechanics.plies import Convention, Creep, plies
from crosslam.mechanics.section import Direction, section
from crosslam.v1 import common_pb2
from crosslam.v1 import strips_pb2 as pb
from crosslam_services.convert.layups import (
    convention_from,
    creep_fields,
    creep_from,
    layup_fields,
    layup_from,
    notice_fields,
)
from crosslam_services.convert.presence import given, given_or
from crosslam_services.registry import Fields, calculation

_Request: TypeAlias = pb.ComputeBeamRequest | pb.ComputeGapEffectsRequest
_LOADS = ("area_load_kn_m2", "point_load_kn", "four_point_load_kn")
_NO_GAPS = Notice("NO_GAPS", "No layer has a gap_mm, so this is a solid panel.")


class _Inputs(NamedTuple):
    """What both requests share. `strip` is None without a span."""

    layup: Layup
    convention: Convention
    creep: Creep
    direction: Direction
    strip: Strip | None
    modulus_ratio: Real | None
    notices: list[Notice]


def _inputs(request: _Request) -> _Inputs:
    layup, notices = layup_from(request.layup)
    direction: Direction = "y" if request.direction == common_pb2.DIRECTION_Y else "x"
    ratio = given(request, "rolling_modulus_ratio")
    strip = None
    if request.HasField("span_mm"):
        width = given_or(request, "width_mm", 1000.0)
        distance = given_or(request, "load_distance_mm", request.span_mm / 3)
        forces = (request.area_load_kn_m2 * width / 1e3, request.point_load_kn * 1e3, request.four_point_load_kn * 1e3)
        strip = Strip(request.span_mm, width, direction, spans.Loads(*forces, distance))
    return _Inputs(
        layup=layup,
        convention=convention_from(request.convention),
        creep=creep_from(request.creep),
        direction=direction,
        strip=strip,
        modulus_ratio=ratio,
        notices=notices,
    )


@calculation(pb.ComputeBeamRequest, vectorised=True)
def compute_beam(request: pb.ComputeBeamRequest) -> Fields:
    inputs = _inputs(request)
    strip = inputs.strip
    if strip is None:
        raise InputError("span_mm", "is required")
    beam = analyse_beam(
        inputs.layup, strip, inputs.convention, inputs.creep, rolling_modulus_ratio=inputs.modulus_ratio
    )
    return {
        "results": _results_fields(beam),
        "mid_span_moment_knm": sum(spans.mid_span_moments(strip.span_mm, strip.loads)) / 1e6,
        "support_reaction_kn": spans.support_reaction(strip.span_mm, strip.loads) / 1e3,
        "neutral_axis_mm": beam.neutral_axis_mm,
        "cross_layers": [] if beam.smearing.modulus_basis == "solid" else _cross_layer_fields(inputs, beam.smearing),
        "inputs": _inputs_fields(request, inputs),
        "notices": notice_fields(inputs.notices, beam.notices),
    }


@calculation(pb.ComputeGapEffectsRequest, vectorised=True)
def compute_gap_effects(request: pb.ComputeGapEffectsRequest) -> Fields:
    inputs = _inputs(request)
    layup, convention, creep, direction, strip, modulus_ratio, notices = inputs
    strength_ratio = given(request, "rolling_strength_ratio")
    smeared = gaps.smearing(layup, direction, modulus_ratio, strength_ratio)
    stack = smeared.applied_to(plies(layup, convention, creep))
    cut = section(stack, direction)
    notices += [*smeared.notices, *convention_notices(stack, convention)]
    if not gaps.has_gaps(layup):
        notices.append(_NO_GAPS)
    fields: Fields = {}
    if strip is None:
        needless = "is required where a load, a load distance or a width is given"
        require(not request.HasField("width_mm") and not request.HasField("load_distance_mm"), "span_mm", needless)
        for name in _LOADS:
            require(getattr(request, name) == 0, "span_mm", needless)
    else:
        ratios = {"rolling_modulus_ratio": modulus_ratio, "rolling_strength_ratio": strength_ratio}
        beam = analyse_beam(layup, strip, convention, creep, **ratios)
        closed = Layup(tuple(replace(layer, gap_mm=0.0) for layer in layup.layers))
        fields["results"] = _results_fields(beam)
        fields["solid_results"] = _results_fields(analyse_beam(closed, strip, convention, creep))
        notices += beam.notices
    return fields | {
        "volume_ratio": layup.net_thickness_mm / layup.thickness_mm,
        "bonded_area_ratio": reduce(minimum, [1.0, *(cross.bonded_area_ratio for cross in smeared.cross_layers)]),
        "tested_configuration": smeared.configuration,
        "cross_layers": _cross_layer_fields(inputs, smeared),
        "overlaps": [overlap._asdict() for overlap in gaps.overlaps(layup, smeared)],
        "shear_correction_factor": cut.shear_stiffness / cut.gross_shear_stiffness,
        "shear_stiffness_kn_m": cut.shear_stiffness,
        "method": "smeared_rolling_shear",
        "source": gaps.SOURCE,
        "inputs": _inputs_fields(request, inputs) | {"rolling_strength_ratio": strength_ratio},
        "notices": notice_fields(notices),
    }


def _results_fields(beam: BeamAnalysis) -> list[Fields]:
    return [_result_fields(result) for result in beam.results]


def _result_fields(result: BeamResult) -> Fields:
    def scaled(value: Real | None, unit: float) -> Real | None:
        return None if value is None else value / unit

    deflections = result.deflections
    return {
        "method": result.method,
        "source": result.source,
        "not_applicable": result.not_applicable,
        "bending_stiffness_knm2": scaled(result.bending_stiffness, 1e9),
        "shear_stiffness_kn": scaled(result.shear_stiffness, 1e3),
        "effective_bending_stiffness_knm2": scaled(result.effective_bending_stiffness, 1e9),
        "deflection": None if deflections is None else {**deflections._asdict(), "total_mm": deflections.total_mm},
        "shear_correction_factor": result.shear_correction_factor,
        "gamma_factors": list(result.gamma_factors),
        "composition_factor": result.composition_factor,
    }


def _cross_layer_fields(inputs: _Inputs, smeared: gaps.Smearing) -> list[Fields]:
    stack = smeared.applied_to(plies(inputs.layup, inputs.convention, inputs.creep))
    entries = []
    for cross in smeared.cross_layers:
        strength = inputs.layup.layers[cross.layer].material.f_r_k_mpa
        entries.append(
            {
                "layer": cross.layer,
                "bonded_area_ratio": cross.bonded_area_ratio,
                "rolling_modulus_ratio": cross.modulus_ratio,
                "rolling_strength_ratio": cross.strength_ratio,
                "modulus_basis": smeared.modulus_basis,
                "strength_basis": smeared.strength_basis,
                "g_rolling_mpa": stack[cross.layer].g_rolling,
                "f_r_k_mpa": None if strength is None else strength * cross.strength_ratio,
            }
        )
    return entries


def _inputs_fields(request: _Request, inputs: _Inputs) -> Fields:
    fields: Fields = {
        "layup": layup_fields(inputs.layup),
        "direction": common_pb2.DIRECTION_X if inputs.direction == "x" else common_pb2.DIRECTION_Y,
        "convention": inputs.convention.value,
        "creep": creep_fields(inputs.creep),
        "rolling_modulus_ratio": inputs.modulus_ratio,
    }
    if (strip := inputs.strip) is not None:
        fields |= {"span_mm": strip.span_mm, "width_mm": strip.width_mm, "load_distance_mm": strip.loads.load_distance}
    return fields | {name: getattr(request, name) for name in _LOADS}
