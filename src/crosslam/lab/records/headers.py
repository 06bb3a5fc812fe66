"""What a column holds and in which unit, from its header."""

import re
import unicodedata
from collections.abc import Sequence

from crosslam.lab.records.model import Kind

_POUND_N = 4.4482216152605
_GRAVITY = 9.80665
# The spellings of each size, in lower case.
_SPELLINGS: dict[Kind, dict[float, str]] = {
    "force": {
        1.0: "n newton newtons н 牛 牛顿",
        10.0: "dan дан",
        1e3: "kn kilonewton kilonewtons кн 千牛",
        1e6: "meganewton meganewtons",
        _GRAVITY: "kgf kg-f kp кгс",
        1e3 * _GRAVITY: "tf тс",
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
# After a bare space these could as well be the name of a gauge, such as "LVDT N" on the north side.
_SHORT_UNITS = {"n", "m", "s", "h", "d", "in", "min", "um", "kp", "dan", "ms", "mn"}
_SHORT_UNITS |= {"lb", "tf", "ft", "hr", "seg", "second", "meter", "н", "м", "с", "ч"}
UNIT_EXAMPLES = "N, kN, MN, kgf, tf, lbf, kip, mm, µm, cm, m, in, s, ms, min, %, µm/m or mm/mm"

_WORDS: dict[Kind, re.Pattern[str]] = {
    "time": re.compile(r"\b(time|timestamp|temps|tiempo|tempo)\b|^t\b|zeit|время|時間|时间"),
    "strain": re.compile(r"strain|dehnung"),
    "length": re.compile(
        r"displ|\bdisp\b|defl|deform|extens|elong|stroke|travel|position|crosshead|lvdt|slip|weg\b|wegauf"
        r"|verschieb|verform|durchbieg|änderung|traverse|d[eé]placement|flèche|desplaz|flecha|spostam|freccia"
        r"|перемещ|прогиб|変位|位移"
    ),
    "force": re.compile(
        r"force|\bload\b|loadcell|kraft|last\b|belastung|\bf\b|fuerza|carga|forza|carico|сила|нагрузк|усилие|荷重|载荷"
    ),
}
_SUFFIXED = re.compile(r"(.+?)(?:\s+in\s+|\s*[/,]\s*|[\s_]+)([^\s_]+)")
_FACTOR = re.compile(r"(?:\bx|[×*]) ?10\S*")  # as in "Load (kN) x1000", which may mean either way
_NOISE = re.compile(r"\x1b\[[0-9;]*m|</?(?:b|i|span|br)\s*/?>|\*\*|[\x00-\x08\x0e-\x1f\x7f\u200b-\u200f\ufeff]")
_MAX_NAME = 120


def tidy(text: str) -> str:
    """One spelling for text that looks alike: no control codes, full-width letters or doubled spaces."""
    return " ".join(_NOISE.sub("", unicodedata.normalize("NFKC", text[: 4 * _MAX_NAME])).split())[:_MAX_NAME]


def words(name: str) -> str:
    """Lower-case words, so that "GlobalDeflection_1" can be searched like "global deflection 1"."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[^\W\d])(?=\d)", " ", name)
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


def bare_unit(text: str) -> str:
    return tidy(text).strip("[](){} ")


def scale(unit: str) -> tuple[Kind, float] | None:
    """The kind of a unit and its size in N, mm, s or mm/mm. Case matters only between MN and mN."""
    unit = unit.replace(" ", "").replace(".", "")
    return _CASED.get(unit) or _UNITS.get(unit.casefold())


def is_unit(text: str) -> bool:
    unit = bare_unit(text)
    return scale(unit) is not None or unit.casefold() in _OTHER_UNITS


def kind_by_name(name: str) -> Kind:
    text = words(name)
    return next((kind for kind, pattern in _WORDS.items() if pattern.search(text)), "other")


def split_unit(header: str) -> tuple[str, str]:
    """Name and unit of headers such as "Load (N)", "Kraft in kN", "Force/kN" and "force_kn"."""
    header = tidy(header)
    brackets = list(re.finditer(r"[\[({]([^\[\](){}]*)[\])}]", header))
    for match in reversed(brackets):
        if is_unit(match[1]):
            if factor := _FACTOR.search(header):
                return header[: match.start()].strip(), f"{match[1]} {factor[0]}"
            return tidy(header[: match.start()] + " " + header[match.end() :]), match[1].strip()
    suffixed = _SUFFIXED.fullmatch(header)
    if suffixed and (known := scale(suffixed[2])):
        name, unit = suffixed[1], suffixed[2]
        before = re.split(r"[\s_]", name)[-1].casefold()
        is_ratio = is_unit(before) and ("/" in header or before == "kn") and before != name.casefold()
        is_name = unit.casefold().rstrip(".") in _SHORT_UNITS and kind_by_name(name) != known[0]
        if not is_ratio and not is_name:
            return name, unit
    if brackets and header.endswith("]") and brackets[-1].start():
        return header[: brackets[-1].start()].strip(), brackets[-1][1].strip()
    return header, ""


def is_units_row(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    known = sum(is_unit(cell) for cell in filled)
    bracketed = sum(cell[0] in "[(" and not is_unit(cell) for cell in filled)
    return known > 0 and 2 * (known + bracketed) >= len(filled)


def recognised(cells: Sequence[str]) -> int:
    """How many cells of a row read like the header of a measured channel."""
    return sum(kind_by_name(cell) != "other" or scale(split_unit(cell)[1]) is not None for cell in cells if cell)
