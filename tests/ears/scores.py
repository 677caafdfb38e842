"""The product's filters, taken from a render of impulses, and the measures of what they deliver."""

from functools import cache

import numpy as np

from heads import FREQS, spectrum
from product import RATE, render

BARK_EDGES = np.array(
    [20, 100, 200, 300, 400, 510, 630, 770, 920, 1080, 1270, 1480, 1720, 2000,
     2320, 2700, 3150, 3700, 4400, 5300, 6400, 7700, 9500, 12000, 15500], float
)  # fmt: skip
IMPULSE = 1 / 64  # leaves room for any boost


def third_octave_edges(first_hz: float, last_hz: float) -> np.ndarray:
    first, last = (round(3 * np.log2(hz / 1000)) for hz in (first_hz, last_hz))
    return 1000 * 2 ** ((np.arange(first, last + 2) - 0.5) / 3)


SCORED_EDGES = third_octave_edges(500, 6300)


@cache
def filters(channels: int = 2, rate: int = RATE, **settings: object) -> np.ndarray:
    """(frequency, output, input), with a plain wire reading as the identity."""
    slot, lead = rate // 4, rate // 20
    signal = np.zeros((slot * channels, channels))
    for channel in range(channels):
        signal[channel * slot + lead, channel] = IMPULSE
    taps = render(signal, rate, **settings).reshape(channels, slot, -1).transpose(2, 0, 1)
    return spectrum(np.roll(taps / IMPULSE, -lead, axis=-1), rate)


def canceller(angle: float, **settings: object) -> np.ndarray:
    """The 2x2 filters for speakers at an angle: the front pair of stereo, or the surrounds of 5.1."""
    if angle <= 80:
        return filters(2, RATE, speaker_angle=angle, **settings)
    return filters(6, RATE, surround_angle=angle, **settings)[:, 4:, 4:]


def band_db(values: np.ndarray, edges: np.ndarray = SCORED_EDGES) -> np.ndarray:
    """The mean power in each band, summed over all other axes."""
    power = (abs(values) ** 2).reshape(len(FREQS), -1).sum(axis=1)
    starts = np.searchsorted(FREQS, edges)
    return 10 * np.log10(np.maximum(np.add.reduceat(power, starts)[:-1] / np.diff(starts), 1e-30))


def separation(ears: np.ndarray) -> np.ndarray:
    """Each input's level at its own ear over its level at the other, by third octave."""
    return band_db(ears[:, [0, 1], [0, 1]]) - band_db(ears[:, [1, 0], [0, 1]])


def colouration(plant: np.ndarray, matrix: np.ndarray) -> np.ndarray:
    """The level at both ears together against plain playback, by Bark band."""
    return band_db(plant @ matrix, BARK_EDGES) - band_db(plant, BARK_EDGES)


def boost(matrix: np.ndarray) -> float:
    """The largest gain that any input signal can meet."""
    return float(20 * np.log10(np.linalg.norm(matrix, 2, axis=(1, 2)).max()))


def rms(values: np.ndarray) -> float:
    return float(np.sqrt(np.mean(values**2)))


def level_difference(ears: np.ndarray, edges: np.ndarray = SCORED_EDGES) -> np.ndarray:
    """Left over right, for one source of the shape (frequency, ear)."""
    return band_db(ears[:, 0], edges) - band_db(ears[:, 1], edges)


def best_delay(cross: np.ndarray, low_hz: float, high_hz: float, reach_s: float) -> float:
    """Where the correlation with this cross spectrum peaks, to about a microsecond."""
    size = 1 << 18
    correlation = np.fft.irfft(np.where((low_hz <= FREQS) & (high_hz >= FREQS), cross, 0), size)
    lags = np.fft.fftfreq(size, FREQS[1])
    return float(lags[np.where(abs(lags) <= reach_s, correlation, -np.inf).argmax()])


def time_difference_us(ears: np.ndarray) -> float:
    """How much earlier the left ear is, below 1.5 kHz."""
    return 1e6 * best_delay(ears[:, 1] * ears[:, 0].conj(), 200, 1500, 0.001)


def matched_error(ears: np.ndarray, real: np.ndarray) -> np.ndarray:
    """One source's error by third octave, after one level and one delay for both ears and all bands."""
    gain = 10 ** (np.mean(band_db(real) - band_db(ears)) / 20)
    weights = 1 / ((abs(real) ** 2).sum(axis=1) * FREQS + 1e-30)
    late = best_delay((ears * real.conj()).sum(axis=1) * weights, SCORED_EDGES[0], SCORED_EDGES[-1], 0.02)
    return band_db(gain * ears * np.exp(2j * np.pi * FREQS * late)[:, None] - real) - band_db(real)
