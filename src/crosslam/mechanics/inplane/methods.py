"""Each method for the in-plane shear stiffness: its source, its range, and when it does not apply."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

from crosslam.mechanics.inplane import bogensperger, evidence, formulas, shear_lag
from crosslam.mechanics.inplane.bogensperger import Correction, VoidModel
from crosslam.mechanics.inplane.panel import ShearPanel
from crosslam.mechanics.inplane.plies import DIAGONAL, NO_CROSSING, NO_WIDTH, Crosswise
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Mask, Real, any_row, branch, every_row
from crosslam.mechanics.plies import plies
from crosslam.mechanics.rounding import absolute

Estimate = tuple[Real, list[Notice]]


class NotApplicable(Exception):
    """The method has no value for this panel. The message says why."""


@dataclass(frozen=True, slots=True)
class Method:
    """`estimate` gives the stiffness in N/mm and its notices. `fitted_to` names the test sets behind its constants."""

    name: str
    source: str
    range: str
    estimate: Callable[[ShearPanel], Estimate]
    fitted_to: tuple[str, ...] = ()


# r of the diagonal compression series in `series.py`.
_TESTED_RATIO = (20 / 160, 20 / 75)
_TESTED = "Tested on 3 and 5 layers with t/a from 0.125 to 0.267."
_CLOSED = "Layers at 0° and 90°, unglued edges, no gaps."

_GAPS_IGNORED = Notice("GAPS_IGNORED", "This method takes no account of the gaps, so its value is too high.")
_UPPER_BOUND = Notice("UNGLUED_EDGES", "The edges are not all glued, so the gross section is an upper bound.")


def _outside(message: str) -> Notice:
    return Notice("OUTSIDE_TESTED_RANGE", message)


def beyond(value: Real, ends: tuple[Real, Real] | None) -> Mask:
    """Whether a value lies outside a range, allowing for ends printed to three digits."""
    return False if ends is None else (value < ends[0] * 0.998) | (value > ends[1] * 1.002)


def _require_open_joints(panel: ShearPanel) -> None:
    if panel.glued:
        raise NotApplicable("It is for unglued edges, and every layer of this layup is edge-glued.")
    if panel.all_parallel:
        raise NotApplicable(NO_CROSSING)


def _stack(panel: ShearPanel, needs_width: bool = True) -> Crosswise:
    _require_open_joints(panel)
    if panel.stack is None:
        raise NotApplicable(DIAGONAL)
    if needs_width and panel.stack.board_width_mm is None:
        raise NotApplicable(NO_WIDTH)
    return panel.stack


def _gaps(panel: ShearPanel) -> list[Notice]:
    return [_GAPS_IGNORED] if panel.has_gaps else []


def _untested(stack: Crosswise) -> list[Notice]:
    notices = []
    if len(stack.plies) not in (3, 5):
        notices.append(_outside("The published tests have three or five layers, counting parallel neighbours as one."))
    if stack.board_width_mm is not None and any_row(beyond(stack.ratio, _TESTED_RATIO)):
        notices.append(_outside("The mean layer thickness over the board width is outside the tested 0.125 to 0.267."))
    return notices


def _gross(panel: ShearPanel) -> Estimate:
    return panel.gross, [] if panel.glued else [_UPPER_BOUND, *_gaps(panel)]


def _german_annex(panel: ShearPanel) -> Estimate:
    _require_open_joints(panel)
    if panel.stack is not None:
        return panel.gross / 4, _gaps(panel) + _untested(panel.stack)
    message = (
        "The rule is written for CLT. With diagonal layers it was compared with two specimens only, at ±30° and ±45°."
    )
    return panel.gross / 4, [*_gaps(panel), _outside(message)]


def _brandner(panel: ShearPanel) -> Estimate:
    stack = _stack(panel, needs_width=False)
    return panel.gross / 2, _gaps(panel) + _untested(stack)


def _any_count(correction: Correction, panel: ShearPanel) -> Estimate:
    stack = _stack(panel)
    return formulas.bogensperger_stiffness(stack, correction), _gaps(panel) + _untested(stack)


def fitted_count(stack: Crosswise) -> int | None:
    """The published layer count that serves this layup: the next lower, and so softer, of 3, 5 and 7."""
    return max((count for count in bogensperger.BY_LAYER_COUNT if count <= len(stack.plies)), default=None)


def _wrong_count(wanted: str, stack: Crosswise) -> NotApplicable:
    return NotApplicable(
        f"It is for {wanted} layers, and this layup has {len(stack.plies)}, counting parallel neighbours as one."
    )


def _by_count(count: int, panel: ShearPanel) -> Estimate:
    stack = _stack(panel)
    if fitted_count(stack) != count:
        raise _wrong_count(str(count), stack)
    return _any_count(bogensperger.BY_LAYER_COUNT[count], panel)


def _three_or_five(panel: ShearPanel) -> Crosswise:
    stack = _stack(panel)
    if len(stack.plies) not in (3, 5):
        raise _wrong_count("3 or 5", stack)
    return stack


def _unrounded(panel: ShearPanel) -> Estimate:
    return _any_count(bogensperger.UNROUNDED[len(_three_or_five(panel).plies)], panel)


def _turesson(panel: ShearPanel) -> Estimate:
    stack = _three_or_five(panel)
    factor = formulas.turesson_factor(1 / stack.ratio, len(stack.plies))
    if branch(factor > 1):
        raise NotApplicable("For boards this wide its factor exceeds 1, which would be stiffer than glued edges.")
    notices = _gaps(panel)
    if any_row(beyond(1 / stack.ratio, (3.2, 6.4))):
        notices.append(_outside("The board width over the mean layer thickness is outside the published 3.2 to 6.4."))
    return factor * panel.gross, notices


_FLAIG_UNCONFIRMED = Notice(
    "FORMULA_UNCONFIRMED",
    "The closed form is derived from the thesis's eq. 2.5.34 and the glue-line stresses in Boggian et al. (2019), and "
    "is unconfirmed against Flaig and Blass's paper. It includes a beam's shear factor of 6/5, so in uniform shear the "
    "same crossings are a sixth softer.",
)


def _flaig_blass(panel: ShearPanel) -> Estimate:
    stack, depth = _stack(panel), panel.options.beam_depth_mm
    boards = None if depth is None else stack.boards_in_depth(depth)
    if boards is not None and branch(boards < 2 - 1e-9):
        raise NotApplicable("It needs a beam_depth_mm of at least two boards.")
    notices = [_FLAIG_UNCONFIRMED, *_gaps(panel), *_untested(stack)]
    if any_row(beyond(panel.options.glue_stiffness_n_mm3, (3.45, 7.67))):
        notices.append(_outside("The slip modulus is outside the measured means of 3.45 to 7.67 N/mm³."))
    return formulas.flaig_blass_stiffness(stack, panel.options.glue_stiffness_n_mm3, boards), notices


_TOO_STIFF = Notice(
    "TOO_STIFF_IN_TESTS", "With gaps, this method was too stiff in every published series: see its test comparisons."
)


def _linear_void(panel: ShearPanel) -> Estimate:
    stack = _stack(panel)
    count = fitted_count(stack)
    if count is None:
        raise _wrong_count("3 or more", stack)
    stiffness = formulas.bogensperger_stiffness(stack, bogensperger.BY_LAYER_COUNT[count]) * stack.net_ratio
    notices = _untested(stack)
    if panel.has_gaps:
        notices.append(_TOO_STIFF)
    return stiffness, notices


def like_karlsruhe(panel: ShearPanel) -> Mask:
    """Whether the layup is built as the void series were: five equal layers, the inner three with equal gaps."""
    if panel.stack is None or len(panel.stack.plies) != 5:
        return False
    top, *inner, bottom = panel.stack.plies
    alike: Mask = (top.fill == 1) & (bottom.fill == 1)
    for ply in (*inner, bottom):
        alike = alike & (absolute(ply.thickness_mm / top.thickness_mm - 1) < 0.1)
    for ply in inner[1:]:
        alike = alike & (absolute(ply.fill - inner[0].fill) < 0.02)
    return alike


def outside_fit(stack: Crosswise, model: VoidModel) -> Mask:
    """Whether r or ρ lies outside the series that the model was fitted to."""
    return beyond(stack.ratio, model.ratio_range) | beyond(stack.net_ratio, model.net_ratio_range)


def _void_fit(model: VoidModel, panel: ShearPanel) -> Estimate:
    stack, notices = _stack(panel), []
    if any_row(outside_fit(stack, model)):
        notices.append(_outside("The layup is outside the fitted t/a of 0.174 to 0.267 or net ratio of 0.6 to 1."))
    if not every_row(like_karlsruhe(panel)):
        notices.append(_outside("The fit rests on five equal layers, with equal gaps in the inner three only."))
    return formulas.void_stiffness(stack, model), notices


def _user_void_model(panel: ShearPanel) -> Estimate:
    stack, model, notices = _stack(panel), panel.options.void_model, []
    if model is None:
        raise NotApplicable("It needs void_model, the coefficients that tests:fitVoidModel returns.")
    if model.ratio_range is None or model.net_ratio_range is None:
        notices.append(Notice("RANGE_UNKNOWN", "void_model lacks a range, so the layup was not checked against it."))
    if any_row(outside_fit(stack, model)):
        notices.append(_outside("The layup is outside the range of the series that void_model was fitted to."))
    return formulas.void_stiffness(stack, model), notices


def _crossing_spring(panel: ShearPanel) -> Estimate:
    stack = _stack(panel)
    notices = _untested(stack)
    if panel.has_gaps:
        notices.append(_TOO_STIFF)
    if any_row(stack.net_ratio < 0.6 * 0.998):
        notices.append(_outside("The published tests have a net thickness of at least 0.6 of the gross."))
    return formulas.crossing_spring_stiffness(stack), notices


_WIDTH_ASSUMED = Notice(
    "BOARD_WIDTH_ASSUMED",
    f"An unglued layer has no board_width_mm, so its boards are taken as {shear_lag.ASSUMED_BOARD_WIDTH_MM:g} mm wide, "
    "and at most half of the unglued layers' own shear stiffness is counted.",
)


def _shear_lag(panel: ShearPanel) -> Estimate:
    _require_open_joints(panel)
    notices = evidence.against_cell(panel.layup, plies(panel.layup)) + evidence.against_tests(panel)
    if shear_lag.lacks_width(panel.layup):
        notices.append(_WIDTH_ASSUMED)
    return shear_lag.shear_lag_stiffness(panel.layup), notices


_BOGENSPERGER = "Bogensperger, Moosbrugger and Silly (2010), in the KIT thesis"
_KARLSRUHE = ("karlsruhe_solid", "karlsruhe_voids")
_VOID_RANGE = "Five equal layers with gaps in the inner three, t/a from 0.174 to 0.267, net ratio from 0.6 to 1."

METHODS = (
    Method(
        "gross_section",
        "Laminate theory: Arnold (2023), eq. 9.1; KIT thesis, eq. 2.5.24",
        "Glued edges, at any angles. Otherwise an upper bound.",
        _gross,
    ),
    Method(
        "bogensperger_general",
        f"{_BOGENSPERGER}, eq. 2.5.28 and 2.5.29",
        f"{_CLOSED} Derived for an endless stack. {_TESTED}",
        partial(_any_count, bogensperger.GENERAL),
    ),
    Method(
        "bogensperger_rvse",
        f"{_BOGENSPERGER}, eq. 2.5.28 and 2.5.30",
        f"{_CLOSED} Derived for an inner glue line. {_TESTED}",
        partial(_any_count, bogensperger.RVSE),
    ),
    *(
        Method(
            f"bogensperger_{count}_layers",
            f"{_BOGENSPERGER}, eq. 4.3.16, with Dröscher's coefficients in table 15",
            f"{_CLOSED} Derived for {count} layers, and used for {serves}. {tested}",
            partial(_by_count, count),
        )
        for count, serves, tested in (
            (3, "4 too", _TESTED),
            (5, "6 too", _TESTED),
            (7, "any more", "No test."),
        )
    ),
    Method(
        "bogensperger_unrounded",
        f"{_BOGENSPERGER}, eq. 2.5.28, 2.5.31 and 2.5.32",
        f"{_CLOSED} {_TESTED}",
        _unrounded,
    ),
    Method(
        "turesson",
        "Turesson et al. (2019), in the KIT thesis, eq. 2.5.26",
        f"{_CLOSED} 3 or 5 layers, a/t from 3.2 to 6.4.",
        _turesson,
    ),
    Method(
        "flaig_blass",
        "Flaig and Blass (2013), in the KIT thesis, eq. 2.5.33 and 2.5.34",
        f"{_CLOSED} Derived for beams at least two boards deep. {_TESTED}",
        _flaig_blass,
    ),
    Method(
        "german_annex",
        "DIN EN 1995-1-1/NA, in Arnold (2023), eq. 9.2",
        f"Unglued edges, no gaps. Written for CLT; Arnold applies it to diagonal layers. {_TESTED}",
        _german_annex,
    ),
    Method(
        "brandner_half",
        "Brandner et al. (2017), in Arnold (2023), section 9.1",
        f"{_CLOSED} {_TESTED}",
        _brandner,
        fitted_to=("brandner_closed",),
    ),
    Method(
        "linear_void",
        "Moosbrugger et al. (2006), as applied in the KIT thesis, eq. 4.3.18",
        f"Layers at 0° and 90°, unglued edges, with or without gaps. {_TESTED}",
        _linear_void,
    ),
    Method(
        "void_power",
        "KIT thesis, eq. 4.3.20 and table 18",
        _VOID_RANGE,
        partial(_void_fit, bogensperger.VOID_POWER),
        fitted_to=_KARLSRUHE,
    ),
    Method(
        "void_exponential",
        "KIT thesis, eq. 4.3.21 and table 18",
        _VOID_RANGE,
        partial(_void_fit, bogensperger.VOID_EXPONENTIAL),
        fitted_to=_KARLSRUHE,
    ),
    Method(
        "user_void_model",
        "KIT thesis, eq. 4.3.20 or 4.3.21, with the request's coefficients",
        "That of the series to which the coefficients were fitted.",
        _user_void_model,
    ),
    Method(
        "crossing_spring",
        "Derived for crosslam: Bogensperger's crossing springs, with Timoshenko beams across the gaps as "
        "Moosbrugger et al. (2006) propose",
        f"Layers at 0° and 90°, unglued edges, gaps in any layers. {_TESTED} Net ratio from 0.6 to 1.",
        _crossing_spring,
    ),
    Method(
        "shear_lag",
        "Derived for crosslam: shear lag across each glue line. Two constants are fitted to cells:homogenize, and "
        "none to a test",
        "Layers at any angles, unglued or partly glued edges, gaps in any layers. Compared with the unit cell for two "
        "to seven layers, t/a up to 1 and gaps up to three boards wide.",
        _shear_lag,
    ),
)
