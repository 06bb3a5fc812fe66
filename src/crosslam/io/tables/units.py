"""The units that tables are written in, with their sizes."""

from typing import Literal, TypeAlias

from crosslam.io.tables.spelling import tidy

Kind: TypeAlias = Literal["force", "length", "time", "strain", "other"]

_POUND_N = 4.4482216152605
_KILOGRAM_FORCE_N = 9.80665  # by definition, whatever gravity a calculation takes
# The spellings of each size, in lower case.
_SPELLINGS: dict[Kind, dict[float, str]] = {
    "force": {
        1.0: "n newton newtons н 牛 牛顿",
        10.0: "dan дан",
        1e3: "kn kilonewton kilonewtons кн 千牛",
        1e6: "meganewton meganewtons",
        _KILOGRAM_FORCE_N: "kgf kg-f kp кгс",
        1e3 * _KILOGRAM_FORCE_N: "tf тс",
        _POUND_N: "lbf lb lbs lb-f lb_f lbsf pound pounds pound-force pounds-force poundforce poundsforce",
        1e3 * _POUND_N: "kip kips kipf klb klbs klbf",
    },
    "length": {
        1e-3: "μm um micron microns micrometer micrometers micrometre micrometres mikrometer мкм 微米",
        1.0: "mm millimeter millimeters millimetre millimetres мм 毫米",
        10.0: "cm centimeter centimeters centimetre centimetres zentimeter см 厘米",
        1e3: "m meter meters metre metres м",
        0.0254: "mils thou",
        25.4: "in inch inches zoll",
        304.8: "ft feet",
    },
    "time": {
        1e-3: "ms msec millisecond milliseconds мс",
        1.0: "s sec secs sek seg second seconds sekunden с сек 秒",
        60.0: "min mins minute minutes minuten мин",
        3600.0: "h hr hrs hour hours ч",
        86400.0: "d",
    },
    "strain": {
        1.0: "mm/mm m/m in/in мм/мм",
        1e-2: "%",
        1e-3: "‰ mm/m мм/м",
        1e-6: "μm/m um/m με μe μstrain ustrain microstrain microstrains μin/in uin/in мкм/м",
    },
}
_UNITS = {
    unit: (kind, factor)
    for kind, sizes in _SPELLINGS.items()
    for factor, spellings in sizes.items()
    for unit in spellings.split()
}
_CASED: dict[str, tuple[Kind, float]] = {
    "MN": ("force", 1e6),
    "МН": ("force", 1e6),
    "mN": ("force", 1e-3),
    "мН": ("force", 1e-3),
}
_OTHER_UNITS = {"mpa", "n/mm2", "v", "mv", "mv/v", "°c", "hz", "g", "kg", "pa", "nm", "knm", "mm/s", "mm/min", "-"}
_OTHER_UNITS |= {"volt", "volts", "psi", "ksi", "bar"}
UNIT_EXAMPLES = "N, kN, MN, kgf, tf, lbf, kip, mm, µm, cm, m, in, s, ms, min, %, µm/m or mm/mm"


def bare_unit(text: str) -> str:
    """The text without the brackets around it."""
    return tidy(text).strip("[](){} ")


def scale(unit: str) -> tuple[Kind, float] | None:
    """The kind of a unit and its size in N, mm, s or mm/mm. Case matters only between MN and mN."""
    unit = unit.replace(" ", "").replace(".", "")
    return _CASED.get(unit) or _UNITS.get(unit.casefold())


def is_unit(text: str) -> bool:
    """Whether the text is a known unit, in brackets or not. Not every one of them has a `scale`."""
    unit = bare_unit(text)
    return scale(unit) is not None or unit.casefold() in _OTHER_UNITS
