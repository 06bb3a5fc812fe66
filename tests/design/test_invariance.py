"""One structure gives one result, however it is written. The members are random, from fixed seeds."""

from dataclasses import replace

import numpy as np
import pytest

from crosslam.design.engine.fire import Cladding, CladdingKind, Exposure, Fire
from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.floor.checks import check_floor
from crosslam.design.members.floor.model import Floor, FloorLoad
from crosslam.design.members.lintel.checks import check_lintel
from crosslam.design.members.lintel.model import Lintel, LintelLoad
from crosslam.design.members.wall.checks import check_wall
from crosslam.design.members.wall.model import Wall, WallLoad
from crosslam.mechanics.layup import Layer, Layup
from tests.design.builders import C24, DEAD, HOME, SNOW, WIND, barred, checked, utilisations

pytestmark = pytest.mark.parametrize("seed", range(25))
SAMPLING = 2e-3  # what the stations can miss of a peak
NOISE = 1e-2  # 1 mm at each end of the shortest load or cantilever here


def random_layup(random):
    angles = [0.0, 90.0] * random.integers(1, 4) + [0.0]
    if random.random() < 0.2:
        angles[1] = 45.0
    gap = random.choice([0.0, 0.0, 4.0, 50.0])
    return Layup(tuple(Layer(random.uniform(20, 45), a, C24, 150.0, gap if a == 90 else 0.0) for a in angles))


def random_fire(random):
    cladding = Cladding(CladdingKind.GYPSUM_F, 15.0) if random.random() < 0.5 else None
    return Fire(random.uniform(20, 70), 7.0, True, protection_min=35.0 if cladding else 0.0, cladding=cladding)


def random_floor(random):
    spans = tuple(random.uniform(2000, 6000, random.integers(1, 4)))
    left, right = random.uniform(600, 1800, 2) * random.integers(0, 2, 2)
    length = left + sum(spans) + right
    start = random.uniform(100, length - 1300)
    loads = (
        FloorLoad(DEAD, random.uniform(0.5, 3)),
        FloorLoad(HOME, random.uniform(1, 5)),
        FloorLoad(random.choice([DEAD, SNOW]), random.uniform(1, 8), start, start + 1200),
        FloorLoad(DEAD, line_load_kn_m=random.uniform(1, 9), position_mm=random.uniform(100, length - 100)),
        FloorLoad(DEAD, line_load_kn_m=30.0, position_mm=left + spans[0]),
    )
    return Floor(spans, (160.0,), loads, left, right, vibration=Vibration(5000.0, 4), fire=random_fire(random))


def random_wall(random):
    loads = (
        WallLoad(DEAD, random.uniform(10, 80), random.uniform(10, 40)),
        WallLoad(HOME, random.uniform(5, 40), random.uniform(-40, -10)),
        WallLoad(WIND, pressure_kn_m2=random.uniform(0.5, 2), shear_kn=random.uniform(5, 60)),
    )
    return Wall(random.uniform(2400, 4000), random.uniform(1000, 5000), loads, fire=random_fire(random))


def random_lintel(random):
    span = random.uniform(2000, 5000)
    loads = LintelLoad(DEAD, 5.0), LintelLoad(HOME, point_load_kn=12.0, position_mm=random.uniform(100, span - 100))
    return Lintel(span, random.uniform(350, 700), 200.0, loads)


def assert_same(one, other, rel):
    """A utilisation under 0.1 can be a small difference of large effects, so its error is that of 0.1."""
    assert utilisations(other) == pytest.approx(utilisations(one), rel=rel, abs=rel / 10)
    assert barred(other).keys() == barred(one).keys()


