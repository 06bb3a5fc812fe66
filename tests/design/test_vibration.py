"""The vibration criteria against EN 1995-1-1:2025 table 9.1 (second-hand), and the frequency against elements."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import linalg, optimize

from crosslam.design.codes import ParameterSet
from crosslam.design.engine.verdict import Verdict
from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.floor.checks import floor_utilisation
from crosslam.design.members.floor.model import FloorLoad
from crosslam.mechanics.continuous import BeamLoad, lay_out
from crosslam.mechanics.modes import first_mode
from tests.design.builders import DEAD, barred, basis, checked, codes, floor, layup, value

OLD = ParameterSet.EN_1995_2004
THICK = layup("40l-40l-20w-40l-20w-40l-40l")


@pytest.mark.parametrize(
    ("level", "velocity", "short", "at_5200", "long"),
    [
        (1, 0.4, 0.25, 0.25, 0.25),
        (2, 0.8, 0.25, 0.25, 0.25),
        (3, 1.2, 0.5, 0.5, 0.5),
        (4, 1.6, 1.0, 0.692, 0.5),
        (5, 2.4, 1.25, 0.865, 0.5),
        (6, 3.6, 1.5, 1.038, 0.6),
        (7, 4.2, 1.75, 1.212, 0.7),
        (8, 4.8, 2.0, 1.385, 0.8),
    ],
)
def test_the_limits_of_each_level(level, velocity, short, at_5200, long):
    for span, limit in ((3000.0, short), (5200.0, at_5200), (9000.0, long)):
        result = checked(layup(), floor(span, vibration=Vibration(4000.0, level)))
        assert result["vibration_stiffness"].resistance == pytest.approx(limit, abs=1e-3)
        assert result["vibration_velocity"].resistance == pytest.approx(velocity)
        assert result["vibration_frequency"].demand == (4.5 if level <= 4 else 8.0)


@pytest.mark.parametrize(("unconnected", "divisor"), [(False, 4), (True, 2)])
def test_level_four_allows_a_response_factor_of_sixteen(unconnected, divisor):
    result = checked(layup(), floor(5200.0, vibration=Vibration(4000.0, 4, two_edges_unconnected=unconnected)))
    check, whole = result["vibration_acceleration"], (0.16 * 420 + 1700 / 9.81) * 5.2 * 4
    assert value(check, "M*") == pytest.approx(whole / divisor, rel=1e-4)
    assert check.utilisation == pytest.approx(20 / (math.sqrt(2) * 0.05 * whole / divisor) / 0.08, rel=1e-4)
    assert result.verdict is Verdict.FAILS
    message = next(notice.message for notice in result.notices if notice.code == "MODAL_MASS_CONVENTION")
    assert f"{whole / 2:.0f} kg" in message
    assert f"{whole / 4:.0f} kg" in message


@pytest.mark.parametrize("asked", [Vibration(5e3, 5), Vibration(5e3, None, 24.0, 1.0), Vibration(5e3, 4, 36.0)])
def test_beyond_level_four_no_floor_may_resonate(asked):
    result = checked(THICK, floor(7000.0, dead=2.5, vibration=asked))
    assert (result.verdict, result.governing.name) == (Verdict.FAILS, "vibration_frequency")
    assert result.governing.utilisation == pytest.approx(8 / 5.58, rel=2e-3)


def test_the_resonance_limit_and_the_build_up_follow_the_pace():
    member = floor(4600.0, dead=1.0, vibration=Vibration(5000.0, 4, two_edges_unconnected=True))
    assert checked(layup(), member).passes
    brisk = checked(layup(), replace(member, basis=basis(walking_frequency_hz=2.5)))
    assert brisk.parameters["resonance_limit_hz"].value == 10
    whole = (0.16 * 420 + 1200 / 9.81) * 4.6 * 5
    assert brisk["vibration_acceleration"].demand == pytest.approx(40 / (math.sqrt(2) * 0.05 * whole / 2), rel=1e-4)
    lowered = replace(member, basis=basis(walking_frequency_hz=2.5, resonance_limit_hz=8.0))
    assert "RESONANCE_LIMIT_LOWERED" in codes(checked(layup(), lowered))


def test_other_dependents_follow_unless_they_are_given():
    assert basis(walking_frequency_hz=1.5)["resonance_limit_hz"] == 8
    assert basis(walking_frequency_hz=2.5, resonant_build_up_factor=0.4)["resonant_build_up_factor"] == 0.4
    assert [basis(1, OLD, point_deflection_limit_mm=a)["velocity_base"] for a in (0.5, 1, 1.5, 4)] == [
        150,
        120,
        100,
        80,
    ]
    assert basis(charring_rate_mm_min=1.3)["gap_charring_rate_mm_min"] == pytest.approx(1.6)


def test_the_2004_criteria_give_no_pass_below_8_hz():
    panel, lowered = layup("40-40-40-40-40"), basis(1, OLD, min_frequency_hz=4.5, final_span_ratio=200.0)
    slow, quick = (floor(span, dead=2.0, vibration=Vibration(3600.0), basis=lowered) for span in (6000.0, 4500.0))
    assert checked(panel, slow).verdict is Verdict.INCOMPLETE
    assert "special investigation" in barred(checked(panel, slow))["vibration_acceleration"]
    assert floor_utilisation(panel, slow) == [np.inf]
    assert checked(panel, quick).passes


def test_a_heavy_patch_near_a_support_lowers_the_frequency_and_calms_little():
    """Timoshenko elements give 7.863 Hz."""
    patch = FloorLoad(DEAD, 6.0, 200.0, 900.0)
    member = floor(4550.0, dead=0, live=0, more=[patch], vibration=Vibration(4000.0), basis=basis(1, OLD))
    result = checked(layup("30-40-30"), member)
    assert result["vibration_frequency"].resistance == pytest.approx(7.863, rel=5e-4)
    assert result.verdict is Verdict.FAILS
    assert value(result["vibration_velocity"], "m") < 0.7 * (42 + 6e3 / 9.81 * 700 / 4550)


def exact_frequency(segments, own, masses, bending, shear, near):
    """The root of the frequency equation near a value, by exact transfer matrices of w, ψ, M and V."""
    supports = {x for s in segments if not s.cantilever for x in (s.start, s.end)}
    ends = {x for m in masses for x in (m.start, m.end, m.position)} | {0.0, segments[-1].end}
    edges = sorted(supports | ends)

    def determinant(frequency):
        square, state, held = (2 * math.pi * frequency) ** 2, np.eye(4, 2 + len(supports)), []
        state[2:] = 0
        for x, after in zip(edges, [*edges[1:], edges[-1]], strict=True):
            state[3] -= square * sum(m.force for m in masses if m.position == x) * state[0]
            if x in supports:
                held.append(state[0].copy())
                state[3, 1 + len(held)] += 1
            mass = own + sum(m.intensity for m in masses if m.start <= x < m.end)
            rates = [[0, 1, 0, 1 / shear], [0, 0, -1 / bending, 0], [0, 0, 0, 1], [-square * mass, 0, 0, 0]]
            state = linalg.expm(np.array(rates) * (after - x)) @ state
        return np.linalg.det([*held, state[2], state[3]])

    return optimize.brentq(determinant, 0.995 * near, 1.005 * near, xtol=1e-9)


@pytest.mark.parametrize("seed", range(40))
def test_the_frequency_is_never_above_the_exact_one(seed):
    random = np.random.default_rng(seed)
    tips = random.uniform(300, 2000, 2) * random.integers(0, 2, 2)
    segments = lay_out(random.uniform(1500, 7000, random.integers(1, 4)).tolist(), *tips)
    length, masses = segments[-1].end, []
    for _ in range(random.integers(1, 4)):
        start = random.uniform(0, length - 200)
        end = min(start + random.choice([100, 700, 3000]), length)
        point = random.uniform(0, 2e-3) * random.integers(0, 2)
        masses.append(BeamLoad(random.uniform(0, 3e-6), start, end, point, random.uniform(0, length)))
    section = random.uniform(5e8, 8e9), random.uniform(4e3, 2e4)
    (ours,) = first_mode(segments, 5e-8, masses, *section).frequency_hz
    assert 1 - 2e-4 <= ours / exact_frequency(segments, 5e-8, masses, *section, ours) <= 1


@pytest.mark.parametrize(
    "loads", [[FloorLoad(DEAD, 4.0, end_mm=4000.0)], [FloorLoad(DEAD, 4.0), FloorLoad(DEAD, -4.0, start_mm=4000.0)]]
)
def test_a_heavy_span_does_not_calm_the_light_one_beside_it(loads):
    result = checked(layup(), floor(4000.0, 4000.0, dead=0, live=0, more=loads, vibration=Vibration(5000.0, 4)))
    assert value(result["vibration_velocity"], "M*") == pytest.approx(0.16 * 420 * 4 * 5 / 4)
