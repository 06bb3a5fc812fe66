"""Slabs on a grid, at random or as given, and the same slabs turned, mirrored, shifted and drawn with noise."""

import math
import random
from dataclasses import dataclass, replace

from crosslam.design.members.slab.model import Slab, SlabLoad
from crosslam.fe.plate.model import Column, Joint, LineLoad, LineSupport, LoadCase, PatchLoad, Polygon
from tests.design.builders import DEAD, HOME


def box(left, low, right, high):
    return (left, low), (right, low), (right, high), (left, high)


@dataclass(frozen=True)
class Plan:
    """Points in mm. `patches` carry 1.5 kN/m² and `lines` 2 kN/m of imposed load, besides the area loads."""

    outline: tuple
    columns: tuple = ()
    walls: tuple = ()
    joints: tuple = ()
    openings: tuple = ()
    patches: tuple = ()
    lines: tuple = ()
    column_mm: float = 300.0

    def slab(self, angle=0.0, mirrored=False, shift=(0.0, 0.0), noise=0.0, **options):
        rng, cos, sin = random.Random(1), math.cos(math.radians(angle)), math.sin(math.radians(angle))

        def moved(point):
            x, y = point[0], -point[1] if mirrored else point[1]
            turned = cos * x - sin * y + shift[0], sin * x + cos * y + shift[1]
            return tuple(value + rng.uniform(-noise, noise) for value in turned)

        def path(points):
            return tuple(map(moved, points))

        imposed = LoadCase(
            pressure_mpa=2e-3,
            patch_loads=tuple(PatchLoad(Polygon(path(patch)), 1.5e-3) for patch in self.patches),
            line_loads=tuple(LineLoad(path(line), 2.0) for line in self.lines),
        )
        slab = Slab(
            outline=Polygon(path(self.outline)),
            loads=(SlabLoad(DEAD, LoadCase(pressure_mpa=1.5e-3)), SlabLoad(HOME, imposed)),
            openings=tuple(Polygon(path(opening)) for opening in self.openings),
            line_supports=tuple(LineSupport(path(wall)) for wall in self.walls),
            columns=tuple(Column(moved(at), (self.column_mm,) * 2, angle_deg=angle) for at in self.columns),
            joints=tuple(Joint(path(joint)) for joint in self.joints),
            orientation_deg=angle,
            support_width_mm=100.0 if self.walls else None,
        )
        return replace(slab, **options)


def on_columns(xs, ys, overhang=150.0, **more):
    outline = box(xs[0] - overhang, ys[0] - overhang, xs[-1] + overhang, ys[-1] + overhang)
    return Plan(outline, tuple((x, y) for x in xs for y in ys), **more)


def on_walls(xs, width, length=None, **more):
    return Plan(box(0, 0, length or xs[-1], width), walls=tuple(((x, 0), (x, width)) for x in xs), **more)


def random_plan(seed):
    """By the seed's remainder: on columns, on parallel walls, on a wall and columns, or on walls all round."""
    rng = random.Random(seed)
    middle, width = rng.randrange(2200, 3600, 100), rng.randrange(2400, 3400, 100)
    end, overhang = middle + rng.randrange(2200, 3600, 100), rng.choice([150, 700])
    xs = (0, middle, end)
    if seed % 4 == 0:
        plan = on_columns(xs, (0, width), overhang)
        if rng.random() < 0.5:
            plan = replace(plan, joints=(((middle, -overhang), (middle, width + overhang)),))
    elif seed % 4 == 1:
        plan = on_walls(xs, width, end + overhang)
        plan = replace(plan, walls=(*plan.walls[::2], ((middle, 0), (middle, 700)), ((middle, 1500), (middle, width))))
    elif seed % 4 == 2:
        columns = tuple((x, y) for x in xs[1:] for y in (150, width - 150))
        plan = replace(on_walls((0,), width, end + overhang), columns=columns)
    else:
        ring = box(0, 0, end, width)
        plan = Plan(box(0, -overhang, end, width), walls=((*ring, ring[0]), ((middle, 0), (middle, width))))
    return replace(
        plan,
        openings=rng.choice([(), (box(800, 800, 1300, 1400),)]),
        patches=rng.choice([(), (box(400, 400, end - 400, 1700),)]),
        lines=rng.choice([(), (((300, 1900), (end - 300, 1900)),)]),
    )