def test_splitting_layers(seed):
    random = np.random.default_rng(seed)
    panel = random_layup(random)
    cuts = random.uniform(0.1, 0.9, len(panel.layers))
    parts = (
        replace(y, thickness_mm=y.thickness_mm * k) for y, c in zip(panel.layers, cuts, strict=True) for k in (c, 1 - c)
    )
    split = Layup(tuple(parts))
    for check, member in ((check_floor, random_floor), (check_wall, random_wall), (check_lintel, random_lintel)):
        built = member(random)
        assert_same(check(panel, built).assessment, check(split, built).assessment, 1e-4)


def test_splitting_floor_loads_by_extent_and_by_size(seed):
    random = np.random.default_rng(seed)
    panel, member = random_layup(random), random_floor(random)
    loads = []
    for load in member.loads:
        if load.area_load_kn_m2:
            cut = random.uniform((load.start_mm or 0) + 100, (load.end_mm or member.segments[-1].end) - 100)
            loads += [replace(load, start_mm=cut), replace(load, end_mm=cut)]
        else:
            loads += [replace(load, line_load_kn_m=share * load.line_load_kn_m) for share in (0.3, 0.7)]
    assert_same(checked(panel, member), checked(panel, replace(member, loads=tuple(loads))), SAMPLING)


def test_a_millimetre_of_noise_on_a_floor(seed):
    random = np.random.default_rng(seed)
    panel, member = random_layup(random), random_floor(random)

    def shaken(x):
        return x + random.uniform(-1, 1) if x else x

    places = ("start_mm", "end_mm", "position_mm")
    noisy = replace(
        member,
        spans_mm=tuple(map(shaken, member.spans_mm)),
        left_cantilever_mm=shaken(member.left_cantilever_mm),
        loads=tuple(replace(load, **{name: shaken(getattr(load, name)) for name in places}) for load in member.loads),
    )
    assert_same(checked(panel, member), checked(panel, noisy), NOISE)


def test_a_wall_turned_over_shaken_or_with_split_loads(seed):
    random = np.random.default_rng(seed)
    panel, member = random_layup(random), random_wall(random)
    plain = check_wall(panel, member).assessment
    loads = tuple(replace(p, eccentricity_mm=-p.eccentricity_mm) for p in member.loads)
    turned = replace(member, loads=loads, fire=replace(member.fire, exposure=Exposure.TOP))
    assert_same(plain, check_wall(Layup(panel.layers[::-1]), turned).assessment, 1e-4)
    halves = tuple(
        WallLoad(p.action, p.vertical_kn_m / 2, p.eccentricity_mm, p.pressure_kn_m2 / 2, p.shear_kn / 2)
        for p in member.loads
    )
    assert_same(plain, check_wall(panel, replace(member, loads=halves * 2)).assessment, 1e-6)
    shaken = replace(member, height_mm=member.height_mm + 1, length_mm=member.length_mm - 1)
    assert_same(plain, check_wall(panel, shaken).assessment, NOISE)


def test_a_mirrored_lintel(seed):
    random = np.random.default_rng(seed)
    panel, member = random_layup(random), random_lintel(random)
    line, point = member.loads
    mirror = replace(member, loads=(line, replace(point, position_mm=member.span_mm - point.position_mm)))
    assert_same(
        check_lintel(panel, member).assessment, check_lintel(Layup(panel.layers[::-1]), mirror).assessment, 1e-6
    )


def test_the_reactions_equal_the_loads(seed):
    random = np.random.default_rng(seed)
    panel, member, beam = random_layup(random), random_floor(random), random_lintel(random)
    totals = [
        p.area_load_kn_m2 * ((p.end_mm or member.segments[-1].end) - (p.start_mm or 0)) / 1e3 + p.line_load_kn_m
        for p in member.loads
    ]
    balance = (*check_floor(panel, member).load_balance, *check_lintel(panel, beam).load_balance)
    assert [row.applied for row in balance] == pytest.approx([*totals, 5 * beam.span_mm / 1e3, 12], rel=1e-9)
    assert [row.asked for row in balance] == pytest.approx([row.applied for row in balance], rel=1e-9)
