"""Whether a floor's loads were taken as they were meant: doubtful lengths, and asked against applied."""

from crosslam.design.engine.findings import Finding, remark
from crosslam.design.engine.lengths import LoadBalance, doubtful_length, like_metres, position_doubts, unusual_length
from crosslam.design.members.floor.model import Floor, FloorLoad
from crosslam.mechanics.numeric import Array

_SHORTEST_LOAD_MM = 20.0
_SHORTEST_FLOOR_MM = 300.0


def _extent(load: FloorLoad, length: float) -> float:
    return (length if load.end_mm is None else load.end_mm) - (load.start_mm or 0.0)


def _extent_doubts(floor: Floor, load: FloorLoad, path: str) -> list[Finding]:
    length, start = floor.segments[-1].end, load.start_mm or 0.0
    extent = _extent(load, length)
    if extent <= _SHORTEST_LOAD_MM or like_metres(extent, length):
        return [doubtful_length(f"The extent of {path}", extent, "Give so narrow a load as line_load_kn_m.")]
    if not like_metres(start, length):
        return []
    # A load that starts too early only adds to a single span. But its weight relieves other spans, and calms vibration.
    field, remedy = f"{path}.start_mm", "For a load from the very end, give 0."
    if start > 1 and (load.action.permanent or floor.vibration) and (len(floor.segments) > 1 or floor.vibration):
        return [doubtful_length(field, start, remedy)]
    return [remark("units", unusual_length(field, start, remedy))]


def length_doubts(floor: Floor) -> list[Finding]:
    """The lengths that look like metres. Those that would remove a load bar a pass."""
    findings = []
    if max(floor.spans_mm) < _SHORTEST_FLOOR_MM:
        findings.append(doubtful_length("The longest of floor.spans_mm", max(floor.spans_mm)))
    for index, load in enumerate(floor.loads):
        path = f"floor.loads[{index}]"
        findings += position_doubts(f"{path}.position_mm", load.position_mm, floor.segments[-1].end)
        if load.area_load_kn_m2:
            findings += _extent_doubts(floor, load, path)
    return findings


def load_balance(floor: Floor, piece_reactions: Array) -> tuple[LoadBalance, ...]:
    """Each load against its reactions, in kN/m. Those are of shape (pieces, supports, 1), in N/mm."""
    loading, length = floor.pieces[0], floor.segments[-1].end
    first, totals = len(loading.actions) - len(floor.loads), piece_reactions.sum(axis=(1, 2)).tolist()
    balance = []
    for index, load in enumerate(floor.loads):
        placed = floor.on_beam(load)
        moves = abs(placed.position - (load.position_mm or 0.0)), (load.end_mm or placed.end) - placed.end
        balance.append(
            LoadBalance(
                path=f"floor.loads[{index}]",
                name=load.action.name,
                asked=load.area_load_kn_m2 * _extent(load, length) / 1e3 + load.line_load_kn_m,
                applied=sum(t for t, owner in zip(totals, loading.owners, strict=True) if owner == first + index),
                moved_mm=max(moves),
            )
        )
    return tuple(balance)
