"""Measured people and rooms in front of a pair of speakers. Taps have the shape (ear, speaker, tap)."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

import h5py
import numpy as np
import soundfile

from heads import DATA, FREQS, STEP_HZ, spectrum
from product import RATE
from scores import separation

DIRECT_MS, EARLY_MS = 4, 20
SEATS_S = np.arange(-200, 201, 10) * 1e-6  # about 7 cm to either side
PEOPLE = sorted((DATA / "people").glob("*.sofa"))


def room_taps(name: str) -> tuple[np.ndarray, int]:
    taps, rate = soundfile.read(DATA / "rooms" / f"{name}.wav")
    return taps.T.reshape(2, 2, -1).transpose(1, 0, 2), rate


def person_taps(path: Path, azimuths: Sequence[float]) -> tuple[np.ndarray, int]:
    with h5py.File(path) as sofa:
        assert not sofa["Data.Delay"][:].any()
        off = abs((sofa["SourcePosition"][:, 0] - np.array(azimuths)[:, None] + 180) % 360 - 180)
        assert off.min(axis=1).max() < 0.1
        return sofa["Data.IR"][:][off.argmin(axis=1)].transpose(1, 0, 2), int(sofa["Data.SamplingRate"][0])


def plant_of(taps: np.ndarray, rate: int) -> np.ndarray:
    """With time zero at the first arrival. The first 0.2 s hold all but a trace of these rooms' sound."""
    envelope = abs(taps).max(axis=(0, 1))
    onset_s = np.argmax(envelope > envelope.max() / 4) / rate
    paths = spectrum(taps[..., : rate // 5], rate)
    paths = np.pad(paths, [(0, len(FREQS) - len(paths)), (0, 0), (0, 0)])
    return paths * np.exp(2j * np.pi * FREQS * onset_s)[:, None, None]


def left_later(plant: np.ndarray, seconds: float) -> np.ndarray:
    return plant * np.exp(-2j * np.pi * np.outer(FREQS, [seconds, 0]))[:, None, :]


def centred(plant: np.ndarray) -> np.ndarray:
    """For a seat on the centre line, where mirrored paths arrive together."""
    band, lags = slice(100, 1000, 4), np.arange(-300, 301, 2) * 1e-6
    phases = np.exp(1j * np.angle(plant[band, :, 0] * plant[band, ::-1, 1].conj())).sum(axis=1)
    agreement = (np.exp(2j * np.pi * np.outer(lags, FREQS[band])) @ phases).real
    return left_later(plant, -lags[agreement.argmax()])


@cache
def people_at_30_degrees() -> list[np.ndarray]:
    assert len(PEOPLE) >= 200
    return [centred(plant_of(*person_taps(path, [30, -30]))) for path in PEOPLE]


def score(ears: np.ndarray, ms: float | None = None) -> float:
    """The mean separation of what arrives until then, with all that comes before time zero."""
    if ms is not None:
        size = RATE // STEP_HZ
        times_ms = (np.arange(size) + size // 10) % size * 1000 / RATE - 25
        window = np.clip((1 - times_ms / ms) / 0.3, 0, 1)[:, None, None]
        ears = np.fft.rfft(np.fft.irfft(ears, size, axis=0) * window, axis=0)[: len(FREQS)]
    return float(separation(ears).mean())


def arrivals(ears: np.ndarray) -> list[float]:
    """Direct, early and whole."""
    return [score(ears, ms) for ms in (DIRECT_MS, EARLY_MS, None)]


def best_seat(plant: np.ndarray, matrix: np.ndarray, ms: float | None = None) -> np.ndarray:
    left, right = (plant[:, :, [speaker]] * matrix[:, [speaker]] for speaker in (0, 1))
    seats = (left * np.exp(-2j * np.pi * FREQS * later_s)[:, None, None] + right for later_s in SEATS_S)
    return max(seats, key=lambda ears: score(ears, ms))
