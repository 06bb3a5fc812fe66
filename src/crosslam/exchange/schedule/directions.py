"""What a table says about the directions of plies, other than by angles."""

import re
from collections.abc import Mapping, Sequence

from crosslam.exchange.ifc.names import read_name
from crosslam.mechanics.notices import Notice

WORDS = dict.fromkeys(("l", "längs", "laengs", "long", "longitudinal"), 0.0)
WORDS |= dict.fromkeys(("w", "t", "q", "c", "quer", "cross", "transverse"), 90.0)

_HEADINGS = WORDS | {"0": 0.0, "0°": 0.0, "90": 90.0, "90°": 90.0}
_FIGURE = re.compile(r"\d+(?:\.\d+)?")
_DOUBLED = Notice(
    "PLY_DIRECTIONS_ASSUMED",
    "Thicknesses without directions alternate, but a name or a remark says that the outer plies are doubled. Give "
    "each layer its direction.",
)
_ACROSS = Notice(
    "OUTER_PLIES_IN_DOUBT",
    "Thicknesses without directions have their outer plies along x, but a name or a remark puts them across the "
    "panel. If x is to run along the panel, give each layer its direction.",
)


def heading_angles(cells: Mapping[int, str]) -> dict[int, float]:
    """The angle of each layer, if the cells of the numbered thickness columns hold directions and nothing else."""
    angles = {layer: _HEADINGS[text.casefold()] for layer, text in cells.items() if text.casefold() in _HEADINGS}
    # Zeros also fill the unused columns of a panel, so figures must alternate as no such row does.
    figures = "".join("0" if angle == 0 else "9" for _, angle in sorted(angles.items()))
    worded = any(text.casefold() in WORDS or "°" in text for text in cells.values())
    return angles if len(angles) == len(cells) >= 2 and (worded or "09" in figures) else {}


def plain_count(notation: str) -> int:
    """The number of layers in notation that gives no directions, and 0 for any other."""
    return 0 if re.search("[@a-z]", notation.casefold().replace("mm", "")) else len(_FIGURE.findall(notation))


def doubts(count: int, remarks: Sequence[str]) -> list[Notice]:
    """What a row's texts say against `count` layers that alternate from 0°."""
    hints = read_name(" ; ".join(remarks))
    return [notice for notice, said in ((_DOUBLED, count in hints.doubled), (_ACROSS, hints.outer_across)) if said]
