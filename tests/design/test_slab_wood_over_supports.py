"""The share of a bearing area that lies on boards, against the areas of strips across simple shapes."""

import numpy as np
import pytest
import shapely
from shapely import affinity

from crosslam.design.members.slab.bearing import line_share, patch_share
from crosslam.mechanics.layup import Layer, Layup
from tests.design.builders import C24, layup


def boards(angle=0.0, width=150.0, gap=60.0):
    """One layer, so that the share is that of its own boards."""
    return Layup((Layer(30.0, angle, C24, width, gap),))


@pytest.mark.parametrize(
    ("depth", "wood"), [(50, 0), (100, 40), (210, 150), (250, 150), (270, 150), (320, 200), (2100, 1500), (2160, 1500)]
)
def test_a_rectangle_has_as_many_gaps_over_it_as_fit(depth, wood):
    assert patch_share(boards(), shapely.box(700, 900, 1000, 900 + depth), 0.0) == pytest.approx(wood / depth, abs=1e-9)


@pytest.mark.parametrize("height", [100, 130, 175, 200, -200])
def test_a_triangle_has_a_gap_along_its_base(height):
    """What is left is a similar triangle, 60 mm lower."""
    share = patch_share(boards(), shapely.Polygon([(0, 0), (300, 0), (0, height)]), 0.0)
    assert share == pytest.approx((1 - 60 / abs(height)) ** 2, abs=1e-4)


def test_no_place_of_the_gaps_leaves_less_wood_on_any_shape():
    """Against strips cut from the shape itself, at every millimetre of a pitch."""
    rng = np.random.default_rng(0)
    for _ in range(4):
        shape = shapely.MultiPoint(rng.uniform(0, 400, (5, 2))).convex_hull
        lows = np.arange(210)[:, None] + 210 * np.arange(-1, 2)
        wood = shapely.area(shapely.intersection(shape, shapely.box(0, lows, 400, lows + 150))).sum(axis=1)
        assert patch_share(boards(), shape, 0.0) == pytest.approx(wood.min() / shape.area, abs=2e-3)


@pytest.mark.parametrize(("angle", "orientation"), [(30, 0), (0, 30), (50, -20)])
def test_the_boards_turn_with_the_layer_and_with_the_panel(angle, orientation):
    along_the_boards = affinity.rotate(shapely.box(0, 0, 2000, 100), 30)
    assert patch_share(boards(angle), along_the_boards, orientation) == pytest.approx(0.4, abs=1e-9)


@pytest.mark.parametrize("width", [150.0, None])
def test_a_panel_without_gaps_bears_on_all_of_the_area(width):
    assert patch_share(layup(width=width), shapely.box(0, 0, 100, 100), 0.0) == 1


def test_a_gap_under_a_millimetre_counts():
    assert patch_share(boards(gap=0.5), shapely.box(0, 0, 100, 100), 0.0) == pytest.approx(0.995, abs=1e-9)


def test_crossing_layers_bear_where_both_have_wood():
    """The layer that is worst placed, on the mean share of the other."""
    crossed = Layup((*boards(0).layers, *boards(90, gap=50.0).layers))
    assert patch_share(crossed, shapely.box(0, 0, 2000, 100), 0.0) == pytest.approx(0.4 * 0.75, abs=1e-9)


@pytest.mark.parametrize(
    ("paths", "share"),
    [
        ([[(0, 0), (3000, 0)]], 60 / 120),
        ([[(0, 0), (0, 2100)]], 150 / 210),
        ([[(0, 2100), (0, 0), (2100, 0)]], 60 / 120),
        ([[(0, 0), (2100, 0), (2100, 2100)]], 60 / 120),
        ([[(0, 0), (0, 2100)], [(0, 3000), (0, 3100)]], 40 / 100),
        ([[(0, 0), (0, 210)], [(0, 1000), (0, 1270)]], 150 / 270),  # the longer pier has room for two gaps
    ],
)
def test_a_wall_has_the_share_of_its_worst_stretch(paths, share):
    assert line_share(boards(), shapely.MultiLineString(paths), 120.0, 0.0) == pytest.approx(share, abs=1e-9)
