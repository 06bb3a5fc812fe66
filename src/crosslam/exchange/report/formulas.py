"""The main formulas of each laboratory evaluation as text, with a specimen's values put in.

Nothing is computed here: the result beside each is the evaluation's own. Units are N, mm and MPa.
"""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from crosslam.exchange.report.tables import Node, Table
from crosslam.exchange.report.wording import label
from crosslam.io.numbers import number


class Formula(NamedTuple):
    """`result` is a specimen's field, as the series name it. `only_if` is an input and the value it must have."""

    result: str
    expression: str
    only_if: tuple[str, bool] | None = None


# Each symbol's field. A slope is also looked for among the fits, under the name of its gauge.
_SYMBOLS = {
    "F": "failure_force_kn", "l": "span_mm", "a": "load_distance_mm", "b": "width_mm", "h": "depth_mm",
    "l_1": "local_gauge_length_mm", "k_local": "local_slope_kn_mm", "k_global": "global_slope_kn_mm",
    "k": "slope_kn_mm", "k_v": "vertical_slope_kn_mm", "k_h": "horizontal_slope_kn_mm", "t": "thickness_mm",
    "d": "gauge_length_mm", "d_h": "horizontal_gauge_length_mm", "s": "side_mm", "C": "stress_factor",
    "L": "length_mm", "e": "gauge_distance_mm", "α": "angle_deg", "l_x": "lever_x_mm", "l_y": "lever_y_mm",
    "ρ": "density_kg_m3", "c": "wave_speed_m_s", "G": "shear_modulus_mpa", "E_v": "vertical_modulus_mpa",
    "E_x": "ex_mpa", "E_y": "ey_mpa", "f": "frequency_hz", "n": "mode",
}  # fmt: skip
_SYMBOL = re.compile(r"(?<![\w.])[^\W\d]\w*")
_AT_LOADS = "global_at_load_points"
_ALONG, _FACES, _SUMMED = "displacement_along_force", "faces", "diagonals_summed"
FORMULAS = {
    "tests:evaluateBending": (
        Formula("results[local].modulus_mpa", "3 · a · l_1^2 · k_local / (4 · b · h^3)"),
        Formula(
            "results[apparent].modulus_mpa", "a · (3 · l^2 − 4 · a^2) · k_global / (4 · b · h^3)", (_AT_LOADS, False)
        ),
        Formula("results[apparent].modulus_mpa", "a^2 · (3 · l − 4 · a) · k_global / (b · h^3)", (_AT_LOADS, True)),
        Formula(
            "results[en_408].modulus_mpa",
            "a · (3 · l^2 − 4 · a^2) / (4 · b · h^3 · (1 / k_global − 3 · a / (5 · G · b · h)))",
            (_AT_LOADS, False),
        ),
        Formula(
            "results[en_408].modulus_mpa",
            "a^2 · (3 · l − 4 · a) / (b · h^3 · (1 / k_global − 3 · a / (5 · G · b · h)))",
            (_AT_LOADS, True),
        ),
        Formula("bending_strength_mpa", "3 · F · a / (b · h^2)"),
        Formula("gross_shear_stress_mpa", "3 · F / (4 · b · h)"),
    ),
    "tests:evaluateDiagonalCompression": (
        Formula("results[en_408].g_gross_mpa", "1 / (2 · b · t · (1 / (k_v · d) + 1 / (k_h · d_h)))", (_FACES, False)),
        Formula("vertical_modulus_mpa", "k_v · d / (b · t)", (_FACES, False)),
        Formula("results[kreuzinger_sieder].g_gross_mpa", "1 / (4 / E_v − 1 / E_x − 1 / E_y)", (_FACES, False)),
        Formula("shear_stress_mpa", "F / (2 · b · t)"),
    ),
    "tests:evaluateShearFrame": (
        Formula("g_gross_mpa", "C · k · d / (2 · sqrt(2) · s · t)", (_SUMMED, False)),
        Formula("g_gross_mpa", "C · k · d / (sqrt(2) · s · t)", (_SUMMED, True)),
        Formula("shear_stress_mpa", "C · F / (sqrt(2) · s · t)"),
    ),
    "tests:evaluateInclinedShear": (
        Formula("shear_modulus_mpa", "k · e · cos(α°) / (L · b)", (_ALONG, False)),
        Formula("shear_modulus_mpa", "k · e / (L · b)", (_ALONG, True)),
        Formula("shear_strength_mpa", "F · cos(α°) / (L · b)"),
    ),
    "tests:evaluatePlateTwist": (
        Formula("torsional_stiffness_knm", "k · l_x · l_y / 2 / 10^6"),
        Formula("shear_modulus_mpa", "3 · k · l_x · l_y / t^3"),
    ),
    "tests:evaluateResonance": (
        Formula("wave_speed_m_s", "2 · L · f / n / 1000"),
        Formula("dynamic_modulus_mpa", "ρ · c^2 / 10^6"),
    ),
}


