"""The Windows command line under Wine, against this system's. UNCROSS_WINDOWS names uncross.exe."""

import os
import subprocess
from pathlib import Path

import pytest
import soundfile

from product import RATE, ROOT, difference_db, flags, noise, render

WINE = ROOT / "tests/windows/wine.sh"


@pytest.mark.parametrize(
    "settings",
    [
        {"automate": "speaker-angle=0:10,1:45"},
        {"mode": "virtual", "engine": "live"},
        {"mode": "array", "speakers": "0,72,144,-144,-72"},
    ],
)
def test_a_5_1_render_equals_this_systems(tmp_path, settings):
    binary, mix = Path(os.environ["UNCROSS_WINDOWS"]).resolve(), noise(6)
    soundfile.write(tmp_path / "Größe 5.1.wav", mix, RATE, subtype="FLOAT")
    command = [WINE, binary, "render", "Größe 5.1.wav", "out.wav", *flags(**settings)]
    subprocess.run(command, cwd=tmp_path, check=True, timeout=300)
    # The two systems' sines and logarithms may differ in the last bit.
    assert difference_db(soundfile.read(tmp_path / "out.wav")[0], render(mix, **settings)) < -110
