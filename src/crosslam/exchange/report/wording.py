"""Field names and values as a reader would write them."""

import re
from typing import Any

from markupsafe import Markup, escape

from crosslam.io.numbers import number

_UNITS = {
    "knm_m_rad": "kNm/m/rad", "knm_rad": "kNm/rad", "m3_m2": "m³/m²", "kg_m3": "kg/m³", "kg_m2": "kg/m²",
    "kn_m2": "kN/m²", "kn_mm": "kN/mm", "knm_m": "kNm/m", "n_mm3": "N/mm³", "mm_min": "mm/min", "per_m": "1/m",
    "kn_m": "kN/m", "m_s": "m/s", "knm2": "kNm²", "knm": "kNm", "mpa": "MPa", "deg": "°", "percent": "%",
    "kn": "kN", "mm": "mm", "m2": "m²", "kg": "kg", "hz": "Hz",
}  # fmt: skip
_WHOLE_NAMES = {"duration_min": ("duration", "min"), "protection_min": ("protection", "min")}
_WHOLE_NAMES |= {name: (name, "from 0") for name in ("layer", "upper_layer", "lower_layer")}
_WORDS = {
    "en": "EN", "prg": "PRG", "vtu": "VTU", "kit": "KIT", "mitc7": "MITC7", "ex": "Ex", "ey": "Ey", "gamma": "γ",
    "psi": "ψ", "nu": "ν", "tau": "τ", "sigma": "σ", "xi": "ξ", "beta": "β", "sxz": "Sxz", "syz": "Syz",
    "reuss": "Reuss", "voigt": "Voigt", "reissner": "Reissner", "mindlin": "Mindlin", "timoshenko": "Timoshenko",
    "kreuzinger": "Kreuzinger", "sieder": "Sieder",
}  # fmt: skip
_MODULUS = re.compile(r"[eg]\d*|[ad]\d\d")
_SYMBOL = re.compile(r"\w\d*|[xyz]{2}|[lcz]{2}")
_INDEX = re.compile(r"(?<=[\w)])_(\w+(?:,\w+)*)")


def split_unit(field: str) -> tuple[str, str]:
    """("area_load", "kN/m²") for "area_load_kn_m2"."""
    if field in _WHOLE_NAMES:
        return _WHOLE_NAMES[field]
    for suffix, unit in _UNITS.items():
        if field.endswith(f"_{suffix}"):
            return field[: -len(suffix) - 1], unit
    return field, ""


def words(name: str) -> str:
    """A field's or a method's name without its unit, in words. A symbol keeps its case, and its indices follow it."""
    first, *rest = (
        word.upper() if _MODULUS.fullmatch(word) else _WORDS.get(word, word)
        for word in re.split(r"[_.\[\]]+", split_unit(name.lower())[0].removeprefix("results["))
    )
    if not _SYMBOL.fullmatch(first):
        return re.sub(r"(?<=\d{4}) (?=\d{4})", ":", " ".join([first[:1].upper() + first[1:], *rest]).strip())
    return f"{first}_{','.join(rest)}" if rest and first not in ("x", "y") else " ".join([first, *rest])


def label(*path: str) -> str:
    """The fields that lead to a value, and the unit of the last that has one."""
    names = [words(name) for name in path if name != "value"] or ["Value"]
    units = [split_unit(name)[1] for name in path]
    unit = "" if path[-1].endswith(("_error", "_dependent")) else next(filter(None, reversed(units)), "")
    unit = unit or (units[-2] if path[-1] == "mesh_error" and len(path) > 1 else "")
    return " › ".join(names) + (f" [{unit}]" if unit else "")


def typeset(formula: str) -> Markup:
    """HTML for a formula in plain text, such as "σ_m,d" or "h^3"."""
    return Markup(re.sub(r"\^(\d+(?:\.\d+)?)", r"<sup>\1</sup>", _INDEX.sub(r"<sub>\1</sub>", str(escape(formula)))))


def shown(value: Any, exact: bool = False) -> str:
    """A JSON value as a report prints it. `exact` keeps the digits of an input."""
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return number(value, exact)
    if isinstance(value, list):
        return ", ".join(shown(item, exact) for item in value)
    return str(value)
