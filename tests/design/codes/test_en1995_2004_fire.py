"""Charring by Swedish Wood's CLT handbook (2017), 7.2 and 7.4, worked phase by phase. In mm and minutes."""

import math

import numpy as np
import pytest

from crosslam.design.codes.eurocode.en1995_2004.fire import after_fire, char_depth, residual_section
from crosslam.design.engine.criterion import Criterion
from crosslam.design.engine.findings import cannot
from crosslam.design.engine.fire import Cladding, CladdingKind, Exposure, Fire
from crosslam.design.engine.formula import Clause, constant
from tests.design.codes.specimen import assert_shows, basis, by_name, exactly, notices_of, panel, with_layer, written

THICK, THIN = panel([40] * 5), panel([20] * 7)
BENDING = Criterion(demand=Clause("σ", constant(3), source=""), resistance=constant(4), source="a rule").finding(
    "fire_bending", parameters=["k_fi"]
)


def fire(minutes=60, *, board=None, d_0=7.0, **options):
    cladding = Cladding(CladdingKind.GYPSUM_F, board) if board else None
    return Fire(duration_min=minutes, zero_strength_layer_mm=d_0, cladding=cladding, **options)


def char(layup, minutes, **options):
    return char_depth(layup.layers, fire(minutes, **options), basis())


def findings(burning, layup=THICK, *, carries=True, given=(BENDING,)):
    return after_fire(given, residual_section(layup, burning, basis()), carries, burning)


@pytest.mark.parametrize(("gap", "rate"), [(0, 0.65), (1.99, 0.65), (2, 0.8), (6, 0.8)])
def test_bonded_layers_char_at_one_rate_which_is_higher_from_gaps_of_2_mm(gap, rate):
    residual = residual_section(panel([40] * 5, gap=gap), fire(90, layers_stay_bonded=True), basis())
    assert residual.char_depth_bottom_mm == exactly(90 * rate)
    assert ("gap_charring_rate_mm_min" in residual.parameters) == (rate == 0.8)


@pytest.mark.parametrize(
    ("layup", "minutes", "depth"),
    [
        (THICK, 60, 39),
        (THICK, 70, 40 + 1.3 * (70 - 40 / 0.65)),
        (THICK, 90, 65 + 0.65 * (90 - 40 / 0.65 - 25 / 1.3)),
        (THICK, 120, 80 + 1.3 * (120 - 40 / 0.65 - 25 / 1.3 - 15 / 0.65)),
        (THIN, 60, 20 + 1.3 * (60 - 20 / 0.65)),
        (THIN, 240, 140),
    ],
)
def test_behind_a_fallen_layer_the_rate_doubles_for_25_mm(layup, minutes, depth):
    assert char(layup, minutes) == exactly(depth)


@pytest.mark.parametrize(("minutes", "depth"), [(20, 0), (30, 0), (40, 13), (60, 25 + 0.65 * (30 - 25 / 1.3))])
def test_behind_a_fallen_protection_the_rate_doubles_for_25_mm(minutes, depth):
    assert char(THICK, minutes, protection_min=30) == exactly(depth)


@pytest.mark.parametrize(
    ("minutes", "fall", "depth"),
    [
        (28, 45, 0),
        (40, 45, 12 * 0.73 * 0.65),
        (50, 45, 17 * 0.73 * 0.65 + 5 * 1.3),
        (100, 90, 62 * 0.73 * 0.65 + 10 * 0.65),  # over 25 mm of char when the board falls
        (40, 28, 12 * 1.3),  # it falls when charring starts
        (40, 0, 40 * 0.65),  # it falls at once, so the wood is bare
        (30, 20, 10 * 1.3),  # it falls before charring would start
    ],
)
def test_behind_15_mm_of_gypsum_charring_starts_after_28_minutes_at_a_lower_rate(minutes, fall, depth):
    """t_ch = 2.8·15 - 14 = 28, and k_2 = 1 - 0.018·15 = 0.73."""
    assert char(THICK, minutes, board=15, protection_min=fall) == exactly(depth)


@pytest.mark.parametrize(("fall", "slow"), [(45, 17 * 0.73 * 0.65), (80, 52 * 0.73 * 0.65)])
def test_char_that_formed_behind_the_gypsum_counts_towards_the_fall_of_its_layer(fall, slow):
    """Layers of 30 mm burn fast up to 25 mm, then at the usual rate until they fall, and then fast again."""
    falls = fall + (25 - slow) / 1.3 + 5 / 0.65
    assert char(panel([30] * 5), falls + 10, board=15, protection_min=fall) == exactly(30 + 13)


def test_a_layer_that_chars_through_behind_the_gypsum_leaves_the_next_one_to_burn_fast():
    slow = 52 * 0.73 * 0.65  # 4.7 mm into the second layer, which is 40 mm thick
    depth = 20 + 25 + 0.65 * (20 - (20 + 25 - slow) / 1.3)
    assert char(panel([20, 40, 20]), 100, board=15, protection_min=80) == exactly(depth)


def test_a_fire_from_below_meets_the_layers_from_the_bottom_up():
    layup = with_layer(panel([40, 40, 13]), 1, gap_mm=4.0)
    assert residual_section(layup, fire(30), basis()).char_depth_bottom_mm == exactly(13 + 10 * 2 * 0.8)


