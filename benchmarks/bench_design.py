"""Design checks

All catalogue layups are checked for one floor and compared with the full check of one five-layer layup. The catalogue
is stacked into groups of like layups, and each group goes once through the code of the single check. Stacking is part
of the time. Only the single check writes out its formulas.
"""

from benchmarks.harness import Figure, best_seconds
from crosslam.design.codes.eurocode.en1990.actions import action
from crosslam.design.engine.actions import Category
from crosslam.design.engine.fire import Fire
from crosslam.design.engine.vibration import Vibration
from crosslam.design.members.floor.checks import check_floor, floor_utilisation
from crosslam.design.members.floor.model import Floor, FloorLoad
from crosslam.mechanics.catalogue import products, stack_layups
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.materials import named_material

LOADS = (FloorLoad(action(Category.PERMANENT), 1.5), FloorLoad(action(Category.RESIDENTIAL), 2.0))
ALL_CHECKS = {"vibration": Vibration(6000.0, 4), "fire": Fire(60.0, 12.0)}
FLOORS = {
    "one span": Floor((4500.0,), (100.0,), LOADS),
    "one span, vibration and fire": Floor((4500.0,), (100.0,), LOADS, **ALL_CHECKS),
    "two spans and a cantilever, vibration and fire": Floor((5000.0, 4000.0), (100.0,), LOADS, 1200.0, **ALL_CHECKS),
}


def figure(name: str, floor: Floor) -> Figure:
    one, layups = Layup.from_notation("40-20-40-20-40", named_material("C24")), [p.layup for p in products()]

    def singles() -> None:
        for _ in range(10):
            check_floor(one, floor)

    ten, whole = best_seconds(singles, lambda: [floor_utilisation(s, floor) for _, s in stack_layups(layups)], rounds=7)
    detail = f"{whole * 1e3:.0f} ms against {ten * 1e2:.1f} ms"
    return Figure(f"{len(layups)} layups, in single checks: {name}", 10 * whole / ten, at_most=25, detail=detail)


def run() -> list[Figure]:
    return [figure(name, floor) for name, floor in FLOORS.items()]
