"""A sweep's rows are split before the stiffness is computed, and no split is left for afterwards."""

import numpy as np
import pytest

from crosslam.mechanics.indicators import branch_on_cores, core_shear_analogy
from crosslam.mechanics.layup import Layer, Layup
from crosslam.mechanics.materials import named_material
from crosslam.mechanics.numeric import RowsDiffer
from crosslam.mechanics.plies import plies
from crosslam.mechanics.section import section


def first_split(calculate, layup):
    try:
        calculate(layup)
    except RowsDiffer as split:
        return split.rows.tolist()
    return None


def shear_analogies(layup):
    stack = plies(layup)
    return [core_shear_analogy(stack, section(stack, direction), direction) for direction in "xy"]


@pytest.mark.parametrize("swept", range(5))
@pytest.mark.parametrize(("angles", "splits"), [([30, 45, 60], False), ([0, 45, 90], True), ([4, 6, 84, 86], True)])
def test_the_early_branches_are_those_of_the_shear_analogy(swept, angles, splits):
    stack = [0.0, 90.0, 0.0, 90.0, 0.0]
    stack[swept] = np.array(angles, dtype=float)
    layup = Layup(tuple(Layer(20.0, angle, named_material("C24")) for angle in stack))
    early = first_split(branch_on_cores, layup)
    assert early == first_split(shear_analogies, layup)
    assert (early is not None) is splits
