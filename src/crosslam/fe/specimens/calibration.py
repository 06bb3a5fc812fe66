"""Finds the glue stiffness at which a model gives a measured modulus (KIT thesis, section 5.2.4)."""

from collections.abc import Callable
from dataclasses import dataclass

from crosslam.fe.arrays import Progress, portion, silent
from crosslam.mechanics.errors import InputError, require

SOFTEST_N_MM3 = 0.01
STIFFEST_N_MM3 = 1e6
_FIRST_N_MM3 = 5.0
_MOST_STEPS = 16
_USUAL_STEPS = 6


@dataclass(frozen=True)
class Calibration:
    """`steps` holds each glue stiffness tried with its modulus: first the stiffest glue, last the answer."""

    steps: tuple[tuple[float, float], ...]

    @property
    def glue_stiffness_n_mm3(self) -> float:
        """The stiffness of the glue lines at which the model gives the measured modulus."""
        return self.steps[-1][0]

    @property
    def rigid_modulus_mpa(self) -> float:
        """The model's modulus with the stiffest glue, which no other glue exceeds."""
        return self.steps[0][1]

    @property
    def sensitivity(self) -> float:
        """The relative change of the glue stiffness per relative change of the modulus, for springs in series."""
        return self.rigid_modulus_mpa / (self.rigid_modulus_mpa - self.steps[-1][1])


def calibrate(
    modulus_mpa: Callable[[float, Progress], float],
    measured_mpa: float,
    *,
    field: str = "measured_mpa",
    tolerance: float = 1e-4,
    progress: Progress = silent,
) -> Calibration:
    """The last call of `modulus_mpa` is at the answer. One out of reach raises InputError on `field`.

    Glue and wood act nearly in series, so 1/G is close to linear in 1/k. The secant method runs on those, within a
    bracket once it has one.
    """
    require(measured_mpa > 0, field, "must be positive", measured_mpa)
    steps: list[tuple[float, float]] = []

    def misfit(compliance: float) -> float:
        start, end = (1 - (1 - 1 / _USUAL_STEPS) ** count for count in (len(steps), len(steps) + 1))
        steps.append((1 / compliance, modulus_mpa(1 / compliance, portion(progress, start, end))))
        return measured_mpa / steps[-1][1] - 1

    low, high = 1 / STIFFEST_N_MM3, None
    before = (low, misfit(low))
    if before[1] > -2 * tolerance:
        problem = f"is out of reach: even with rigid glue this model gives only {steps[0][1]:.4g} MPa"
        raise InputError(field, f"{problem}; got {measured_mpa:g}")
    guess = 1 / _FIRST_N_MM3
    while len(steps) < _MOST_STEPS:
        error = misfit(guess)
        if abs(error) <= tolerance:
            return Calibration(tuple(steps))
        if error < 0 and guess >= 1 / SOFTEST_N_MM3:
            problem = f"is out of reach: even glue of {SOFTEST_N_MM3} N/mm³ gives {steps[-1][1]:.4g} MPa"
            raise InputError(field, f"{problem}; got {measured_mpa:g}")
        low, high = (guess, high) if error < 0 else (low, guess)
        slope = (error - before[1]) / (guess - before[0])
        before, guess = (guess, error), guess - error / slope if slope > 0 else 1 / SOFTEST_N_MM3
        if high is None:
            guess = min(guess, 1 / SOFTEST_N_MM3)
        elif not low < guess < high:
            guess = (low * high) ** 0.5
    raise InputError(field, f"was not matched within {_MOST_STEPS} steps: the modulus hardly depends on the glue")
