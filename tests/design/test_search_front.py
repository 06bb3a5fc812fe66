"""The search for layups: its space against a plain enumeration, and its front against the definition."""

import math
import re
from dataclasses import replace
from itertools import pairwise, permutations, product

import numpy as np
import pytest

from crosslam.design.members.floor.model import FloorLoad
from crosslam.design.optimize.requirements import Requirements, StiffnessTargets, full_check, utilisation
from crosslam.design.optimize.search import optimize_catalogue, optimize_layup
from crosslam.design.optimize.space import SearchSpace
from crosslam.mechanics.catalogue import products
from crosslam.mechanics.errors import InputError
from crosslam.mechanics.materials import named_material
from crosslam.mechanics.plies import Convention
from tests.design.builders import C24, DEAD, HOME, basis, checked, codes, floor, layup, message, omitted, with_gaps

C16 = named_material("C16")
SPACE = SearchSpace((3,), (20.0, 40.0), (C24,))


def stiff(knm, **more):
    return Requirements(stiffness_targets=StiffnessTargets(knm, convention=Convention.NET_SECTION), **more)


def catalogue(*panels):
    return [replace(products()[0], name=str(index), layup=panel) for index, panel in enumerate(panels)]


def names(optimum):
    return [solution.product for solution in optimum.solutions]


def described(panel):
    return tuple((y.thickness_mm, y.angle_deg, y.gap_mm, y.material.name) for y in panel.layers)


@pytest.mark.parametrize(
    ("field", "accepted", "refused"),
    [
        ("materials", (C24, C16), ()),
        ("angles_deg", (90.0,), (90.0, 90.0)),
        ("layer_counts", (3, 5), (2, 5)),
        ("thicknesses_mm", (0.5,), (0.0, 20.0)),
        ("gaps_mm", (0.0,), (-0.1,)),
    ],
)
def test_the_limits_of_a_space(field, accepted, refused):
    replace(SPACE, **{field: accepted})
    with pytest.raises(InputError, match=f"^{field}: "):
        replace(SPACE, **{field: refused})


def test_gaps_need_a_board_width():
    with pytest.raises(InputError, match=r"^board_width_mm: "):
        replace(SPACE, gaps_mm=(0.0, 10.0))


def test_a_space_holds_at_most_two_million_layups():
    """Ten thicknesses for each of the six upper layers of 11 or of 12."""
    largest = SearchSpace((11, 12), tuple(np.arange(20.0, 30.0)), (C24,), angles_deg=(90.0,))
    with pytest.raises(InputError, match="holds more than 2000000 layups"):
        replace(largest, layer_counts=(3, 11, 12))


def test_by_default_outer_layers_run_along_x_and_the_lower_half_mirrors_the_upper():
    numbers = SPACE.candidates(3, spanning=True)[0]
    assert {described(SPACE.layup(3, number)) for number in numbers} == {
        described(layup(f"{outer}-{inner}-{outer}")) for outer, inner in product((20, 40), repeat=2)
    }
    diagonal = replace(SPACE, outer_angles_deg=(30.0,))
    assert [layer.angle_deg for layer in diagonal.layup(3, 0).layers] == [30, 0, 30]


