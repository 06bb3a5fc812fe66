"""Short ways to write members, and a beam model that shares no code with the product."""

from dataclasses import replace

import numpy as np
from scipy import linalg

from crosslam.design.codes import ParameterSet, design_basis
from crosslam.design.codes.eurocode.en1990.actions import action
from crosslam.design.engine.actions import Category
from crosslam.design.members.floor.checks import check_floor
from crosslam.design.members.floor.model import Floor, FloorLoad
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import named_material
from crosslam.mechanics.plate import plate_stiffness
from crosslam.mechanics.plies import Convention

C24 = named_material("C24")
DEAD, HOME, SNOW, WIND = (action(c) for c in (Category.PERMANENT, Category.RESIDENTIAL, Category.SNOW, Category.WIND))


def layup(notation="40-20-40-20-40", width=150.0, **material):
    return Layup.from_notation(notation, C24.overridden(**material) if material else C24, width)


def with_gaps(panel, gap_mm):
    return Layup(tuple(replace(layer, gap_mm=gap_mm * (layer.angle_deg == 90)) for layer in panel.layers))


def stiffness_of(panel, membrane=None, bending=None, **others):
    """The panel's net stiffness, with these terms of its matrices and these other fields replaced."""
    own = plate_stiffness(panel, Convention.NET_SECTION)
    changed = {"membrane": own.membrane._replace(**membrane or {}), "bending": own.bending._replace(**bending or {})}
    return replace(own, **changed, **others)


def basis(service_class=1, parameter_set=ParameterSet.EN_1995_2025, **overrides):
    return design_basis(parameter_set, service_class, overrides)


def floor(*spans, dead=1.5, live=2.0, more=(), widths=(100.0,), **options):
    loads = [FloorLoad(kind, load) for kind, load in ((DEAD, dead), (HOME, live)) if load]
    return Floor(spans or (4500.0,), widths, (*loads, *more), **options)


def checked(panel, member, stiffness=None):
    return check_floor(panel, member, stiffness).assessment


def value(check, symbol):
    return next(v.value for v in check.values if v.symbol == symbol)


def utilisations(assessment):
    return {check.name: check.utilisation for check in assessment.checks}


def codes(assessment):
    return {notice.code for notice in assessment.notices}


def barred(assessment):
    return {item.name: item.reason for item in assessment.not_checked if item.required}


def omitted(assessment):
    return {item.name for item in assessment.not_checked if not item.required}


def message(assessment, code):
    return next(notice.message for notice in assessment.notices if notice.code == code)


class ElementBeam:
    """Timoshenko elements by the stiffness method, exact at the nodes. `lengths` are segments between `supports`."""

    def __init__(self, lengths, supports, ei, ga, count=48):
        self.sizes = np.repeat(np.array(lengths, dtype=float) / count, count)
        self.segment = np.repeat(np.arange(len(lengths)), count)
        self.held = 2 * count * np.array(supports)
        self.blocks = []
        self.matrix = np.zeros((2 * len(self.sizes) + 2,) * 2)
        for i, h in enumerate(self.sizes):
            p = 12 * ei / (ga * h * h)
            a, b, c = 6 * h, (4 + p) * h * h, (2 - p) * h * h
            block = np.array([[12, a, -12, a], [a, b, -a, c], [-12, -a, 12, -a], [a, c, -a, b]]) * ei / h**3 / (1 + p)
            self.matrix[2 * i : 2 * i + 4, 2 * i : 2 * i + 4] += block
            self.blocks.append(block)
        self.free = np.setdiff1d(np.arange(len(self.matrix)), self.held)

    def solve(self, loads):
        """Deflections, end moments, end shears and reactions under one uniform load for each segment."""
        q, h = np.array(loads)[self.segment], self.sizes
        fixed = np.column_stack([q * h / 2, q * h * h / 12, q * h / 2, -q * h * h / 12])
        forces, u = np.zeros(len(self.matrix)), np.zeros(len(self.matrix))
        for i, row in enumerate(fixed):
            forces[2 * i : 2 * i + 4] += row
        u[self.free] = np.linalg.solve(self.matrix[np.ix_(self.free, self.free)], forces[self.free])
        ends = np.array([block @ u[2 * i : 2 * i + 4] for i, block in enumerate(self.blocks)]) - fixed
        return u[::2], ends[:, 1::2], ends[:, ::2], (forces - self.matrix @ u)[self.held]

    def frequency(self, mass, at_nodes=None):
        """The first, with `mass` per length lumped at the nodes, and further masses by node."""
        lumps = np.zeros(len(self.matrix))
        lumps[::2] = mass * (np.append(self.sizes, 0) + np.append(0, self.sizes)) / 2
        for node, extra in (at_nodes or {}).items():
            lumps[2 * node] += extra
        pick = np.ix_(self.free, self.free)
        return linalg.eigh(np.diag(lumps)[pick], self.matrix[pick], eigvals_only=True)[-1] ** -0.5 / (2 * np.pi)
