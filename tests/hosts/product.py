"""The built binary and bundle, run as a user runs them.

UNCROSS and UNCROSS_VST3 name them; by default they are the release builds under target/.
"""

import os
import subprocess
import tempfile
from pathlib import Path

import numpy as np
import soundfile

ROOT = Path(__file__).resolve().parents[2]
BINARY = Path(os.environ.get("UNCROSS", ROOT / "target/release/uncross")).resolve()
BUNDLE = Path(os.environ.get("UNCROSS_VST3", ROOT / "target/bundled/Uncross.vst3")).resolve()
RATE = 48000


def flags(**settings: object) -> list[str]:
    """speaker_angle=20 becomes --speaker-angle=20."""
    return [f"--{name.replace('_', '-')}={value}" for name, value in settings.items()]


def run(*arguments: object) -> str:
    done = subprocess.run([BINARY, *map(str, arguments)], capture_output=True, text=True, check=False)
    if done.returncode:
        raise RuntimeError(f"uncross {' '.join(map(str, arguments))}: {done.stderr}")
    return done.stdout


def render(signal: np.ndarray, rate: int = RATE, **settings: object) -> np.ndarray:
    """Runs (frames, channels) through `uncross render`."""
    with tempfile.TemporaryDirectory() as folder:
        source, result = Path(folder, "in.wav"), Path(folder, "out.wav")
        soundfile.write(source, signal, rate, subtype="FLOAT")
        run("render", source, result, *flags(**settings))
        return soundfile.read(result, always_2d=True)[0]


def noise(channels: int, seconds: float = 1.0) -> np.ndarray:
    """Different noise in each channel, between silences that hold the filters' ringing."""
    frames = round(seconds * RATE)
    burst = np.random.default_rng(channels).uniform(-0.05, 0.05, (frames, channels))
    return np.pad(burst, ((RATE // 10, RATE // 10), (0, 0))).astype(np.float32)


def difference_db(actual: np.ndarray, expected: np.ndarray) -> float:
    """The power of the difference over that of `expected`."""
    return float(10 * np.log10(np.sum((actual - expected) ** 2) / np.sum(expected**2) + 1e-30))
