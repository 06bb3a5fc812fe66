from dataclasses import replace
from itertools import pairwise, product

import pytest

from crosslam.design.engine.fire import Fire
from crosslam.design.engine.vibration import Vibration
from crosslam.design.optimize.requirements import Requirements, StiffnessTargets
from crosslam.design.optimize.search import optimize_catalogue, optimize_layup
from crosslam.design.optimize.space import SearchSpace
from crosslam.mechanics.catalogue import products
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.materials import named_material
from tests.design.builders import C24, checked, floor


def point(panel):
    return round(panel.net_thickness_mm, 6), panel.thickness_mm


def exhaustive(panels, member):
    """Every layup through the full check, then the front by its definition."""
    best = {}
    for panel in panels:
        if (assessment := checked(panel, member)).passes:
            best[point(panel)] = min(best.get(point(panel), 1.0), assessment.governing.utilisation)
    return {p: best[p] for p in sorted(best) if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in best)}


def found(optimum):
    return {point(s.layup): s.assessment.governing.utilisation for s in optimum.solutions}


def buildable(thicknesses, grades, inner):
    for half in (1, 2):
        for sizes, grade, kinds in product(
            product(thicknesses, repeat=half + 1), product(grades, repeat=half + 1), product(inner, repeat=half)
        ):
            upper = [Layer(t, a, m, 100.0, g) for t, m, (a, g) in zip(sizes, grade, [(0.0, 0.0), *kinds], strict=True)]
            layers = upper + [replace(y, angle_deg=-45.0 if y.angle_deg == 45 else y.angle_deg) for y in upper[-2::-1]]
            alike = [a.angle_deg == b.angle_deg for a, b in pairwise(layers)]
            gaps = [(a.gap_mm > 0) + (b.gap_mm > 0) for a, b in pairwise(layers)]
            if not any(map(all, pairwise(alike))) and all(
                n + same * n < 2 for n, same in zip(gaps, alike, strict=True)
            ):
                yield Layup(tuple(layers))


@pytest.mark.parametrize(
    ("thicknesses", "grades", "angles", "member", "least"),
    [
        ((20.0, 30.0, 40.0), [C24], (0.0, 90.0), floor(4300.0, widths=(150.0,)), 2),
        ((20.0, 35.0), [C24], (0.0, 45.0, 90.0), floor(4000.0, 3000.0, fire=Fire(30, 7.0)), 1),
        (
            (20.0, 35.0),
            [named_material("C16"), named_material("CL24")],
            (0.0, 90.0),
            floor(4000.0, vibration=Vibration(4e3, 5)),
            1,
        ),
    ],
)
def test_the_optimiser_matches_exhaustive_search(thicknesses, grades, angles, member, least):
    space = SearchSpace((3, 5), thicknesses, tuple(grades), angles, (0.0,), (0.0, 60.0), 100.0, antisymmetric=True)
    panels = list(buildable(thicknesses, grades, [(a, gap) for a in angles for gap in (0.0, 60.0) if a or not gap]))
    optimum, expected = optimize_layup(space, Requirements(member)), exhaustive(panels, member)
    assert optimum.candidate_count == len(panels)
    assert found(optimum) == pytest.approx(expected)
    assert len(expected) >= least


def test_pruning_skips_layups_without_changing_the_front():
    space = SearchSpace((3, 5, 7), (20.0, 25.0, 30.0, 40.0), (C24,), gaps_mm=(0.0, 30.0, 60.0), board_width_mm=120.0)
    requirements = Requirements(floor(5000.0))
    together = optimize_layup(space, requirements, 30)
    apart = {}
    for count in space.layer_counts:
        apart |= found(optimize_layup(replace(space, layer_counts=(count,)), requirements, 30))
    front = [p for p in sorted(apart) if not any(q != p and q[0] <= p[0] and q[1] <= p[1] for q in apart)]
    assert list(found(together)) == front
    assert together.checked_count < together.candidate_count / 2


def test_the_catalogue_search_matches_exhaustive_search():
    member, entries = floor(5000.0, vibration=Vibration(5000.0, 4)), products()[::2]
    assert found(optimize_catalogue(entries, Requirements(member))) == pytest.approx(
        exhaustive([p.layup for p in entries], member)
    )


@pytest.mark.parametrize("count", [4, 5])
def test_the_best_angle_for_torsion_is_45_degrees(count):
    """Arnold (2023), figure 8.4. No angle is prescribed, and only the middle layer is indifferent."""
    angles = tuple(float(a) for a in range(-75, 91, 15))
    space = SearchSpace((count,), (20.0,), (C24,), angles, angles, antisymmetric=True)
    (best,) = optimize_layup(space, Requirements(stiffness_targets=StiffnessTargets(twisting_knm=20.0))).solutions
    outer = [layer.angle_deg for layer in (*best.layup.layers[:2], *best.layup.layers[-2:])]
    assert outer in ([45, -45, 45, -45], [-45, 45, -45, 45])


def test_limits_on_depth_and_utilisation():
    free = optimize_catalogue(products(), Requirements(floor())).solutions[0]
    spare = optimize_catalogue(products(), Requirements(floor(), max_utilisation=0.6)).solutions[0]
    assert spare.assessment.governing.utilisation <= 0.6 < free.assessment.governing.utilisation
    thin = optimize_catalogue(products(), Requirements(floor(), max_thickness_mm=free.layup.thickness_mm - 1))
    assert not thin.solutions
    assert "lowest utilisation is 1." in thin.notices[0].message


def test_a_layup_that_cannot_be_checked_is_never_chosen():
    unknown = replace(named_material("C40"), f_m_k_mpa=None)
    (best,) = optimize_layup(SearchSpace((3, 5), (30.0, 40.0), (unknown, C24)), Requirements(floor())).solutions
    assert all(layer.material is C24 for layer in best.layup.layers if layer.angle_deg == 0)
