"""What is left of a layup once the depth of a fire is known, by geometry."""

import numpy as np
import pytest

from crosslam.design.engine.fire import Cladding, CladdingKind, Exposure, Fire, cut_section
from crosslam.mechanics.errors import InputError
from tests.design.builders import layup, with_gaps


def cut(panel, top, bottom, least=3.0):
    return cut_section(panel, char_mm=(1.0, 2.0), lost_mm=(top, bottom), least_remnant_mm=least, parameters=())


@pytest.mark.parametrize(
    ("notation", "top", "bottom", "left"),
    [
        ("40-20-30", 0, 0, [40, 20, 30]),
        ("40-20-30", 5, 35, [35, 15, 0]),
        ("40-20-30", 0, 27, [40, 20, 3]),
        ("40-20-30", 0, 27.01, [40, 20, 0]),
        ("40-20-30", 37.5, 0, [0, 20, 30]),
        ("40-20-30", 50, 50, [0, 0, 0]),
        ("40-2-30", 0, 30, [40, 2, 0]),
        ("40-2-30", 0, 30.5, [40, 0, 0]),
        ("20l-20w-20l-20l", 0, 19.5, [20, 20, 20, 0.5]),
        ("20l-20l-20w-20l", 19.5, 0, [0.5, 20, 20, 20]),
        ("20l-20w-1l-1l-20l", 0, 19.5, [20, 20, 0, 0, 0]),
        ("20l-20w-1l-1l-20l", 0, 19, [20, 20, 1, 1, 1]),
    ],
)
def test_a_thin_remnant_counts_only_if_it_is_whole_or_backed_by_a_parallel_layer(notation, top, bottom, left):
    panel = layup(notation)
    residual, whole = cut(panel, top, bottom), panel.thickness_mm
    assert residual.layer_thicknesses_mm == pytest.approx(left)
    assert residual.present == [thickness > 0 for thickness in left]
    assert [layer.thickness_mm for layer in residual.layup.layers] == pytest.approx(left, abs=2e-6)
    assert residual.thickness_mm == pytest.approx(max(whole - top - bottom, 0))
    assert (residual.char_depth_top_mm, residual.char_depth_bottom_mm) == (1, 2)


@pytest.mark.parametrize(
    ("top", "bottom", "centre"), [(0, 0, 0), (0, 40, 20), (10, 0, -5), (10, 28, 10), (38, 0, -20), (60, 60, 0)]
)
def test_the_centre_is_the_middle_of_what_counts(top, bottom, centre):
    assert cut(layup("40-20-30"), top, bottom).centre_mm == pytest.approx(centre)


def test_rounding_leaves_no_sliver_and_takes_no_remnant_on_the_limit():
    assert cut(layup("40-20-30"), 0, 30 - 1e-8, least=0.0).present == [True, True, False]
    assert cut(layup("40-20-30"), 0, 27 + 1e-12).present == [True, True, True]


@pytest.mark.parametrize(("gap", "reached"), [(6.0, [False] * 4), (6.5, [False, False, True, True])])
def test_gaps_over_six_millimetres_are_open_once_the_fire_enters_their_layer(gap, reached):
    residual = cut(with_gaps(layup("40-20-30"), gap), 0.0, np.array([10, 30, 30.5, 60]))
    assert residual.open_gaps.tolist() == reached


def test_a_fire_is_from_below_on_bare_wood_whose_layers_fall_off_unless_it_says_otherwise():
    assert Fire(0.5, 0.0) == Fire(0.5, 0.0, False, Exposure.BOTTOM, 0.0, False, None)


@pytest.mark.parametrize(
    ("field", "bad"), [("duration_min", 0.0), ("zero_strength_layer_mm", -0.1), ("protection_min", -0.1)]
)
def test_an_impossible_fire_is_refused(field, bad):
    with pytest.raises(InputError, match=f"^{field}: "):
        Fire(**{"duration_min": 30.0, "zero_strength_layer_mm": 7.0, field: bad})


@pytest.mark.parametrize(("limit", "beyond"), [(6.0, 5.9), (50.0, 50.1)])
def test_a_cladding_is_from_6_to_50_mm_thick(limit, beyond):
    assert Cladding(CladdingKind.GYPSUM_F, limit).thickness_mm == limit
    with pytest.raises(InputError, match=r"^thickness_mm: "):
        Cladding(CladdingKind.GYPSUM_F, beyond)
