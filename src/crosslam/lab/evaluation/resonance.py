"""Evaluates a resonance test."""

from dataclasses import dataclass

import numpy as np

from crosslam.lab import resonance
from crosslam.lab.curves.plot import Subplot, thinned
from crosslam.lab.curves.sources import Source
from crosslam.lab.evaluation.common import Prediction, flat_modulus
from crosslam.lab.records import channels
from crosslam.mechanics.errors import InputError, require, within
from crosslam.mechanics.layup import Layup
from crosslam.mechanics.notices import Notice
from crosslam.mechanics.numeric import Array

SOURCE = "Tahmasebi et al. (2025), eq. 14"


@dataclass(frozen=True, slots=True)
class ResonanceResult:
    """The wave speed and the dynamic modulus, with the frequency and density that gave them."""

    frequency_hz: float
    density_kg_m3: float
    wave_speed_m_s: float
    dynamic_modulus_mpa: float
    notices: tuple[Notice, ...]


def evaluate_resonance(length_mm: float, density_kg_m3: float, frequency_hz: float, mode: int = 1) -> ResonanceResult:
    """The wave speed and the dynamic modulus of a free bar (Tahmasebi et al. 2025, eq. 14)."""
    speed = resonance.wave_speed(length_mm, frequency_hz, mode)
    notices = []
    if not resonance.WAVE_SPEEDS_M_S[0] <= speed <= resonance.WAVE_SPEEDS_M_S[1]:
        text = f"Sound does not run along timber at {speed:.0f} m/s. Is the frequency that of a bending mode?"
        notices.append(Notice("IMPLAUSIBLE_RESULT", text))
    if not 80 <= density_kg_m3 <= 1400:
        notices.append(Notice("IMPLAUSIBLE_RESULT", f"No timber has a density of {density_kg_m3:.4g} kg/m³."))
    modulus = resonance.dynamic_modulus(length_mm, density_kg_m3, frequency_hz, mode)
    return ResonanceResult(frequency_hz, density_kg_m3, speed, modulus, tuple(notices))


def signal_of(source: Source, reference: str) -> tuple[Array, float]:
    """The signal in a record, in any unit, and its sample rate in Hz."""
    times = source.times()
    others = [column for column in source.block.columns if column.kind != "time"]
    others = [column for column in others if all(column is not used for _, used in source.used)]
    if reference:
        others = [channels.find_column(source.block, reference, "signal_column")]
    if len(others) != 1:
        raise InputError("signal_column", f"must name the signal among {channels.listing(source.block.columns)}")
    source.use("signal", others[0])
    with within(source.path):
        signal = channels.trusted(others[0])
        require(
            len(signal) > 1 and not np.isnan(signal).any(),
            "content",
            f"{others[0].label} must have a value in every row",
        )
        # Loggers round their time stamps, so each may be off the even grid by a little.
        even = np.linspace(times[0], times[-1], len(times))
        steady = np.abs(times - even).max() <= 0.01 * (times[-1] - times[0])
        require(bool(steady), "time_column", "must advance in even steps")
    return signal, (len(times) - 1) / float(times[-1] - times[0])


def spectrum_notices(spectrum: resonance.Spectrum) -> list[Notice]:
    """A notice if the peak is weak, or if another peak could be the resonance."""
    if spectrum.prominence < 5:
        text = f"The peak stands only {spectrum.prominence:.1f} times above the rest of the spectrum."
        return [Notice("POOR_FIT", text)]
    if spectrum.rival_hz is None:
        return []
    text = (
        f"The peak at {spectrum.peak_hz:.4g} Hz was used, but the signal also allows {spectrum.rival_hz:.4g} Hz, which "
        f"gives {(spectrum.rival_hz / spectrum.peak_hz) ** 2:.2f} times the modulus. The other may be a bending mode, "
        "an overtone or hum. Give the right one as frequency_hz."
    )
    return [Notice("RESONANCE_AMBIGUOUS", text)]


def spectrum_panel(spectrum: resonance.Spectrum) -> Subplot:
    """The relative amplitude over the frequency in Hz, with the chosen peak marked."""
    return Subplot(
        title="spectrum",
        caption=f"peak at {spectrum.peak_hz:.5g} Hz",
        x_label="Frequency in Hz",
        y_label="Relative amplitude",
        curve=thinned(spectrum.frequencies_hz, spectrum.amplitudes),
        line=(np.full(2, spectrum.peak_hz), np.array([0.0, 1.0])),
    )


def predict_resonance(layup: Layup) -> list[Prediction]:
    """A longitudinal wave is too fast for an unsymmetric bar to bow with it, so the bar counts as flat."""
    source = "The static modulus along the bar, on the gross section: Arnold (2023), section 5.2"
    return [Prediction("dynamic_modulus_mpa", "laminate_theory", source, flat_modulus(layup))]
