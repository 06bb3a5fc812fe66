"""Stresses against each layer's own strength, under a made-up code whose sums can be done on paper."""

import math
from dataclasses import dataclass, replace

import numpy as np
import pytest

from crosslam.design.engine.actions import Combination
from crosslam.design.engine.effects import Bearing
from crosslam.design.engine.envelope import Loading
from crosslam.design.engine.formula import Clause, Quantity, Symbol
from crosslam.design.engine.interaction import Term, interaction_finding
from crosslam.design.engine.layer_checks import Capacity, PlateRule, StressRule, contact_finding, weakest_layer_findings
from crosslam.design.engine.situation import Situation
from crosslam.mechanics.layup import Layer, Layup
from tests.design.builders import C24, DEAD, value


@dataclass
class Strength:
    """The design value is the combination's factor times a field of the material."""

    field: str

    def of(self, material, basis):
        return getattr(material, self.field)

    def clause(self, material, basis, combination):
        return Clause("f_d", combination.strength * Symbol(self.field, self.of(material, basis)), source="made up")

    def missing(self, layer):
        return f"layer {layer} has no {self.field}"


BENDING, CRUSHING = Strength("f_m_k_mpa"), Strength("f_c0_k_mpa")
FORCE, MOMENT, SECTION = Quantity("N", "N"), Quantity("M", "Nmm"), Quantity("W", "mm³")
RULE = StressRule("σ", MOMENT, SECTION, BENDING, "a rule")
SQUARE = [1.0, 1.0, 1.0]


def situation(bending=(20.0, 10.0, 40.0), crushing=(8.0, 8.0, 8.0), **more):
    """Three layers of these strengths. The one load counts twice, and each strength half."""
    materials = [replace(C24, f_m_k_mpa=m, f_c0_k_mpa=c) for m, c in zip(bending, crushing, strict=True)]
    panel, twice = Layup(tuple(Layer(20.0, 0.0, m) for m in materials)), Combination("eq. 1", (2,), (2,), (), 0.5)
    return Situation(panel, Loading((DEAD,), (0,), ("",)), [twice], None, "point {}".format, **more)


def effect(*points):
    return np.array(points, dtype=float)[None, :, None]


def weakest(stresses, at, moments=(1, -3)):
    return weakest_layer_findings("bending", RULE, stresses, at.either_way(effect(*moments)), at)


def test_the_layer_with_the_most_stress_for_its_strength_is_written_out():
    (finding,) = weakest([0.5, 0.4, 0.8], situation(prefix="fire_", first_layer=2))
    check = finding.explain()
    assert finding.utilisation == pytest.approx([6 * 0.4 / 5])
    assert (check.demand, check.resistance, value(check, "M")) == pytest.approx((2.4, 5.0, 6.0))
    assert (check.name, check.location) == ("fire_bending", "point 1, layers[3], that is layer 4")
    assert (check.formula, finding.barred) == ("σ = M / W ≤ 0.5 · f_m_k_mpa", False)


def test_a_small_effect_is_written_out_as_it_is():
    (finding,) = weakest(SQUARE, situation(), moments=[0.1])
    assert (finding.name, finding.explain().demand) == ("bending", pytest.approx(0.2))
    assert finding.explain().location == "point 0, layers[1], that is layer 2"


def test_there_is_no_check_of_a_stress_that_no_layer_has():
    assert weakest([0.0, 0.0, 0.0], situation()) == []


@pytest.mark.parametrize(("stress", "reason"), [(0.0, ""), (0.1, "layer 1 has no f_m_k_mpa")])
def test_a_missing_strength_matters_only_in_a_stressed_layer(stress, reason):
    (finding,) = weakest([0.5, stress, stress], situation(bending=(20.0, None, None)))
    assert (finding.barred, finding.reason) == (bool(reason), reason)
    assert finding.utilisation == pytest.approx([6 * 0.5 / 10])


def test_a_missing_strength_bars_only_the_rows_that_need_it():
    stresses = [np.array([0.0, 0.5, 0.0]), 0.1, np.array([0.0, 0.0, 0.5])]
    capacity = Capacity(BENDING, situation(bending=(None, 10.0, None)).layup, stresses, None)
    assert capacity.unknown.tolist() == [False, True, True]


