"""The edge stress of a short lintel, where sections do not stay plane."""

import numpy as np
import pytest

from crosslam.design.members.lintel.checks import check_lintel
from crosslam.design.members.lintel.model import Lintel, LintelLoad
from crosslam.design.members.lintel.warping import warped_moments
from crosslam.mechanics.continuous import BeamLoad
from tests.design.builders import DEAD, barred, layup


def at_middle(positions, span, **stiffness):
    loads = [BeamLoad(0.0, 0.0, span, 1.0, position) for position in positions]
    return warped_moments(loads, np.array([span / 2]), span=span, depth=1.0, **stiffness)[:, 0]


def test_an_isotropic_beam_has_seewalds_stress_under_a_point_load():
    """Timoshenko and Goodier, Theory of Elasticity: the bottom edge has 0.133·P/c less, where c is half the depth."""
    (moment,) = at_middle([4.0], 8.0, along=1.0, across=1.0, shear=0.5)
    assert 6 * (moment - 8.0 / 4) == pytest.approx(-0.133 / 0.5, rel=0.02)


def test_many_point_loads_warp_the_beam_as_a_uniform_one_does():
    moments = at_middle((np.arange(400) + 0.5) / 400 * 8, 8.0, along=16.0, across=7.0, shear=1.0)
    assert moments.mean() == pytest.approx(1 + 2 / 15 * 16 / 8**2, rel=1e-4)


@pytest.mark.parametrize("span", [1790.0, 1900.0, 3000.0])
def test_a_post_does_not_pass_on_plane_sections_alone(span):
    def under(moment_knm):
        post = LintelLoad(DEAD, point_load_kn=4e3 * moment_knm / span, position_mm=span / 2)
        panel = layup("30-20-30-20-30")
        return check_lintel(panel, Lintel(span, 450.0, 120.0, (post,), True, laterally_restrained=True)).assessment

    assert under(20.0)["bending"].utilisation < 0.92
    assert "deep_beam" in barred(under(20.0))
    assert under(17.0).passes
