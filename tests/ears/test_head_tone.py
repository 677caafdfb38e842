"""Music on headphones through imported heads, against the built-in head."""

from functools import cache

import numpy as np
import pytest
import soundfile

from heads import DATA, SEVEN, path_of
from product import render
from scores import band_db, filters

MUSIC, MUSIC_LIKE = DATA / "audio/music_Vibe_Ace.ogg", DATA / "awkward/music-like.wav"
CASES = [(MUSIC, path_of(name)) for name in SEVEN] + [(MUSIC_LIKE, DATA / "awkward/head-ear-canal.sofa")]
# The two stages of ITU-R BS.1770's weighting at 48 kHz, as numerator and denominator.
K_WEIGHTING = [
    ([1.53512486, -2.69169619, 1.19839281], [1, -1.69065929, 0.73248077]),
    ([1, -2, 1], [1, -1.99004745, 0.99007225]),
]


@cache
def loudness(music, **settings):
    signal, rate = soundfile.read(music, frames=1 << 19)
    output = render(signal, rate, **settings)
    delay = np.exp(-2j * np.pi * np.fft.rfftfreq(len(output), 1 / rate) / 48000)
    weights = np.prod([np.polyval(b[::-1], delay) / np.polyval(a[::-1], delay) for b, a in K_WEIGHTING], 0)
    return 10 * np.log10(np.sum(abs(weights[:, None] * np.fft.rfft(output, axis=0)) ** 2))


@pytest.mark.parametrize(("music", "sofa"), CASES, ids=lambda path: path.stem)
def test_music_is_within_2_lu_of_the_built_in_head(music, sofa):
    change = loudness(music, mode="headphones", sofa=sofa) - loudness(music, mode="headphones")
    print(f"{change:.1f} LU")
    assert abs(change) <= 2


@pytest.mark.parametrize("sofa", [sofa for _, sofa in CASES], ids=lambda path: path.stem)
def test_the_bass_is_within_2_db_of_the_lfe(sofa):
    matrix = filters(6, mode="headphones", sofa=sofa)
    left, lfe = (band_db(matrix[:, :, channel], np.array([30, 120])) for channel in (0, 3))
    print(f"{(left - lfe)[0]:.1f} dB")
    assert abs(left - lfe) <= 2


def test_as_measured_keeps_the_ear_canal_that_makes_music_quiet():
    kemar = {"mode": "headphones", "sofa": path_of("MIT_KEMAR")}
    change = loudness(MUSIC, head_tone="as-measured", **kemar) - loudness(MUSIC, **kemar)
    print(f"{change:.1f} LU")
    assert change <= -9
