"""EN 1995-1-1:2025 eq. 5.5, as eurocodepy transcribes it: k_red,b = b/1200 + 0.5 up to 600 mm."""

import pytest

from crosslam.design.codes.eurocode.en1995_2025.strengths import narrow_member_factor
from tests.design.codes.specimen import exactly


@pytest.mark.parametrize(("width", "factor"), [(120, 0.6), (300, 0.75), (599.4, 0.9995)])
def test_a_narrow_member_loses_bending_strength(width, factor):
    assert narrow_member_factor(width).value == exactly(factor)


@pytest.mark.parametrize("width", [600, 601, 3000])
def test_a_wide_member_neither_loses_nor_gains(width):
    assert narrow_member_factor(width) is None
