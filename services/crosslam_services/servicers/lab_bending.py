"""tests:evaluateBending and tests:evaluateResonance."""

from dataclasses import replace
from typing import Any

from crosslam.lab.bending import EN_408_SHEAR_MODULUS_MPA, BendingSetup
from crosslam.lab.curves.gauges import Gauge
from crosslam.lab.curves.measurement import Measurement, about
from crosslam.lab.curves.sources import Source
from crosslam.lab.evaluation import bending, resonance
from crosslam.lab.evaluation.common import thickness_of
from crosslam.lab.resonance import spectrum
from crosslam.mechanics.errors import InputError, require
from crosslam.mechanics.notices import Notice
from crosslam.v1 import lab_bending_pb2 as pb
from crosslam_services.convert.lab import Series, array, gauge_from
from crosslam_services.convert.presence import given
from crosslam_services.convert.records import record_file_from
from crosslam_services.registry import Fields, calculation


@calculation(pb.EvaluateBendingRequest)
def evaluate_bending(request: pb.EvaluateBendingRequest) -> Fields:
    series = Series(request)
    gauge_length = given(request, "local_gauge_length_mm")
    setup = BendingSetup(
        request.span_mm,
        request.load_distance_mm,
        request.width_mm,
        request.depth_mm,
        local_gauge_length_mm=gauge_length,
        global_at_load_points=request.global_at_load_points,
    )
    test = bending.BendingTest(
        setup,
        series.layup,
        request.orientation == pb.BENDING_ORIENTATION_EDGEWISE,
        request.shear_modulus_mpa or EN_408_SHEAR_MODULUS_MPA,
        given(request, "shear_stiffness_kn", 1e3),
    )
    predictions = bending.predict_bending(test)
    measurements = []

    def evaluate(message: pb.BendingSpecimen) -> None:
        width, depth = message.width_mm or setup.width_mm, message.depth_mm or setup.depth_mm
        own = replace(test, setup=replace(setup, width_mm=width, depth_mm=depth))
        measured = series.measure(
            message,
            _deflection(message, "global", pattern=r"\bglob", primary=True),
            _deflection(message, "local", pattern=r"\blo[ck]al", spans=False),
        )
        measurements.append(measured)
        local_slope = measured.slopes.get("local") if gauge_length else None
        result = bending.evaluate_bending(own, measured.slopes.get("global"), local_slope, measured.failure_force_n)
        series.add(message.name, measured, replace(result, notices=(*result.notices, *_travel(measured, setup))))

    series.evaluate(evaluate)
    has_local = any("local" in measured.slopes for measured in measurements)
    require(bool(gauge_length) or not has_local, "local_gauge_length_mm", "is needed to evaluate a local deflection")
    return series.response(
        "four_point_bending",
        bending.SOURCE,
        predictions,
        orientation=request.orientation or pb.BENDING_ORIENTATION_FLATWISE,
        shear_modulus_mpa=test.shear_modulus_mpa,
    )


def _deflection(message: pb.BendingSpecimen, name: str, **options: Any) -> Gauge:
    paths = (f"{name}_slope_kn_mm", f"{name}_deflection_mm", f"{name}_columns")
    references = tuple(getattr(message, f"{name}_reference_columns"))
    return gauge_from(message, name, paths, reference_columns=references, deflection=True, **options)


def _travel(measured: Measurement, setup: BendingSetup) -> list[Notice]:
    columns = [column for source in measured.sources for role, column in source.used if role == "global"]
    recorded = [column for source in measured.sources for column in source.block.columns]
    return bending.load_point_notices(setup, columns) + bending.mid_span_notices(setup, columns, recorded)


@calculation(pb.EvaluateResonanceRequest)
def evaluate_resonance(request: pb.EvaluateResonanceRequest) -> Fields:
    series = Series(request)
    mode, thickness = request.mode or 1, given(request, "thickness_mm")
    thickness = thickness_of(thickness, series.layup, "thickness_mm") if series.layup else thickness

    def evaluate(message: pb.ResonanceSpecimen) -> None:
        length = message.length_mm or request.length_mm
        require(length > 0, "length_mm", "is required, here or for the series")
        area = (message.width_mm or request.width_mm) * (message.thickness_mm or thickness or 0.0)
        if message.mass_kg:
            require(not message.density_kg_m3, "mass_kg", "cannot go with density_kg_m3; give one of them")
            require(area > 0, "mass_kg", "needs width_mm and thickness_mm, here or for the series")
        density = message.mass_kg * 1e9 / (area * length) if message.mass_kg else message.density_kg_m3
        require(bool(density or request.density_kg_m3), "density_kg_m3", "is required, or else mass_kg")
        frequency, measured = _frequency(message, series, length, mode)
        result = resonance.evaluate_resonance(length, density or request.density_kg_m3, frequency, mode)
        series.add(message.name, measured, result)

    series.evaluate(evaluate)
    predictions = resonance.predict_resonance(series.layup) if series.layup else []
    return series.response("longitudinal_resonance", resonance.SOURCE, predictions, mode=mode, thickness_mm=thickness)


def _frequency(message: pb.ResonanceSpecimen, series: Series, length_mm: float, mode: int) -> tuple[float, Measurement]:
    has_record, signal, rate = message.HasField("record"), array(message.signal), message.sample_rate_hz
    ways = bool(message.frequency_hz) + has_record + (signal is not None)
    require(ways == 1, "frequency_hz", "give exactly one of frequency_hz, record and signal")
    require(bool(rate) == (signal is not None), "sample_rate_hz", "goes with signal, and only with it")
    require(has_record or not message.signal_column, "signal_column", "needs a record")
    sources = []
    if has_record:
        for field in ("force_column", "force_columns", "force_factor"):
            require(not getattr(message.record, field), f"record.{field}", "plays no part in this test")
        require(not message.record.HasField("time_offset_s"), "record.time_offset_s", "plays no part in this test")
        sources.append(Source("record", record_file_from(message.record), series.effort))
        signal, rate = resonance.signal_of(sources[0], message.signal_column)
    if signal is None:
        return message.frequency_hz, Measurement()
    try:
        found = spectrum(signal, rate, length_mm, mode)
    except InputError as error:
        raise InputError("record.content" if has_record else "signal", f"the signal {error.problem}") from None
    notices = resonance.spectrum_notices(found) + [n for one in sources for n in about(one.path, one.notices)]
    panels = (resonance.spectrum_panel(found),) if series.request.plot else ()
    return found.peak_hz, Measurement(sources=tuple(sources), panels=panels, notices=tuple(notices))
