"""The dynamic modulus of a free bar from its longitudinal resonance (Tahmasebi et al. 2025, eq. 14)."""

from dataclasses import dataclass

import numpy as np

from crosslam.mechanics.errors import require
from crosslam.mechanics.numeric import Array

# Sound runs along the grain of wood at 3 to 7 km/s, and along a crosswise panel at no less than 2.
WAVE_SPEEDS_M_S = (2000.0, 7500.0)


@dataclass(frozen=True, slots=True)
class Spectrum:
    """The band that was searched, with amplitudes relative to its peak. `prominence` is the peak over the median.

    `rival_hz` is another frequency that the signal allows for the mode, if there is one.
    """

    frequencies_hz: Array
    amplitudes: Array
    peak_hz: float
    prominence: float
    rival_hz: float | None = None


def wave_speed(length_mm: float, frequency_hz: float, mode: int = 1) -> float:
    """c = 2·L·f/n in m/s."""
    return 2 * length_mm / 1e3 * frequency_hz / mode


def dynamic_modulus(length_mm: float, density_kg_m3: float, frequency_hz: float, mode: int = 1) -> float:
    """E = ρ·c² in MPa, which for the first mode is 4·ρ·L²·f²."""
    return density_kg_m3 * wave_speed(length_mm, frequency_hz, mode) ** 2 / 1e6


def spectrum(signal: Array, sample_rate_hz: float, length_mm: float, mode: int = 1) -> Spectrum:
    """The strongest frequency among those that the mode can have in wood, between the lines of the transform.

    The band may also hold other modes. So a higher mode is sought at its multiple of the first. Failing that, a clear
    peak at n/(n + 1) of the strongest is taken in its place.
    """
    require(len(signal) >= 64, "", "needs at least 64 samples", len(signal))
    low, high = (speed / wave_speed(length_mm, 1.0, mode) for speed in WAVE_SPEEDS_M_S)
    problem = f"is sampled at {sample_rate_hz:g} Hz, and a resonance of up to {high:.0f} Hz needs twice that"
    require(sample_rate_hz >= 2 * high, "", problem)
    size = 1 << (max(len(signal), min(8 * len(signal), 2**18)) - 1).bit_length()
    frequencies = np.linspace(0.0, sample_rate_hz / 2, size // 2 + 1)
    band = (frequencies >= low) & (frequencies <= high)
    require(len(signal) * low >= 10 * sample_rate_hz, "", f"must last at least {10 / low:.3g} s, ten periods")
    lines, heights = frequencies, np.abs(np.fft.rfft(signal - signal.mean(), size))
    frequencies, amplitudes = lines[band], heights[band]
    require(bool(amplitudes.max() > 0), "", "never changes")
    amplitudes = amplitudes / amplitudes.max()
    floor = max(float(np.median(amplitudes)), 1e-12)
    at = int(amplitudes.argmax())
    expected = [frequencies[at] * mode / harmonic for harmonic in (mode + 2, mode + 1)]
    rival = None
    if mode > 1 and len(signal) * low >= 10 * mode * sample_rate_hz:
        lowest = spectrum(signal, sample_rate_hz, length_mm)
        if lowest.prominence > 8:
            expected.insert(0, mode * lowest.peak_hz)
            rival = lowest.rival_hz and mode * lowest.rival_hz
    for frequency in expected:
        near = np.abs(frequencies / frequency - 1) < 0.04
        if near.any() and amplitudes[near].max() > max(0.1, 8 * floor):
            at = int(np.argmax(amplitudes * near))
            break
    peak = float(frequencies[at])
    if 0 < at < len(amplitudes) - 1:
        before, top, after = amplitudes[at - 1 : at + 2].tolist()
        if top > max(before, after):
            peak += (before - after) / (2 * (before - 2 * top + after)) * sample_rate_hz / size
    prominence = float(amplitudes[at]) / floor
    if mode == 1:
        rival = _rival(lines, heights / heights[band][at], peak, (low, high), 8 / prominence)
    return Spectrum(frequencies, amplitudes, peak, prominence, rival)


def _rival(lines: Array, heights: Array, peak_hz: float, band: tuple[float, float], noise: float) -> float | None:
    """The strongest other peak that may be the first mode. `heights` and `noise` are relative to the chosen peak.

    One at twice the frequency may be the first mode itself, above a bending mode. It counts as the second only if the
    third rings too. Below the band, only a peak whose overtone the chosen one would be is a rival.
    """

    def near(frequency_hz: float) -> Array:
        return np.where(np.abs(lines / frequency_hz - 1) < 0.04, heights, 0.0)

    low, high = band
    rivals = np.where((lines >= low) & (lines <= high), heights, 0.0)
    rivals = np.maximum(rivals, np.maximum(near(peak_hz / 2), near(peak_hz / 3)))
    own = [peak_hz]
    if near(3 * peak_hz).max() > max(0.03, noise):
        own += [2 * peak_hz, 3 * peak_hz]
    # A line belongs to a known peak unless the spectrum falls to half its height on the way there.
    for frequency in own:
        if (around := near(frequency)).any():
            top = int(around.argmax())
            valleys = np.append(np.minimum.accumulate(heights[:top][::-1])[::-1], np.minimum.accumulate(heights[top:]))
            rivals[(valleys > heights / 2) | (around > 0)] = 0.0
    at = int(rivals.argmax())
    return float(lines[at]) if rivals[at] > max(0.3, noise) else None
