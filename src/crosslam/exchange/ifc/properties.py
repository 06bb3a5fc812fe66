"""What is reported of a panel type or a check, as columns of the CSV schedule and as IFC properties."""

import math
from functools import cache
from typing import TypeAlias

from crosslam.exchange.ifc.request import Options
from crosslam.exchange.ifc.schedule import PanelType, Schedule
from crosslam.exchange.ifc.slabs import CheckedSlab
from crosslam.io.tables.writing import csv_cells, text_cell
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.plate import METHODS
from crosslam.mechanics.plies import CREEP_T0, Convention, Terms

Values: TypeAlias = dict[str, str | float | None]

_MATRICES = (("a", "kn_m", 1.0), ("b", "kn", 1e3), ("d", "knm", 1e6))
_STIFFNESS = [f"{letter}{term[1:]}_{unit}" for letter, unit, _ in _MATRICES for term in Terms._fields]
_STIFFNESS += ["s_xz_kn_m", "s_yz_kn_m", "shear_coupling"]
_ELEMENT_COLUMNS = ("global_id", "ifc_class", "kind", "name", "type_name", "storey", "leaf", "panel_type")
_TYPE_COLUMNS = (
    *("source", "thickness_mm", "notation", "product", "materials", "mass_kg_m2", "orientation_deg", "grain"),
    *("method", "creep", *_STIFFNESS, "reason", "candidates", "notices", "convention"),
)


def type_values(panel_type: PanelType, options: Options, of_model: tuple[Notice, ...] = ()) -> Values:
    """In the units of the API, which the names give, whatever the units of the model. `of_model` are its notices."""
    panel, stiffness = panel_type.panel, panel_type.stiffness
    values: Values = dict.fromkeys(_TYPE_COLUMNS)
    values |= {"source": panel.source.name.lower(), "thickness_mm": panel.thickness_mm, "reason": panel.reason}
    values |= {"candidates": " | ".join(panel.candidates), "notices": _joined(panel_type.notices + of_model)}
    if panel.layup and stiffness:
        names = [layer.material.name or "custom" for layer in panel.layup.layers]
        mass, creep = panel.layup.mass_kg_m2, options.creep
        values |= {"notation": panel_type.notation, "product": panel.product, "grain": panel_type.grain}
        values["materials"] = names[0] if len(set(names)) == 1 else " / ".join(names)
        values["mass_kg_m2"] = None if mass is None else float(mass)
        values["orientation_deg"], values["method"] = panel_type.orientation_deg, METHODS[options.convention][0]
        values["convention"] = options.convention.name.lower()
        if creep != CREEP_T0:
            values["creep"] = (
                f"longitudinal {creep.k_longitudinal}, transverse {creep.k_transverse}, shear {creep.k_shear}"
            )
        blocks = zip((stiffness.membrane, stiffness.coupling, stiffness.bending), _MATRICES, strict=True)
        numbers = [term / unit for terms, (_, _, unit) in blocks for term in terms]
        numbers += [stiffness.shear_xz, stiffness.shear_yz, stiffness.shear_coupling]
        values.update(zip(_STIFFNESS, map(float, numbers), strict=True))
    return values


def check_values(checked: CheckedSlab) -> Values:
    """Nothing for a check that could not be made."""
    if checked.result is None:
        return {}
    assessment = checked.result.assessment
    governing = assessment.governing
    utilisation = float(governing.utilisation) if governing else math.inf
    return {
        "verdict": assessment.verdict.name.lower(),
        "governing_check": governing.name if governing else None,
        "utilisation": utilisation if math.isfinite(utilisation) else None,
        "orientation_deg": checked.from_element_deg,
        "notation": checked.row.panel_type.notation if checked.row else None,
        "convention": Convention.NET_SECTION.name.lower(),
        "barred_by": " ".join(f"{item.name}: {item.reason}" for item in assessment.not_checked if item.required),
        "not_checked": ", ".join(item.name for item in assessment.not_checked),
        "notices": _joined(checked.notices + assessment.notices),
    }


def _joined(notices: tuple[Notice, ...]) -> str:
    return " ".join(dict.fromkeys(f"{notice.code}: {notice.message}" for notice in notices))


def schedule_csv(schedule: Schedule, options: Options, of_model: tuple[Notice, ...] = ()) -> bytes:
    """One line for each panel. Notices appear as their codes, which keeps a large schedule small."""
    tails = {}
    for index, panel_type in enumerate(schedule.types()):
        values = type_values(panel_type, options)
        values["notices"] = " ".join(dict.fromkeys(notice.code for notice in panel_type.notices + of_model))
        tails[panel_type] = b"%b\r\n" % csv_cells((index, *values.values()))
    lines = [csv_cells(_ELEMENT_COLUMNS + _TYPE_COLUMNS) + b"\r\n"]
    shared = cache(lambda *values: csv_cells(values))
    for e, leaf, panel_type in schedule.rows:
        cells = text_cell(e.global_id), shared(e.ifc_class, e.kind), text_cell(e.name)
        lines.append(b",".join((*cells, shared(e.type_name, e.storey, leaf), tails[panel_type])))
    return b"".join(lines)
