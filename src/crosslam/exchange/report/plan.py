"""The plan of a slab from its inputs: outline, openings, supports, joints and the direction of the 0° layers."""

import math

from crosslam.exchange.report.tables import Node
from crosslam.io import svg

_WIDTH, _HEIGHT, _MARGIN = 480.0, 200.0, 44.0


def plan_svg(slab: Node) -> str | None:
    """None if the inputs hold no outline."""
    outline = _outline(slab)
    if not outline:
        return None
    (x_min, x_max), (y_min, y_max) = ((min(values), max(values)) for values in zip(*outline, strict=True))
    scale = min(_WIDTH / (x_max - x_min), _HEIGHT / (y_max - y_min))
    width, height = scale * (x_max - x_min), scale * (y_max - y_min)

    def placed(points: list[svg.Point]) -> list[svg.Point]:
        return [(_MARGIN + (x - x_min) * scale, 16 + (y_max - y) * scale) for x, y in points]

    shapes = [(outline, "#f2dfb8"), *((_outline(opening), "#fff") for opening in slab.get("openings", ()))]
    parts = [f'<polygon points="{svg.coordinates(placed(p))}" fill="{fill}" stroke="#5b4326"/>' for p, fill in shapes]
    limits = {"X min": (0, x_min), "X max": (0, x_max), "Y min": (1, y_min), "Y max": (1, y_max)}
    for support in slab.get("edge_supports", ()):
        axis, limit = limits.get(support["edge"].capitalize(), (None, 0.0))
        for side in zip(outline, outline[1:] + outline[:1], strict=True):
            if axis is None or all(abs(point[axis] - limit) * scale < 0.01 for point in side):
                parts.append(_support(support, placed(list(side))))
    parts += (_support(support, placed(_points(support))) for support in slab.get("line_supports", ()))
    parts += (svg.line(*placed(_points(joint)), more='stroke-dasharray="6 3"') for joint in slab.get("joints", ()))
    for number, column in enumerate(slab.get("columns", ()), 1):
        ((x, y),) = placed([_point(column)])
        parts.append(f'<circle cx="{x:.1f}" cy="{y:.1f}" r="5" fill="{svg.BLUE}"/>')
        parts.append(svg.text(x + 8, y + 11, svg.shortened(column.get("name", str(number)), 12)))
    angle = slab.get("orientation_deg", 0.0)
    turned = f'transform="rotate(-90 {_MARGIN - 18} {16 + height / 2:.1f})"'
    parts += [
        svg.text(_MARGIN, height + 42, f"x from {x_min:.10g} to {x_max:.10g} mm →"),
        svg.text(_MARGIN - 18, 16 + height / 2, "y →", "middle", turned),
        svg.text(_MARGIN, height + 58, f"y from {y_min:.10g} to {y_max:.10g} mm. The 0° layers run at {angle:g}°."),
        svg.text(
            _MARGIN, height + 74, "Blue: supports. Orange: restraints that carry no vertical load. Dashed: joints."
        ),
    ]
    return svg.document(max(width + 2 * _MARGIN, 560), height + 86, "Plan", parts)


def _support(support: Node, points: list[svg.Point]) -> str:
    if support.get("kind") in ("Rotation only", "In plane only"):
        return svg.line(*points, stroke=svg.ORANGE, more='stroke-width="2.5"')
    return svg.line(*points, stroke=svg.BLUE, more='stroke-width="5"')


def _point(node: Node) -> svg.Point:
    return node.get("x_mm", 0.0), node.get("y_mm", 0.0)


def _points(node: Node) -> list[svg.Point]:
    return [_point(point) for point in node["points"]]


def _outline(shape: Node) -> list[svg.Point]:
    if "polygon" in shape:
        return _points(shape["polygon"])
    if "rectangle" in shape:
        (x, y), (a, b) = _point(shape["rectangle"].get("origin", {})), _point(shape["rectangle"])
        return [(x, y), (x + a, y), (x + a, y + b), (x, y + b)]
    if "circle" in shape:
        (x, y), radius = _point(shape["circle"].get("centre", {})), shape["circle"]["radius_mm"]
        angles = (math.radians(degrees) for degrees in range(0, 360, 5))
        return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]
    return []