def specimen_value(specimen: Node, name: str) -> Any:
    """The value that a series' name, such as "results[local].modulus_mpa", picks from a specimen; None if absent."""
    if chosen := re.fullmatch(r"(\w+)\[(\w+)\]\.(\w+)", name):
        entries = specimen.get(chosen[1], ())
        return next((entry.get(chosen[3]) for entry in entries if entry.get("method") == chosen[2]), None)
    return specimen.get(name)


def worked_formulas(method: str, inputs: Node, results: Node) -> Iterator[Table]:
    """Each formula for the first specimen that has all its values."""
    rows = []
    used: dict[str, str] = {}
    for formula in FORMULAS.get(method, ()):
        symbols = [symbol for symbol in _SYMBOL.findall(formula.expression) if symbol in _SYMBOLS]
        for known in _cases(inputs, results):
            result = specimen_value(known, formula.result)
            applies = not formula.only_if or bool(known.get(formula.only_if[0])) == formula.only_if[1]
            if result is not None and applies and all(isinstance(known.get(_SYMBOLS[s]), float | int) for s in symbols):
                used |= {symbol: _meaning(symbol) for symbol in symbols}
                worked = f"{formula.expression}\n= {_with_values(formula.expression, known)}"
                rows.append((label(formula.result), known["name"], worked, number(result)))
                break
    if rows:
        key = "; ".join(f"{symbol}: {meaning}" for symbol, meaning in used.items())
        yield Table("Formulas", ("", "Specimen", "Formula and values", "Result"), rows, [key])


def _cases(inputs: Node, results: Node) -> Iterator[Node]:
    """All that is known of each specimen, and then of each of its faces."""
    for given, specimen in zip(inputs["specimens"], results["specimens"], strict=True):
        known = {**inputs, **_slopes(specimen), **given, **specimen, _SUMMED: inputs.get("diagonal_reading") == "Sum"}
        faces = list(zip(given.get("faces", ()), specimen.get("faces", ()), strict=False))
        yield known
        for face, result in faces:
            name = result.get("name", "")
            own = {**_slopes(specimen, f"{name} "), **face, "vertical_modulus_mpa": None, **result}
            yield known | own | {"name": f"{specimen['name']} {name}", _FACES: ()}


def _slopes(specimen: Node, prefix: str = "") -> Node:
    fits = specimen.get("fits", ())
    named = {f"{fit['gauge'].removeprefix(prefix)}_slope_kn_mm": fit["slope_kn_mm"] for fit in fits}
    return named | ({"slope_kn_mm": fits[0]["slope_kn_mm"]} if len(fits) == 1 else {})


def _meaning(symbol: str) -> str:
    return label(_SYMBOLS[symbol]).replace("[kN", "[N")


def _with_values(expression: str, known: Node) -> str:
    def value(match: re.Match[str]) -> str:
        field = _SYMBOLS.get(match[0])
        return f"{known[field] * (1e3 if '_kn' in field else 1):.7g}" if field else match[0]

    return _SYMBOL.sub(value, expression)
