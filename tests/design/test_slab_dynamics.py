"""A slab's first mode and its deflection under a foot, against beam theory and symmetry."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.slab.dynamics import slab_dynamics_range
from crosslam.fe.arrays import silent
from crosslam.fe.plate.model import LineLoad, PatchLoad, Rectangle, SupportKind
from tests.design.slab_plans import Plan, box, on_walls
from tests.design.solved_slabs import EI, EI_ACROSS, GA, Stages, beam, coarse, dead

MASS = 2e3 / 9.81  # kg/m², of 2 kN/m²


def dynamics(slab, weight_mpa=0.0, width_mm=1e5, progress=silent, **asked):
    stages, vibration = Stages(slab), Vibration(width_mm, 4, **asked)
    return slab_dynamics_range(slab, vibration, stages.loads, stages.fields, weight_mpa, 3000.0, progress)


def drawn(plan, size_mm=600.0, **move):
    return plan.slab(loads=(dead(2e-3),), mesh=coarse(size_mm), **move)


def beam_frequency(bending, mass_kg_m2):
    """Of a simply supported Timoshenko beam of 3 m, without rotary inertia."""
    flexibility = (3000 / math.pi) ** 4 / bending + (3000 / math.pi) ** 2 / GA
    return (mass_kg_m2 * 1e-9 * flexibility) ** -0.5 / (2 * math.pi)


def balconies(*, both):
    """Three close walls all but clamp a balcony of 1.8 m at one end, or at both."""
    return Plan(box(-1800 if both else 0, 0, 3800, 1200), walls=tuple(((x, 0), (x, 1200)) for x in (0, 1000, 2000)))


@pytest.mark.parametrize("seed", range(3))
def test_two_like_balconies_have_the_modal_mass_of_one_however_they_are_drawn(seed):
    """Their two modes are 0.1 % apart. Drawn exactly, each mode moves both balconies, and so twice the mass."""
    move = {"angle": random.Random(seed).uniform(-180, 180), "noise": 1.0} if seed else {}
    (one,), (two,) = dynamics(drawn(balconies(both=False))), dynamics(drawn(balconies(both=True), **move))
    assert two.modal_mass_kg == pytest.approx(one.modal_mass_kg, rel=0.01)


def test_five_like_spans_between_joints_have_the_modal_mass_of_one():
    joints = tuple(((x, 0), (x, 600)) for x in range(3000, 15000, 3000))
    (found,) = dynamics(drawn(on_walls(range(0, 15001, 3000), 600, joints=joints), 750.0))
    assert found.modal_mass_kg == pytest.approx(MASS * 3 * 0.6 / 2, rel=0.03)


@pytest.mark.parametrize(("width", "angle"), [(7000, 20.0), (15000, 110.0)])
def test_noise_leaves_a_wide_one_way_floor_half_its_mass(width, angle):
    """Its modes across the width lie within 2 % of the first, so 1 mm tilts that mode by several per cent."""
    (found,) = dynamics(drawn(on_walls((0, 3000), width), 750.0, angle=angle, noise=1.0))
    assert found.modal_mass_kg == pytest.approx(MASS * 3 * width / 2e3, rel=0.012)


def test_a_long_room_on_four_walls_keeps_a_quarter_of_its_mass():
    """The first mode is a product of two sines. The next is 1.5 % higher, which the criteria allow for."""
    ring = box(0, 0, 2500, 11000)
    (found,) = dynamics(drawn(Plan(ring, walls=((*ring, ring[0]),)), 700.0))
    assert found.modal_mass_kg == pytest.approx(MASS * 2.5 * 11 / 4, rel=0.03)
    assert not found.as_strip


def test_a_strip_has_the_dynamics_of_a_beam():
    (found,) = dynamics(beam(mesh=coarse(375.0)), weight_mpa=1e-3, width_mm=800.0, topping_bending_knm=1000.0)
    along, across = EI + 1e9, EI_ACROSS + 1e9
    assert found.frequency_hz == pytest.approx(beam_frequency(along, 1.5 * MASS), rel=3e-3)
    assert found.modal_mass_kg == pytest.approx(1.5 * MASS * 3 / 2, rel=0.01)
    assert (found.mass_kg_m2, found.anisotropy) == pytest.approx((1.5 * MASS, across / along), rel=1e-9)
    assert (found.span_mm, found.as_strip, found.computed_deflection_mm) == (3000.0, True, 0.0)
    (footfall,) = found.strips
    assert footfall.flexibility == pytest.approx(3000**3 / (48 * along) + 3000 / (4 * GA), rel=1e-6)
    assert (footfall.bending_along, footfall.bending_across) == pytest.approx((along, across), rel=1e-9)
    assert (footfall.span_mm, footfall.width_mm) == (3000.0, 800.0)


def test_a_strip_that_spans_across_the_outer_layers_takes_their_weak_stiffness():
    slab = beam(orientation_deg=90.0)
    (footfall,) = dynamics(slab)[0].strips
    shear = Stages(slab).panel.stiffness.shear_yz
    assert footfall.flexibility == pytest.approx(3000**3 / (48 * EI_ACROSS) + 3000 / (4 * shear), rel=1e-9)
    assert (footfall.bending_along, footfall.bending_across) == pytest.approx((EI_ACROSS, EI), rel=1e-9)
    assert footfall.width_mm == pytest.approx(1000.0)


def test_a_patch_adds_its_mass_and_an_upward_one_takes_none_away():
    patches = PatchLoad(Rectangle(3000.0, 1000.0), 4e-3), PatchLoad(Rectangle(3000.0, 1000.0), -1e-3)
    (found,) = dynamics(beam(loads=(dead(2e-3, patch_loads=patches),)))
    assert found.frequency_hz == pytest.approx(beam_frequency(EI, 3 * MASS), rel=5e-3)
    assert (found.mass_kg_m2, found.modal_mass_kg) == pytest.approx((3 * MASS, 3 * MASS * 3 / 2), rel=0.01)


@pytest.mark.parametrize(("x", "times"), [(0.0, 1.0), (1500.0, 1.5)])
def test_a_wall_counts_in_the_mean_mass_only_as_far_as_it_moves(x, times):
    """It weighs half as much as the floor, and stands on a support or at mid-span."""
    (found,) = dynamics(beam(loads=(dead(2e-3, line_loads=(LineLoad(((x, 0.0), (x, 1000.0)), 3.0),)),)))
    assert found.mass_kg_m2 == pytest.approx(times * MASS, rel=1e-6)


def test_a_foot_of_one_kilonewton_bends_a_narrow_plank_a_little_more_than_a_beam():
    """Stiff springs keep it from being taken as a strip. The foot is on its edge, and twists it too."""
    springs = tuple(replace(end, kind=SupportKind.ELASTIC, stiffness_n_mm2=1e4) for end in beam().edge_supports)
    (found,) = dynamics(beam(outline=Rectangle(3000.0, 200.0), edge_supports=springs))
    as_beam = 1e3 / 200 * (3000**3 / (48 * EI) + 3000 / (4 * GA))
    assert as_beam < found.computed_deflection_mm < 1.3 * as_beam
    assert (found.strips, found.as_strip) == ([], False)


def test_the_second_result_is_a_little_worse_in_each_value():
    springs = tuple(replace(end, kind=SupportKind.ELASTIC, stiffness_n_mm2=1e4) for end in beam().edge_supports)
    fine, worse = dynamics(beam(mesh=coarse(500.0, error=True)))

    assert 0.9 * fine.frequency_hz < worse.frequency_hz < fine.frequency_hz
    assert 0.9 * fine.modal_mass_kg < worse.modal_mass_kg < fine.modal_mass_kg
    assert worse.mass_kg_m2 == fine.mass_kg_m2
    exact = np.array([beam_frequency(EI, MASS), MASS * 3 / 2])
    assert ([worse.frequency_hz, worse.modal_mass_kg] < exact * [1.0, 1.005]).all()
    fine, worse = dynamics(beam(edge_supports=springs, mesh=coarse(500.0, error=True)))
    assert fine.computed_deflection_mm < worse.computed_deflection_mm < 1.2 * fine.computed_deflection_mm


def test_a_wall_beside_a_support_counts_by_the_square_of_its_motion():
    """A light wall at a sixth of the span leaves the sine alone. It moves by half, and the floor by √½ in the mean."""
    wall = LineLoad(((500.0, 0.0), (500.0, 1000.0)), 0.06)
    (found,) = dynamics(beam(loads=(dead(2e-3, line_loads=(wall,)),)))
    assert found.mass_kg_m2 / MASS - 1 == pytest.approx(0.01 * 0.25 / 0.5, rel=0.03)


def test_balconies_on_springs_count_alone_too():
    """No bay of this slab is a one-way floor."""

    def on_springs(plan):
        slab = drawn(plan)
        springs = tuple(replace(s, kind=SupportKind.ELASTIC, stiffness_n_mm2=1e3) for s in slab.line_supports)
        return dynamics(replace(slab, line_supports=springs))[0].modal_mass_kg

    assert on_springs(balconies(both=True)) == pytest.approx(on_springs(balconies(both=False)), rel=0.01)


def test_progress_only_rises():
    shares = []
    slab = drawn(on_walls(range(0, 5001, 1000), 600), 1000.0)
    springs = tuple(replace(s, kind=SupportKind.ELASTIC, stiffness_n_mm2=1e3) for s in slab.line_supports)
    slab = replace(slab, line_supports=springs, mesh=coarse(1000.0, error=True))
    dynamics(slab, progress=lambda share, _: shares.append(share))
    assert shares == sorted(shares)
    assert 0 <= shares[0] < 0.2 < 0.7 < shares[-1] <= 1


def test_a_very_light_slab_gains_no_mass():
    (found,) = dynamics(beam(loads=(dead(2e-5),)))
    assert found.frequency_hz == pytest.approx(beam_frequency(EI, MASS / 100), rel=5e-3)
