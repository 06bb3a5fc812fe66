"""The checks at a slab's supports: compression across the grain, and uplift."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from crosslam.design.codes import code_of
from crosslam.design.engine.checks import Check, Value
from crosslam.design.engine.effects import Bearing
from crosslam.design.engine.findings import Finding, cannot
from crosslam.design.engine.formula import Quantity
from crosslam.design.engine.situation import Situation
from crosslam.design.members.slab.bearing import line_share, patch_share
from crosslam.design.members.slab.doubles import originals, repeats
from crosslam.design.members.slab.fields import Bearings, SlabFields
from crosslam.design.members.slab.margins import compared
from crosslam.design.members.slab.model import Slab, SlabLoading, as_loads
from crosslam.design.members.slab.overturning import overturning_findings
from crosslam.design.members.slab.pressures import standing_loads, wall_loads
from crosslam.design.members.slab.seats import Seats
from crosslam.design.members.slab.zones import Zones
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.numeric import Array

_ON_COLUMNS = Quantity("R_d", "kN", 1e3), Quantity("A_wood", "cm²", 100.0)
_ON_WALLS = Quantity("r_d", "kN/m"), Quantity("l_wood", "mm")
_UNDER_LOADS = Quantity("F_d", "kN", 1e3), Quantity("A_wood", "cm²", 100.0)


@dataclass(frozen=True, slots=True)
class SupportForces:
    """The design reactions of one support, upward and in N."""

    path: str
    name: str
    max_n: float
    min_n: float


class SupportChecks:
    """`bearings` are those of the final mesh, and then of the coarse one if there is one."""

    def __init__(
        self, layup: Layup, slab: Slab, loads: SlabLoading, fields: SlabFields, seats: Seats, bearings: list[Bearings]
    ) -> None:
        self.layup, self.slab, self.loads = layup, slab, loads
        self.fields, self.seats, self.bearings = fields, seats, bearings
        self.code, actions = code_of(slab.basis), loads.patterned.loading.actions
        self.ultimate, self.tipping = (
            self.code.ultimate(actions, slab.basis),
            self.code.equilibrium(actions, slab.basis),
        )
        self.names = [(path, support.name) for path, support in fields.plate.model.supports.items()]
        self.names += [(f"columns[{index}]", column.name) for index, column in enumerate(slab.columns)]

    def findings(self, zones: Zones) -> list[Finding]:
        """Bearing on columns, on walls and under loads; uplift and overturning."""
        fine, *coarse = (self._on_mesh(bearings, coarse=index > 0) for index, bearings in enumerate(self.bearings))
        return [
            *compared(fine, coarse[0] if coarse else None),
            *self._under_loads(zones),
            *self._side_by_side(),
            *overturning_findings(self.slab, self.fields, self.loads),
        ]

    def reactions(self) -> tuple[SupportForces, ...]:
        """The largest and the smallest reaction of each whole support."""
        patterned, pieces, totals = self.loads.patterned, self.loads.pieces, self.bearings[0].supports
        most, least = patterned.loading.extremes(patterned.matrix @ totals, self.ultimate)
        least = np.concatenate([least, pieces.loading.extremes(pieces.matrix @ totals, self.tipping)[1]])
        extremes = zip(self.names, most.max(axis=0).tolist(), least.min(axis=0).tolist(), strict=True)
        return tuple(SupportForces(path, name, high, low) for (path, name), high, low in extremes)

    def _name(self, support: int) -> str:
        return self.names[support][1] or self.names[support][0]

    def _bearing(
        self, name: str, forces: Array, wood: Array, quantities: tuple[Quantity, Quantity], place: Callable[[int], str]
    ) -> Finding:
        parts = self.loads.patterned
        reactions, (force, area) = (parts.sparse @ forces)[:, :, None], quantities
        bearing = Bearing(name=name, forces=reactions, areas=wood[:, None], force=force, area=area)
        return self.code.bearing(bearing, Situation(self.layup, parts.loading, self.ultimate, self.slab.basis, place))

    @cached_property
    def _wood_on_seats(self) -> Array:
        patches = (seat.patch for seat in self.seats.on_columns)
        return np.array([patch.area * patch_share(self.layup, patch, self.slab.orientation_deg) for patch in patches])

    def _on_mesh(self, bearings: Bearings, *, coarse: bool) -> list[Finding]:
        findings, width = [], self.slab.support_width_mm
        if self.seats.on_columns:
            findings.append(
                self._bearing("column_bearing", bearings.seats, self._wood_on_seats, _ON_COLUMNS, self._seat)
            )
        if self.seats.bearing and width is not None:
            findings.append(self._on_walls(bearings, width, coarse=coarse))
        elif self.seats.bearing:
            findings.append(cannot("bearing", "Give slab.support_width_mm, the bearing length on the line supports."))
        reactions = self._with_copies(bearings.supports)
        sets = [
            (parts.loading, (parts.matrix @ reactions)[:, :, None] / 1e3, combinations)
            for parts, combinations in ((self.loads.pieces, self.tipping), (self.loads.patterned, self.ultimate))
        ]
        return findings + self.code.uplift(sets, self.slab.hold_down_kn, "kN", self._name)

    def _with_copies(self, reactions: Array) -> Array:
        """The (cases, supports) reactions, where a wall that is given twice brings both shares to one hold-down."""
        walls, summed = self.seats.bearing, reactions.copy()
        for copy, original in enumerate(originals(self.loads.walls, self.seats.layout.tolerance)):
            if copy != original:
                summed[:, walls[original]] += reactions[:, walls[copy]]
        return summed

    def _side_by_side(self) -> list[Finding]:
        """Two lines within one wall's width would clamp the slab, and each count the same bearing area."""
        walls, width = self.loads.walls, self.slab.support_width_mm
        if width is None:
            return []
        pairs = set(repeats(walls, width / 2)) - set(repeats(walls, self.seats.layout.tolerance))
        if not pairs:
            return []
        one, other = (self._name(self.seats.bearing[wall]) for wall in min(pairs))
        reason = f"{one} runs beside {other}, within half of slab.support_width_mm. Give each wall once, by its axis."
        return [cannot("doubled_wall", reason)]

    def _seat(self, index: int) -> str:
        layout, seat = self.seats.layout, self.seats.on_columns[index]
        column = self._name(len(layout.supports) + seat.column)
        if not seat.joints:
            return column
        return f"{column}, under the panel at {layout.describe(np.array(seat.patch.centroid.coords[0]))}"

    def _on_walls(self, bearings: Bearings, width_mm: float, *, coarse: bool) -> Finding:
        seats, layout = self.seats, self.seats.layout
        forces, stretches, widths = wall_loads(self.fields, seats, bearings.stretches, width_mm, coarse=coarse)
        kinds, kind = np.unique(np.column_stack([seats.walls[stretches], widths.round()]), axis=0, return_inverse=True)
        turned = self.slab.orientation_deg
        shares = np.array([line_share(self.layup, layout.supports[int(wall)], width, turned) for wall, width in kinds])

        def place(index: int) -> str:
            stretch = stretches[index]
            side = ", under one panel of the joint" if index >= len(seats.points) else ""
            return f"{self._name(seats.walls[stretch])} at {layout.describe(seats.points[stretch])}{side}"

        finding = self._bearing("bearing", forces, widths * shares[kind], _ON_WALLS, place)
        explain = finding.explain

        def with_length() -> Check:
            assert explain is not None
            check = explain()
            return replace(check, values=(*check.values, Value("averaged over", seats.length_mm, "mm")))

        return replace(finding, explain=with_length)

    def _under_loads(self, zones: Zones) -> list[Finding]:
        pressures, standing, patches = standing_loads(self.loads, zones, self.slab.support_width_mm)
        if not standing:
            return []
        areas = np.array([patch.area for patch in patches])
        wood = areas * [patch_share(self.layup, patch, self.slab.orientation_deg) for patch in patches]
        names = [as_loads(load.field) for load in standing]
        return [self._bearing("load_bearing", pressures * areas, wood, _UNDER_LOADS, names.__getitem__)]