def test_slow_charring_goes_on_into_the_next_layer_at_that_layers_rate():
    layup, first = with_layer(THIN, 1, gap_mm=4.0), 20 / (0.73 * 0.65)
    assert char(layup, 80, board=15, protection_min=90) == exactly(20 + (80 - 28 - first) * 0.73 * 0.8)


@pytest.mark.parametrize(("layers", "board", "d_0", "printed"), [(7, 12.5, 25, (28, 80)), (5, 15, 20, (26, 49))])
def test_the_handbooks_examples_7_4_2_and_7_4_4(layers, board, d_0, printed):
    burning = fire(board=board, d_0=d_0, protection_min=45, layers_stay_bonded=True)
    residual = residual_section(panel([19] * layers), burning, basis())
    assert (round(residual.char_depth_bottom_mm), round(residual.thickness_mm)) == printed


@pytest.mark.parametrize(
    ("exposure", "chars", "left"),
    [
        (Exposure.BOTTOM, (0, 26), [50, 30, 17, 0]),
        (Exposure.TOP, (19.5, 0), [23.5, 30, 37, 13]),
        (Exposure.BOTH, (19.5, 26), [23.5, 30, 17, 0]),
    ],
)
def test_each_face_that_burns_loses_its_own_char_and_the_zero_strength_layer(exposure, chars, left):
    """The bottom layer of 13 mm falls after 20 minutes, and 13 mm more char in the next 10."""
    residual = residual_section(panel([50, 30, 37, 13]), fire(30, exposure=exposure), basis())
    assert (residual.char_depth_top_mm, residual.char_depth_bottom_mm) == exactly(chars)
    assert residual.layer_thicknesses_mm == exactly(left)


def test_a_check_on_the_residual_section_shows_how_the_section_came_about():
    (finding,) = findings(fire(40, board=15, protection_min=45, exposure=Exposure.BOTH))
    check, both = written(finding), 2 * 12 * 0.73 * 0.65
    assert (check.utilisation, finding.barred) == (0.75, False)
    assert_shows(check, {"t": (40, "min"), "t_ch": (28, "min"), "t_f": (45, "min"), "k_2": (0.73, ""), "σ": (3, "")})
    assert_shows(check, {"d_char": (both, "mm"), "d_0": (7, "mm"), "h_ef": (200 - both - 14, "mm")})
    assert [step.result.symbol for step in check.steps] == ["t_ch", "k_2", "σ"]
    assert check.parameters == ("k_fi", "charring_rate_mm_min", "least_remnant_mm")


def test_a_section_that_no_longer_carries_fails_with_that_check_alone():
    (finding,) = findings(fire(), carries=False)
    check = written(finding)
    assert (check.name, check.demand, check.resistance) == ("fire_residual_section", 1, 0)
    assert check.substituted.startswith("After 60 min, with 39 mm of char, 154 mm are left")


def test_in_a_stack_only_the_layups_that_no_longer_carry_fail():
    found = by_name(findings(fire(), carries=np.array([True, False])))
    assert list(found["fire_residual_section"].utilisation) == [0, math.inf]
    assert "fire_bending" in found


@pytest.mark.parametrize(("layer", "gap", "barred"), [(4, 6.0, False), (4, 6.1, True), (1, 50.0, False)])
def test_a_fire_that_reaches_gaps_over_6_mm_bars_a_pass(layer, gap, barred):
    (finding,) = findings(fire(), with_layer(THICK, layer, gap_mm=gap))
    assert (bool(finding.barred), "no charring rate" in finding.reason) == (barred, barred)


@pytest.mark.parametrize(("board", "start"), [(12.5, 21), (15, 28)])
def test_a_cladding_without_a_time_of_falling_is_told_the_start_of_charring(board, start):
    (notice,) = [notice for finding in findings(fire(board=board)) for notice in finding.notices()]
    assert "protects nothing" in notice.message
    assert notice.message.endswith(f"that is {start} min.")


def test_a_check_that_cannot_be_made_stays_so():
    (finding,) = findings(fire(), given=[cannot("fire_buckling", "A modulus is missing.")])
    assert (finding.barred, finding.reason, finding.explain) == (True, "A modulus is missing.", None)


@pytest.mark.parametrize(
    ("burning", "codes", "barred"),
    [
        (fire(), [], False),
        (fire(protection_min=30), ["CHARRING_BEHIND_CLADDING_NOT_COUNTED"], False),
        (fire(board=15), ["CLADDING_FALL_ASSUMED"], False),
        (fire(board=25, protection_min=60), [], False),
        (fire(board=25.1, protection_min=60), ["OUTSIDE_TESTED_RANGE"], True),
        (fire(d_0=0), [], False),
        (fire(d_0=0.007), ["UNUSUAL_LENGTH"], True),
        (fire(d_0=1), [], False),
        (fire(4), ["UNUSUAL_DURATION"], True),
        (fire(4.1), [], False),
    ],
)
def test_an_assumption_gets_a_notice_and_a_likely_slip_bars_a_pass(burning, codes, barred):
    found = findings(burning)
    assert (list(notices_of(found)), any(finding.barred for finding in found)) == (codes, barred)