@pytest.mark.parametrize(("excess", "layer"), [(0.0, 0), (1e-12, 0), (1e-7, 2)])
def test_of_layers_equal_but_for_rounding_the_first_is_named(excess, layer):
    assert Capacity(CRUSHING, situation().layup, [1.0, 0.5, 1.0 + excess], None).layer == layer


def test_a_plates_stress_is_shown_beside_its_forces():
    at = situation()
    clause = BENDING.clause(C24, None, at.combinations[0])
    check = PlateRule("σ", BENDING, "a rule").criterion(3.0, clause, [Symbol("m_x", 9.0)]).check("bending")
    assert (check.demand, check.resistance, check.unit, value(check, "m_x")) == (3.0, 12.0, "MPa", 9.0)


@pytest.mark.parametrize(
    ("forces", "areas", "utilisation", "place"),
    [
        ((30, 20), (10, 4), 2 * 20 / 4 / 5, "point 1"),
        ((0.1, 0.2), (0.1, 0.5), 2 * 0.1 / 0.1 / 5, "point 0"),
        ((-30, -20), (10, 10), 0.0, "point 1"),
        ((30, 1), (10, 0), math.inf, "point 1"),
    ],
)
def test_contact_takes_the_highest_pressure_on_the_weakest_layer(forces, areas, utilisation, place):
    bearing = Bearing(name="bearing", forces=effect(*forces), areas=effect(*areas)[0], force=FORCE, area=SECTION)
    finding = contact_finding(bearing, RULE, situation())
    check = finding.explain()
    assert (*finding.utilisation, check.utilisation) == pytest.approx((utilisation, utilisation))
    assert check.location == place


def interaction(at, axial=(1, 4, -9), moment=(2, -6, 1), *, signed=True, **more):
    terms = [
        Term("σ_c", FORCE, effect(*axial), [0.1, 0.1, 0.2], CRUSHING, Symbol("k_c", 0.25), signed=signed),
        Term("σ_m", MOMENT, effect(*moment), [0.5, 0.1, 0.5], BENDING),
    ]
    return interaction_finding("buckling", terms, at, "a rule", **more)


def test_terms_add_up_at_one_point_each_in_its_own_weakest_layer():
    finding = interaction(situation(prefix="fire_", first_layer=1), beside=[Symbol("l", 3.0)])
    check = finding.explain()
    assert finding.utilisation == check.utilisation == pytest.approx(8 * 0.2 / (0.25 * 4) + 12 * 0.5 / 10)
    assert [value(check, symbol) for symbol in ("N", "M", "l")] == [8, 12, 3]
    assert check.location == "point 1, layers[3], that is layer 4, and layers[1], that is layer 2"
    assert check.formula == "σ_c / (k_c · f_d) + σ_m / f_d ≤ 1"
    assert (check.name, check.confirmed, finding.barred) == ("fire_buckling", True, False)


def test_a_term_without_a_sign_counts_by_its_magnitude():
    check = interaction(situation(), signed=False, confirmed=False).explain()
    assert (check.utilisation, check.confirmed) == (pytest.approx(18 * 0.2 + 2 * 0.05), False)


@pytest.mark.parametrize(("moment", "utilisation"), [(3.9, 0.4), (4.1, 0.41), (-4.1, 0.41)])
def test_the_governing_point_is_found_with_the_reduction_and_the_strengths(moment, utilisation):
    finding = interaction(situation(), axial=(1, 0), moment=(0, moment))
    assert finding.explain().location.startswith("point 1" if abs(moment) > 4 else "point 0")
    assert finding.utilisation == pytest.approx(utilisation)


def test_terms_with_a_strength_give_a_lower_bound_when_others_have_none():
    none = (None, None, None)
    partly = interaction(situation(bending=none))
    assert (partly.barred, partly.reason) == (True, "layer 0 has no f_m_k_mpa")
    assert (partly.utilisation, partly.explain().formula) == (pytest.approx(1.6), "σ_c / (k_c · f_d) ≤ 1")
    assert interaction(situation(crushing=none)).utilisation == pytest.approx(0.6)
    one_layer_each = interaction(situation(bending=(20.0, None, 40.0), crushing=(None, 8.0, 8.0)))
    assert (one_layer_each.barred, one_layer_each.utilisation) == (True, pytest.approx(2.2))
    unknown = interaction(situation(bending=none, crushing=none, prefix="fire_"))
    assert (unknown.name, unknown.barred, unknown.explain) == ("fire_buckling", True, None)
