"""From findings to a verdict: a member passes only if every check was made, and holds."""

import math
from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.engine.actions import Category, Duration
from crosslam.design.engine.basis import Basis, Parameter
from crosslam.design.engine.checks import Check, NotChecked
from crosslam.design.engine.findings import Finding, cannot, doubt, highest, if_failing, layer_name, made, remark
from crosslam.design.engine.fire import CladdingKind, Exposure
from crosslam.design.engine.verdict import Verdict, write_out
from crosslam.mechanics.notices import Notice
from crosslam.v1 import design_pb2
from tests.design.builders import barred, codes

BASIS = Basis(None, 1, {"sure": Parameter(1.0, "a table"), "unsure": Parameter(2.0, "custom", confirmed=False)})
NOTICE = Notice("ODD", "This is odd.")


def finding(utilisation, name="bending", **more):
    return made(Check(name, utilisation, 1.0, "", "", "", **more))


def lower_bound(utilisation):
    return replace(finding(utilisation, "shear"), barred=True, reason="A strength is missing.")


def assessed(*findings, omitted=(), notices=(), basis=BASIS):
    return write_out(findings, omitted, [], basis, notices)


@pytest.mark.parametrize(
    ("findings", "verdict", "shown"),
    [
        ([], Verdict.INCOMPLETE, []),
        ([finding(1.0)], Verdict.PASSES, ["bending"]),
        ([finding(0.2), finding(1.001, "shear")], Verdict.FAILS, ["bending", "shear"]),
        ([finding(math.nan)], Verdict.FAILS, ["bending"]),
        ([finding(0.2), cannot("shear", "why")], Verdict.INCOMPLETE, ["bending"]),
        ([finding(1.2), cannot("shear", "why")], Verdict.FAILS, ["bending"]),
        ([finding(0.2), lower_bound(1.0)], Verdict.INCOMPLETE, ["bending"]),
        ([finding(0.2), lower_bound(1.001)], Verdict.FAILS, ["bending", "shear"]),
        ([finding(0.2), doubt("units", NOTICE)], Verdict.INCOMPLETE, ["bending"]),
        ([finding(0.2), remark("units", NOTICE)], Verdict.PASSES, ["bending"]),
        ([remark("units", NOTICE)], Verdict.INCOMPLETE, []),
    ],
)
def test_the_verdict(findings, verdict, shown):
    assessment = assessed(*findings)
    assert (assessment.verdict, assessment.passes) == (verdict, verdict is Verdict.PASSES)
    assert [check.name for check in assessment.checks] == shown


def test_only_a_required_omission_bars_a_pass():
    assert assessed(finding(0.5), omitted=[NotChecked("fire", "Not asked for.")]).passes
    assert not assessed(finding(0.5), omitted=[NotChecked("fire", "Unknown.", required=True)]).passes


def test_a_doubt_gives_its_reason_and_each_notice_stands_once():
    assessment = assessed(doubt("units", NOTICE), remark("other", NOTICE), notices=[NOTICE])
    assert (barred(assessment), assessment.notices) == ({"units": "This is odd."}, (NOTICE,))


@pytest.mark.parametrize(
    ("code", "bars", "within_code"),
    [("PRODUCT_CODE_AMBIGUOUS", "product", True), ("UNUSUAL_ANGLE", "units", True), ("OUTSIDE_CODE", None, False)],
)
def test_a_layup_in_doubt_bars_a_pass_and_one_outside_the_code_does_not(code, bars, within_code):
    assessment = assessed(finding(0.5), notices=[NOTICE, Notice(code, "why")])
    assert (barred(assessment), assessment.within_code) == ({bars: "why"} if bars else {}, within_code)


def test_the_highest_utilisation_governs():
    assessment = assessed(finding(0.2), finding(0.7, "shear"), finding(0.4, "bearing"))
    assert (assessment.governing.name, assessment["bearing"].demand, assessed().governing) == ("shear", 0.4, None)


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ({"parameters": ("sure",)}, ""),
        ({"parameters": ("sure", "unsure")}, "unsure"),
        ({"parameters": ("sure",), "confirmed": False}, "the rule of bending"),
    ],
)
def test_unconfirmed_values_and_rules_are_named_if_they_are_used(more, named):
    assessment = assessed(finding(0.5, **more))
    assert tuple(assessment.parameters) == more["parameters"]
    assert assessment.unconfirmed(assessment["bending"]) is bool(named)
    assert codes(assessment) == ({"UNCONFIRMED_VALUES"} if named else set())
    assert all(f"standard: {named}. " in notice.message for notice in assessment.notices)


def test_an_override_that_nothing_uses_is_pointed_out():
    basis = Basis(None, 1, {name: Parameter(1.0, "the request", overridden=True) for name in ("used", "idle")})
    assessment = assessed(finding(0.5, parameters=("used",)), basis=basis)
    assert list(assessment.parameters) == ["used", "idle"]
    assert assessment.notices == (Notice("OVERRIDE_UNUSED", "No governing case here depends on idle."),)


def test_a_row_that_cannot_be_checked_is_infinitely_utilised():
    rows = Finding("shear", np.array([0.1, 0.9, 0.3]), None, barred=np.array([False, False, True]))
    assert highest([finding(0.5), rows]).tolist() == [0.5, 0.9, math.inf]
    assert highest([remark("units", NOTICE)]).tolist() == [0.0]
    assert highest([cannot("shear", "why")]).tolist() == [math.inf]


def test_a_check_that_was_not_made_claims_no_utilisation():
    unmade = [cannot("shear", "why"), doubt("units", NOTICE)]
    assert ([each.utilisation for each in unmade], if_failing(unmade)) == ([0, 0], [])


def test_a_layer_is_named_by_its_index_and_by_its_number():
    assert layer_name(2) == "layers[2], that is layer 3"


@pytest.mark.parametrize(
    ("library", "wire", "prefix"),
    [
        (Verdict, design_pb2.DesignVerdict, "DESIGN_VERDICT_"),
        (Category, design_pb2.ActionCategory, "ACTION_CATEGORY_"),
        (Duration, design_pb2.LoadDuration, "LOAD_DURATION_"),
        (Exposure, design_pb2.FireExposure, "FIRE_EXPOSURE_"),
        (CladdingKind, design_pb2.CladdingKind, "CLADDING_KIND_"),
    ],
)
def test_an_enum_has_the_numbers_of_its_proto_since_they_are_converted_by_number(library, wire, prefix):
    assert {name: member.value for name, member in library.__members__.items()} == {
        name.removeprefix(prefix): number for name, number in wire.items() if number
    }