def enumerated(space, count, spanning):
    """The docstrings' rules, one layup at a time."""
    outer = product(space.thicknesses_mm, space.outer_angles_deg, [0.0], space.materials)
    inner = list(product(space.thicknesses_mm, space.angles_deg, space.gaps_mm, space.materials))
    for upper in product(outer, *[inner] * (math.ceil(count / 2) - 1)):
        lower = [(t, -a if space.antisymmetric and a not in (0, 90) else a, gap, m) for t, a, gap, m in upper]
        layers = [*upper, *reversed(lower[: count // 2])]
        angles, gaps = ([layer[column] for layer in layers] for column in (1, 2))
        spaced = [i for i, gap in enumerate(gaps) if gap]
        held = all(angles[i] not in (0, angles[j]) and not gaps[j] for i in spaced for j in (i - 1, i + 1))
        triple = any(len(set(angles[i : i + 3])) == 1 for i in range(count - 2))
        if held and not triple and (not spanning or any(abs(a) <= 45 for a in angles)):
            yield tuple((t, a, gap, m.name) for t, a, gap, m in layers)


@pytest.mark.parametrize(
    ("count", "spanning", "choices"),
    [
        (3, False, {"materials": (C24, C16), "thicknesses_mm": (20.0, 35.0)}),
        (3, True, {}),
        (4, True, {"antisymmetric": True}),
        (5, False, {"antisymmetric": True, "gaps_mm": (0.0, 1.0, 50.0)}),
        (6, True, {}),
    ],
)
def test_the_candidates_are_all_layups_that_can_be_made(count, spanning, choices):
    space = SearchSpace((count,), (20.0,), (C24,), (0.0, 60.0, 90.0), (0.0, 90.0), (0.0, 50.0), 100.0)
    space = replace(space, **choices)
    numbers, volumes, depths = space.candidates(count, spanning=spanning)
    panels = [space.layup(count, number) for number in numbers]
    assert sorted(map(described, panels)) == sorted(enumerated(space, count, spanning))
    assert volumes == pytest.approx([panel.net_thickness_mm for panel in panels])
    assert depths == pytest.approx([panel.thickness_mm for panel in panels])


def test_a_large_space_loses_no_candidate_between_its_batches():
    space = SearchSpace((3,), tuple(np.arange(1.0, 321.0)), (C24,), angles_deg=(90.0,))
    assert np.array_equal(space.candidates(3, spanning=False)[0], np.arange(320**2))


@pytest.mark.parametrize("count", [3, 4, 5])
def test_layups_are_stacked_with_those_that_know_the_same_values(count):
    space = SearchSpace((count,), (20.0,), (C24, replace(C24, f_m_k_mpa=None, name=""), C16), angles_deg=(0.0, 90.0))
    numbers = space.candidates(count, spanning=True)[0]
    groups = space.kinds(count, numbers)
    assert (len(groups), sorted(np.concatenate(groups))) == (2 ** math.ceil(count / 2), list(range(len(numbers))))
    for rows in groups:
        alone = [space.layup(count, number).layers for number in numbers[rows]]
        for index, layer in enumerate(space.stack(count, numbers[rows]).layers):
            strengths = np.broadcast_to(layer.material.f_m_k_mpa, len(rows)).tolist()
            assert strengths == [layers[index].material.f_m_k_mpa for layers in alone]


def test_each_order_of_unlike_materials_has_its_own_stack():
    """Three kinds of material in each of three layers give 27 stacks of one layup each."""
    kinds = C24, replace(C24, f_m_k_mpa=None), replace(C24, f_v_k_mpa=None)
    assert len(SearchSpace((5,), (20.0,), kinds, angles_deg=(90.0,)).kinds(5, np.arange(27))) == 27


def test_a_stack_keeps_a_value_of_zero():
    space = SearchSpace((3,), (20.0,), (replace(C24, e90_mpa=0.0), C24), angles_deg=(90.0,))
    assert space.stack(3, np.array([0, 3])).layers[0].material.e90_mpa.tolist() == [0, 370]


@pytest.mark.parametrize(
    ("build", "problem"),
    [
        (StiffnessTargets, "needs bending_x_knm"),
        (Requirements, "floor: "),
        (lambda: stiff(0.5, max_utilisation=0.0), "max_utilisation: "),
        (lambda: stiff(0.5, max_utilisation=1.01), "max_utilisation: "),
    ],
)
def test_requirements_must_require_something(build, problem):
    with pytest.raises(InputError, match=f"^{re.escape(problem)}"):
        build()


def test_each_stiffness_target_is_checked_against_its_own_term():
    """Net section, with glued edges: E·I of the layers along each axis, and G·t³/12."""
    panel = replace(layup("40-20-40"), layers=tuple(replace(y, edge_glued=True) for y in layup("40-20-40").layers))
    wanted = Requirements(stiffness_targets=StiffnessTargets(500.0, 5.0, 50.0, Convention.NET_SECTION))
    assessment = full_check(panel, wanted)
    assert {check.name: (check.demand, check.resistance) for check in assessment.checks} == {
        "bending_x_stiffness": pytest.approx((500, 11000 * (100**3 - 20**3) / 12e6)),
        "bending_y_stiffness": pytest.approx((5, 11000 * 20**3 / 12e6)),
        "twisting_stiffness": pytest.approx((50, 690 * 100**3 / 12e6)),
    }
    assert utilisation(panel, wanted) == pytest.approx([50 / 57.5])
    assert (omitted(assessment), codes(full_check(layup("20w-20l-20w"), wanted))) == ({"strength"}, set())
    assert codes(full_check(layup("20@0/20@45/20@0"), wanted)) == {"OUTSIDE_CODE"}


@pytest.mark.parametrize("knm", [0.0, 100.0, 5000.0])
def test_a_floor_and_a_stiffness_must_both_be_met(knm):
    wanted = stiff(knm, floor=floor()) if knm else Requirements(floor())
    expected = max(checked(layup(), floor()).governing.utilisation, knm / 3344)
    assert (*utilisation(layup(), wanted), full_check(layup(), wanted).governing.utilisation) == pytest.approx(
        (expected, expected)
    )


def trade_offs(count):
    """Each is 1 mm deeper than the one before, and has less wood."""
    return [with_gaps(layup(f"20-{40 + i}-20"), 10.0 * i) for i in range(count)]


def test_the_front_holds_what_no_passing_layup_beats_in_both_wood_and_depth():
    panels = [
        layup("20-40-20"),
        layup("30-20-30"),  # as much wood and depth as the first, and stiffer
        with_gaps(layup("20-60-20"), 150.0),  # 70 of wood in 100
        with_gaps(layup("20-60-20"), 100.0),  # more wood in the same depth
        with_gaps(layup("15-80-15"), 150.0),  # the same wood in more depth
        layup("20-20-20"),  # too soft
        replace(layup("25-25-25"), ambiguity="Two makers use it."),
        layup("20-20-20-20-20"),
    ]
    optimum = optimize_catalogue(catalogue(*panels), stiff(300.0))
    assert (names(optimum), optimum.candidate_count, optimum.checked_count, optimum.notices) == (["2", "1"], 7, 7, ())
    assert names(optimize_catalogue(catalogue(*panels), stiff(300.0, max_thickness_mm=99.9))) == ["1"]
    assert names(optimize_catalogue(catalogue(*panels), stiff(300.0, max_thickness_mm=100 - 1e-9))) == ["2", "1"]


def test_rounding_decides_nothing_between_equal_layups():
    panels = layup("30-20-30"), layup("30.00000001-19.99999997-30.00000001")
    assert names(optimize_catalogue(catalogue(*panels), stiff(300.0))) == ["0"]


def test_a_long_front_is_thinned_evenly_to_ten_or_as_asked():
    assert names(optimize_catalogue(catalogue(*trade_offs(7)), stiff(1.0), 3)) == ["6", "3", "0"]
    whole, thinned = (optimize_catalogue(catalogue(*trade_offs(count)), stiff(1.0)) for count in (10, 11))
    assert (len(whole.solutions), codes(whole)) == (10, set())
    assert message(thinned, "FRONT_THINNED").startswith("11 layups are on the front. 10 are shown")


@pytest.mark.parametrize(("most", "found"), [(0.5, ["0"]), (0.499, [])])
def test_a_utilisation_on_the_limit_is_allowed(most, found):
    """12000 MPa · (10 mm)³ / 12 is 1 kNm."""
    panel = layup("10@0", e0_mpa=12000.0)
    assert names(optimize_catalogue(catalogue(panel), stiff(0.5, max_utilisation=most))) == found


@pytest.mark.parametrize(("exact", "found"), [(1.00001, "40-30-40-30-40"), (0.99999, "40-20-40-20-40")])
def test_a_layup_that_fails_between_stations_does_not_hide_the_next(exact, found):
    """A load q over the left 3/4 of a span gives M = (15/32·q·l)²/(2·q), half-way between two stations."""
    load = exact * 0.8 * 24 / 1.25 * 304000 / 80 / (1.5 * (15 / 32 * 8000) ** 2 / 2) * 1000
    lenient = basis(instantaneous_span_ratio=10.0, final_span_ratio=10.0)
    loads = [FloorLoad(HOME, load, 0.0, 6000.0)]
    member = floor(8000.0, dead=0, live=0, more=loads, exclude_self_weight=True, basis=lenient)
    for order in permutations(["40-20-40-20-40", "40-30-40-30-40", "30-20-30-20-30"]):
        optimum = optimize_catalogue(catalogue(*map(layup, order)), Requirements(member))
        assert [order[int(name)] for name in names(optimum)] == [found]


@pytest.mark.parametrize(
    ("wanted", "reason", "more"),
    [
        (stiff(6688.0), "The lowest utilisation is 2.00.", set()),
        (stiff(1.0, max_thickness_mm=50.0), "No candidate is within max_thickness_mm", set()),
        (Requirements(floor(more=[FloorLoad(DEAD, 1.0, 1.0, 2.0)])), "a check cannot be made", {"UNUSUAL_LENGTH"}),
    ],
)
def test_an_empty_result_says_why(wanted, reason, more):
    optimum = optimize_catalogue(catalogue(layup("40-20-40"), layup()), wanted)
    assert reason in message(optimum, "NO_LAYUP_PASSES")
    assert (optimum.solutions, codes(optimum)) == ((), {"NO_LAYUP_PASSES", *more})


def test_a_space_is_searched_up_to_and_including_the_greatest_depth():
    """Of 20-20-20, 20-40-20, 40-20-40 and 40-40-40, the last two are stiff enough."""
    optimum = optimize_layup(SPACE, stiff(500.0, max_thickness_mm=100.0))
    assert [described(solution.layup) for solution in optimum.solutions] == [described(layup("40-20-40"))]
    assert (optimum.candidate_count, optimum.checked_count, names(optimum)) == (3, 3, [""])


def test_a_floor_is_searched_in_stacks_of_bounded_size():
    """The lightest layup passes, so only the first stack is checked. Its effects hold at most two million numbers."""
    space, member = SearchSpace((3,), tuple(np.arange(40.0, 70.0)), (C24,), (90.0,)), floor(*[2000.0] * 8)
    size = optimize_layup(space, Requirements(member)).checked_count * len(member.stations.x) * len(member.pieces[1])
    assert 1.9e6 < size <= 2e6


def test_a_space_gives_ten_layups_of_a_longer_front():
    space = SearchSpace((3,), tuple(np.arange(5.0, 50.0, 0.5)), (C24,), (90.0,), gaps_mm=(900.0,), board_width_mm=100.0)
    optimum = optimize_layup(space, stiff(150.0))
    assert (len(optimum.solutions), codes(optimum)) == (10, {"FRONT_THINNED"})


def test_only_a_floor_needs_a_layer_along_x():
    across = replace(SPACE, angles_deg=(60.0,), outer_angles_deg=(90.0,))
    assert [optimize_layup(across, wanted).candidate_count for wanted in (stiff(1.0), Requirements(floor()))] == [4, 0]


def test_progress_rises_and_what_is_beaten_is_never_checked():
    """The lightest of the 3600 layups of three layers passes, so one stack of them is checked and no other."""
    reports = []
    space = SearchSpace((4, 3), tuple(np.arange(20.0, 80.0)), (C24,), angles_deg=(90.0,))
    optimum = optimize_layup(space, stiff(1.0), progress=lambda share, _: reports.append(share))
    assert (optimum.candidate_count, optimum.checked_count, reports) == (7200, 2000, [0])

    reports.clear()
    optimum = optimize_layup(space, stiff(1e6), progress=lambda share, _: reports.append(share))
    assert (optimum.candidate_count, optimum.checked_count, reports[::2]) == (7200, 7200, [0, 0.5])
    assert all(0 < later - earlier < 0.5 for earlier, later in pairwise([*reports, 1]))
