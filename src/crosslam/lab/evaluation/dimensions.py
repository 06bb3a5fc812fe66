"""Specimen dimensions so small that they were probably given in metres."""

from collections.abc import Iterable

from crosslam.mechanics.notices import Notice

_LONG = ("span_mm", "load_distance_mm", "side_mm", "lever_x_mm", "lever_y_mm", "length_mm", "local_gauge_length_mm")
_SHORT = ("width_mm", "depth_mm", "thickness_mm", "gauge_distance_mm", "bonded_length_mm")
_SMALLEST_MM = {
    **dict.fromkeys(_LONG, 40.0),
    **dict.fromkeys(_SHORT, 4.0),
    **dict.fromkeys(("gauge_length_mm", "horizontal_gauge_length_mm"), 5.0),
}


def metre_notices(fields: Iterable[tuple[str, object]]) -> list[Notice]:
    """A notice for those of the named values that are dimensions below any timber specimen's."""
    small = [
        f"{name} = {value:g}"
        for name, value in fields
        if name in _SMALLEST_MM and isinstance(value, float) and value < _SMALLEST_MM[name]
    ]
    if not small:
        return []
    text = f"Lengths are in millimetres, and were used as given. These look like metres: {', '.join(small)}."
    return [Notice("LENGTHS_LOOK_LIKE_METRES", text)]
