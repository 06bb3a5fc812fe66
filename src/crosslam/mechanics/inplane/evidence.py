"""Where the shear-lag stiffness is not known to lie within 15 % of the unit cell and of the published tests."""

from collections.abc import Sequence
from functools import cache
from itertools import pairwise

from crosslam.mechanics.inplane import series
from crosslam.mechanics.inplane.panel import ShearPanel
from crosslam.mechanics.inplane.plies import Crosswise, crosswise
from crosslam.mechanics.inplane.shear_lag import CROSSING_ANGLE_DEG, alignments, shear_lag_stiffness
from crosslam.mechanics.layup import Layer, Layup, board_shift, parallel, same_boards, square
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Mask, Real, any_row, negate, where
from crosslam.mechanics.plies import SmearedPly
from crosslam.mechanics.rounding import absolute

TOLERANCE = 0.15

_SOURCES = (
    ("Brandner's", (*series.BRANDNER, series.BRANDNER_GAPS)),
    ("Karlsruhe", series.KARLSRUHE),
)


@cache
def _misses() -> list[tuple[str, Crosswise, float]]:
    """Each series by name, with its plies and the predicted over the measured stiffness, less one."""
    found = []
    for source, group in _SOURCES:
        for tested in group:
            if (stack := crosswise(tested.layup)) is not None:
                error = float(shear_lag_stiffness(tested.layup)) / tested.stiffness_kn_m - 1
                found.append((f"{source} {tested.name}", stack, error))
    return found


def _alike(stack: Crosswise, tested: Crosswise) -> Mask:
    """The same number of plies, t/a within 15 %, and in each ply a share of gaps within a factor of 1.5."""
    if len(stack.plies) != len(tested.plies):
        return False
    alike = absolute(stack.ratio / tested.ratio - 1) < 0.15
    for ply, other in zip(stack.plies, tested.plies, strict=True):
        gaps, tested_gaps = 1 - ply.fill, 1 - other.fill
        alike = alike & (gaps < 1.5 * tested_gaps + 0.005) & (gaps > tested_gaps / 1.5 - 0.005)
    return alike


def against_tests(panel: ShearPanel) -> list[Notice]:
    """A notice if a published series like this layup is missed by over 15 %, or if no series is like it."""
    layers, stack = panel.layup.layers, panel.stack
    if any(any_row(negate(square(layer.angle_deg, layers[0].angle_deg))) for layer in layers):
        ratios = (float(shear_lag_stiffness(s.layup)) / s.stiffness_kn_m for s in series.ARNOLD_DIAGONAL)
        text = (
            f"The only tests with diagonal layers are two specimens of Arnold's, and this method gives "
            f"{' and '.join(f'{ratio:.1f}' for ratio in ratios)} times their stiffness. Their evaluation may be low "
            "by a factor of two. Where a low stiffness governs, check with german_annex as well."
        )
        return [Notice("DIFFERS_FROM_TESTS", text)]
    covered: Mask = False
    missed = []
    if stack is not None and stack.board_width_mm is not None and not any(layer.edge_glued for layer in layers):
        for name, tested, error in _misses():
            alike = _alike(stack, tested)
            covered = covered | alike
            if abs(error) > TOLERANCE and any_row(alike):
                missed.append(f"{abs(error):.0%} {'stiffer' if error > 0 else 'softer'} than series {name}")
    notices = []
    if missed:
        text = f"In tests on layups like this one, the method was {', '.join(missed)}."
        notices.append(Notice("DIFFERS_FROM_TESTS", text))
    if any_row(negate(covered)):
        errors = [error for _, _, error in _misses()]
        text = (
            f"No published series is like this layup. On the {len(errors)} with layers at 0° and 90°, the method was "
            f"from {-min(errors):.0%} too soft to {max(errors):.0%} too stiff."
        )
        notices.append(Notice("OUTSIDE_TESTED_RANGE", text))
    return notices


def _joints_in_line(upper: Layer, lower: Layer) -> Mask:
    """Whether parallel neighbours are jointed like the halves of one layer."""
    if upper.edge_glued != lower.edge_glued:
        return False
    if upper.edge_glued or upper.board_width_mm is None or lower.board_width_mm is None:
        return True
    width, pitch = upper.board_width_mm, upper.board_width_mm + upper.gap_mm
    shift = (board_shift(upper, lower) + pitch / 2) % pitch - pitch / 2
    return same_boards(upper, lower) & (absolute(shift) + absolute(width - lower.board_width_mm) < 1e-6)


def _unchecked(layup: Layup, links: Sequence[Real]) -> list[tuple[Mask, str]]:
    """The features that the comparison with the cell does not cover, or in which it misses."""
    layers = layup.layers
    features: list[tuple[Mask, str]] = []
    for (upper, lower), link in zip(pairwise(layers), links, strict=True):
        if not any_row(link > 0):
            continue
        along = parallel(upper.angle_deg, lower.angle_deg)
        features.append((along & negate(_joints_in_line(upper, lower)), "parallel layers whose joints are not in line"))
        features.append(((link > 0) & negate(along), f"boards that cross at less than {CROSSING_ANGLE_DEG:g}°"))
    run: Real = 0.0
    for layer, link in zip(layers, [0.0, *links], strict=True):
        run = where(link > 0, run, 0.0) + layer.thickness_mm
        if layer.board_width_mm is not None and not layer.edge_glued:
            features.append((run > layer.board_width_mm, "layers thicker than their boards are wide"))
            features.append((layer.gap_mm > 3 * layer.board_width_mm, "gaps over three boards wide"))
    return features


def against_cell(layup: Layup, stack: Sequence[SmearedPly], links: Sequence[Real] | None = None) -> list[Notice]:
    """A notice where the method has not been shown to stay within 15 % of `cells:homogenize`."""
    links = alignments(stack) if links is None else links
    found = dict.fromkeys(feature for present, feature in _unchecked(layup, links) if any_row(present))
    if not found:
        return []
    features = ", and with ".join(found)
    text = f"With {features}, the in-plane shear stiffness may differ by over 15 % from that of cells:homogenize."
    return [Notice("DIFFERS_FROM_UNIT_CELL", text)]
