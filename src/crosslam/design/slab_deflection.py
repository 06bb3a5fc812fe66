"""The deflection checks of a solved slab, each point against its own span."""

import numpy as np
import shapely

from crosslam.design.actions import characteristic
from crosslam.design.panel import deflection_finding
from crosslam.design.results import Finding
from crosslam.design.slab_fields import SlabFields
from crosslam.design.slab_margins import with_error
from crosslam.design.slab_model import Parts, Slab
from crosslam.design.slab_peaks import Places, envelope
from crosslam.design.slab_spans import Spans
from crosslam.design.slab_zones import Zone
from crosslam.mechanics.numeric import Array


def slab_deflections(slab: Slab, fields: SlabFields, parts: Parts, spans: Spans) -> list[Finding]:
    """The instantaneous and the final deflection, wherever it is greatest for the span there."""
    inner = fields.plate.layout.region.buffer(-1.0)
    borders = [cell.buffer(-0.1).boundary.intersection(inner) for cell in spans.fields.cells if cell.area > 1e4]
    places = Places(fields, Zone(shapely.Polygon(), None, np.zeros((0, 2))), borders)

    def lengths(points: Array) -> tuple[Array, Array]:
        if slab.span_mm is None:
            return spans.at(points)
        return np.full(len(points), slab.span_mm), np.full(len(points), slab.span_mm)

    def check(state: str) -> list[Finding]:
        parameter = f"{state}_span_ratio"
        combinations = characteristic(parts.loading.actions, slab.basis, final=state == "final")

        def usage(values: Array, points: Array) -> Array:
            shares = np.divide(envelope(parts, combinations, values[:, 0]), lengths(points))
            return np.asarray(slab.basis[parameter] * shares.max(axis=0))

        peak = places.peak(usage)
        finding = deflection_finding(
            f"{state}_deflection",
            parameter,
            parts.loading,
            (parts.matrix @ peak.values[0])[:, None, None],
            combinations,
            lengths(peak.point[None]),
            slab.basis,
            lambda _: fields.plate.layout.describe(peak.point),
        )
        return with_error(finding, peak.error)

    return check("instantaneous") + check("final")
