"""Refits the two void formulas of the KIT thesis (section 4.3.5) to measured series."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from crosslam.mechanics.errors import require, within
from crosslam.mechanics.inplane.bogensperger import VoidForm, VoidModel, effective_modulus, implied_alpha
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

SOURCE = "KIT thesis, eq. 4.3.19 to 4.3.22"

# What is squared and summed: (α − αm)/α, which is eq. 4.3.22; (α − αm)/√αm; or G − Gm. The suffix m is for measured.
Objective: TypeAlias = Literal["relative_alpha", "weighted_alpha", "modulus"]
# The thesis's table 18 does not follow from its eq. 4.3.22. These objectives give it back to four digits.
PUBLISHED: dict[VoidForm, Objective] = {"power": "weighted_alpha", "exponential": "modulus"}
_LOWEST, _HIGHEST = np.array([-30.0, -20.0, -50.0]), np.array([np.log(1e6), 20.0, 50.0])


@dataclass(frozen=True, slots=True)
class VoidSeries:
    """`ratio` is r = t/a and `net_ratio` ρ. `g_net_mpa` is the measured mean, on the net thickness."""

    ratio: float
    net_ratio: float
    g0_mpa: float
    g_net_mpa: float

    @property
    def alpha(self) -> float:
        """The α that gives the measured modulus (KIT thesis, eq. 4.3.19)."""
        return float(implied_alpha(self.g0_mpa, self.g_net_mpa, self.ratio))


@dataclass(frozen=True, slots=True)
class VoidFit:
    """`left_out_mpa` is each series' modulus by a fit to the others; None where they do not fix the coefficients."""

    form: VoidForm
    objective: Objective
    model: VoidModel | None
    fitted_mpa: tuple[float, ...] = ()
    left_out_mpa: tuple[float | None, ...] = ()
    mean_error: float | None = None
    leave_one_out_error: float | None = None
    notices: tuple[Notice, ...] = ()


def fit_void_models(series: Sequence[VoidSeries], objective: Objective | None = None) -> list[VoidFit]:
    """Errors are mean absolute fractions of the measured modulus."""
    for index, one in enumerate(series):
        with within(f"series[{index}]"):
            problem = f"the modulus on the net thickness must be below the boards' own, {one.g0_mpa:g} MPa"
            require(0 < one.g_net_mpa < one.g0_mpa, "", problem, one.g_net_mpa)
    require(len(series) >= 3, "series", "must hold at least 3 series, one for each coefficient")
    problem = "must vary in board width or thickness and, independently, in the share of voids"
    require(_determined(_design(series, "power")), "series", problem)
    return [_assess(series, form, objective or published) for form, published in PUBLISHED.items()]


def _design(series: Sequence[VoidSeries], form: VoidForm) -> Array:
    """ln α is linear in ln c1, c2 and c3 in both forms, so a unit coefficient gives each column."""
    ratios, nets = np.array([(one.ratio, one.net_ratio) for one in series]).T
    terms = (np.log(VoidModel(form, 1.0, c2, c3).alpha(ratios, nets)) for c2, c3 in ((1.0, 0.0), (0.0, 1.0)))
    return np.column_stack([np.ones(len(series)), *terms])


def _determined(design: Array) -> bool:
    centred = design[:, 1:] - design[:, 1:].mean(axis=0)
    return len(design) >= 3 and bool(np.linalg.svd(centred, compute_uv=False)[-1] > 5e-3)


def _fit(series: Sequence[VoidSeries], form: VoidForm, objective: Objective) -> VoidModel | None:
    """Least squares, started from the straight line through the logarithms of α."""
    from scipy.optimize import least_squares

    design = _design(series, form)
    if not _determined(design):
        return None
    measured, ratios, g0, g = np.array([(one.alpha, one.ratio, one.g0_mpa, one.g_net_mpa) for one in series]).T

    def residuals(c: Array) -> Array:
        alpha = np.exp(np.clip(design @ c, -100, 100))
        if objective == "modulus":
            return np.asarray(effective_modulus(g0, alpha, ratios) - g)
        return np.asarray((alpha - measured) / (alpha if objective == "relative_alpha" else np.sqrt(measured)))

    start = np.linalg.lstsq(design, np.log(measured))[0]
    found = least_squares(residuals, start, method="lm", xtol=1e-12, ftol=1e-12, max_nfev=100).x
    if not ((found >= _LOWEST) & (found < _HIGHEST)).all():
        return None
    nets = [one.net_ratio for one in series]
    ranges = (float(ratios.min()), float(ratios.max())), (min(nets), max(nets))
    return VoidModel(form, float(np.exp(found[0])), float(found[1]), float(found[2]), *ranges)


def _assess(series: Sequence[VoidSeries], form: VoidForm, objective: Objective) -> VoidFit:
    def modulus(model: VoidModel, one: VoidSeries) -> float:
        return float(model.net_modulus(one.g0_mpa, one.ratio, one.net_ratio))

    def mean_error(moduli: Sequence[float | None]) -> float | None:
        errors = [abs(g / one.g_net_mpa - 1) for g, one in zip(moduli, series, strict=True) if g is not None]
        return sum(errors) / len(errors) if errors else None

    model = _fit(series, form, objective)
    if model is None:
        return VoidFit(form, objective, None)
    fitted = tuple(modulus(model, one) for one in series)
    left_out = []
    for index, one in enumerate(series):
        rest = _fit([*series[:index], *series[index + 1 :]], form, objective)
        left_out.append(modulus(rest, one) if rest else None)
    notices = []
    if open_count := left_out.count(None):
        text = f"{open_count} of the {len(series)} series cannot be predicted from the others and are not in the "
        notices.append(Notice("LEAVE_ONE_OUT_INCOMPLETE", text + "leave-one-out error."))
    if len(series) < 6:
        text = (
            f"Three coefficients rest on {len(series)} series. Judge them by the leave-one-out error, not by the fit."
        )
        notices.append(Notice("FEW_SERIES", text))
    if model.c3 > 0:
        notices.append(Notice("VOIDS_STIFFEN", "By this fit, voids raise the modulus on the net thickness."))
    return VoidFit(
        form=form,
        objective=objective,
        model=model,
        fitted_mpa=fitted,
        left_out_mpa=tuple(left_out),
        mean_error=mean_error(fitted),
        leave_one_out_error=mean_error(left_out),
        notices=tuple(notices),
    )
