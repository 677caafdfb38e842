"""Public heads, read with h5py and with no code in common with the product.

Spectra have the shape (frequency, receiver, source). Azimuth is in degrees, positive to the left.
"""

import os
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import h5py
import numpy as np

DATA = Path(os.environ["UNCROSS_TEST_DATA"]).resolve()
SPEED_OF_SOUND = 343.0
STEP_HZ = 4
FREQS = np.arange(0.0, 20000.0, STEP_HZ)
SEVEN = ("ARI_nh2", "ARI_nh4", "ARI_nh821", "FABIAN", "HUTUBS_pp91", "KU100", "MIT_KEMAR")


def path_of(name: str) -> Path:
    folder = "heads" if name in SEVEN else "near-field"
    return DATA / folder / f"{name}.sofa"


def spectrum(taps: np.ndarray, rate: float) -> np.ndarray:
    """Transforms the last axis onto FREQS, and puts frequency first."""
    return np.moveaxis(np.fft.rfft(taps, round(rate / STEP_HZ))[..., : len(FREQS)], -1, 0)


class Head:
    """The horizontal circle of a SOFA file."""

    def __init__(self, name: str) -> None:
        with h5py.File(path_of(name)) as sofa:
            if b"spherical" not in bytes(sofa["SourcePosition"].attrs["Type"]) or sofa["Data.Delay"][:].any():
                raise ValueError(f"{name}: cartesian positions and Data.Delay are not handled here")
            positions = sofa["SourcePosition"][:]
            level = np.flatnonzero(abs(positions[:, 1]) < 0.5)
            level = level[np.argsort(positions[level, 0] % 360)]
            self.azimuths = positions[level, 0] % 360
            self.distance = float(positions[level[0], 2])
            self.rate = float(sofa["Data.SamplingRate"][0])
            self.taps = sofa["Data.IR"][:][level]
        self.name = name

    def measured(self, azimuths: Sequence[float]) -> np.ndarray:
        """Responses as they were measured, never interpolated."""
        off = abs((self.azimuths - np.array(azimuths)[:, None] + 180) % 360 - 180)
        if off.min(axis=1).max() > 0.1:
            raise ValueError(f"{self.name} was not measured at all of {azimuths}")
        return spectrum(self.taps[off.argmin(axis=1)].transpose(1, 0, 2), self.rate)


class MovingHead:
    """A head anywhere in the room, at a choice of FREQS. Distance only delays and weakens."""

    def __init__(self, head: Head, bins: np.ndarray) -> None:
        self.freqs = FREQS[bins]
        self.azimuths = np.append(head.azimuths, head.azimuths[0] + 360)
        taps = np.concatenate([head.taps, head.taps[:1]])
        spectra = spectrum(taps.transpose(1, 0, 2), head.rate)
        # The delay from each direction to the next, from the peak of their correlation.
        size = 32 * 2048
        own = np.fft.rfft(taps, 2048)
        peaks = np.fft.irfft(own[1:] * own[:-1].conj(), size).argmax(axis=-1)
        self.lags = ((peaks + size // 2) % size - size // 2).T / 32 / head.rate
        self.spectra = spectra[bins]

    def towards(self, azimuths: np.ndarray) -> np.ndarray:
        """Interpolates between the two nearest directions with their onsets aligned."""
        turned = (azimuths - self.azimuths[0]) % 360 + self.azimuths[0]
        before = np.searchsorted(self.azimuths, turned, "right").clip(1, len(self.azimuths) - 1) - 1
        share = (turned - self.azimuths[before]) / np.diff(self.azimuths)[before]
        phase = -2j * np.pi * self.freqs[:, None, None] * self.lags[:, before]
        first, second = self.spectra[:, :, before], self.spectra[:, :, before + 1]
        return ((1 - share) * first + share * second * np.exp(-phase)) * np.exp(share * phase)

    def hears(
        self,
        azimuths: Sequence[float],
        right: float = 0,
        forward: float = 0,
        yaw: float = 0,
        radius: float = 1.7,
    ) -> np.ndarray:
        """Speakers on a circle, from a seat in metres. From the centre they have no delay and no loss."""
        seen = radius * np.exp(1j * np.radians(azimuths)) - complex(forward, -right)
        flight = np.exp(-2j * np.pi * self.freqs[:, None, None] * (abs(seen) - radius) / SPEED_OF_SOUND)
        return self.towards(np.angle(seen, deg=True) - yaw) * flight * radius / abs(seen)


@cache
def head(name: str) -> Head:
    return Head(name)
