"""From an IFC file to its schedule, its slab checks and the annotated file."""

from collections import Counter
from dataclasses import dataclass

from crosslam.exchange.ifc.annotate import CHECK_SET, PANEL_SET, PropertySet, annotate, numbered
from crosslam.exchange.ifc.elements import Element
from crosslam.exchange.ifc.model import Model, open_model
from crosslam.exchange.ifc.properties import Values, check_values, type_values
from crosslam.exchange.ifc.request import Options
from crosslam.exchange.ifc.schedule import Schedule, make_schedule
from crosslam.exchange.ifc.slabs import CheckedSlab, check_element
from crosslam.exchange.ifc.step import read_step
from crosslam.fe.arrays import Progress, portion, silent
from crosslam.mechanics.errors import within
from crosslam.mechanics.notices import Notice


@dataclass(frozen=True)
class Analysis:
    """`schema` is the name in the file. `model` keeps alive the instances that the schedule refers to."""

    schema: str
    model: Model
    schedule: Schedule
    slabs: list[CheckedSlab]
    annotated: bytes
    notices: list[Notice]


def analyze_model(content: bytes, options: Options | None = None, progress: Progress = silent) -> Analysis:
    """Raises InputError for a file that cannot be read. A fault in an element or a check is reported on it."""
    options = options or Options()
    checks = options.slab_checks
    share = 0.9 / (1 + 3 * len(checks))
    progress(0.0, "reading the model")
    with within("model"):
        step = read_step(content)
        model = open_model(step)
    schedule = make_schedule(model, options, portion(progress, share / 2, share))
    slabs = []
    for index, check in enumerate(checks):
        part = portion(progress, share * (1 + 3 * index), share * (4 + 3 * index))
        slabs.append(check_element(model, schedule, check, f"slab_checks[{index}]", part))
    progress(0.9, "adding property sets")
    with within("model"):
        annotated, notices = annotate(step, model, _property_sets(model, schedule, slabs, options))
    return Analysis(
        schema=step.schema,
        model=model,
        schedule=schedule,
        slabs=slabs,
        annotated=annotated,
        notices=[*model.notices, *schedule.notices, *notices],
    )


def _property_sets(model: Model, schedule: Schedule, slabs: list[CheckedSlab], options: Options) -> list[PropertySet]:
    """Types that differ only in name share a set."""
    shared: dict[object, tuple[Values, dict[int, list[Element]]]] = {}
    leaves = {}
    for panel_type in schedule.types():
        if panel_type.stiffness:
            key = panel_type.panel, panel_type.orientation_deg, panel_type.grain
            if key not in shared:
                shared[key] = type_values(panel_type, options, model.doubts), {}
            leaves[panel_type] = shared[key][1]
    for element, leaf, panel_type in schedule.rows:
        if panel_type.stiffness:
            leaves[panel_type].setdefault(leaf, []).append(element)
    sets = [
        PropertySet(numbered(PANEL_SET, leaf), values, elements)
        for values, by_leaf in shared.values()
        for leaf, elements in by_leaf.items()
    ]
    counts: Counter[int] = Counter()
    for slab in slabs:
        if slab.row and slab.result:
            element = slab.row.element
            counts[element.number] += 1
            sets.append(PropertySet(numbered(CHECK_SET, counts[element.number]), check_values(slab), [element]))
    return sets
