"""Virtual sources over headphones and over two speakers, against the heads' own measurements."""

import numpy as np
import pytest

from heads import SEVEN, head, path_of
from scores import (
    band_db,
    filters,
    level_difference,
    matched_error,
    rms,
    third_octave_edges,
    time_difference_us,
)

FIVE_ONE = {0: 30, 1: -30, 2: 0, 4: 110, 5: -110}
SURROUNDS = {4: 110, 5: -110}
BUILT_IN = "built-in"


def listener_and_flags(name):
    return (head("MIT_KEMAR"), {}) if name == BUILT_IN else (head(name), {"sofa": path_of(name)})


@pytest.mark.parametrize("engine", ["precise", "live"])
@pytest.mark.parametrize("name", [BUILT_IN, *SEVEN])
def test_headphones_keep_the_heads_level_and_time_differences(name, engine):
    listener, flags = listener_and_flags(name)
    matrix = filters(6, mode="headphones", engine=engine, **flags)
    misses = []
    for channel, azimuth in FIVE_ONE.items():
        ears, real = matrix[:, :, channel], listener.measured([azimuth])[:, :, 0]
        by_band, whole = (
            np.mean(level_difference(ears, edges) - level_difference(real, edges))
            for edges in (third_octave_edges(500, 6300), np.array([200, 16000]))
        )
        misses.append([by_band, whole, time_difference_us(ears) - time_difference_us(real)])
    by_band, whole, time_us = np.abs(misses).max(axis=0)
    print(f"worst channel: {by_band:.2f} dB by band, {whole:.2f} dB broadband, {time_us:.1f} us")
    assert max(by_band, whole) <= 0.5
    assert time_us <= 20


@pytest.mark.parametrize("name", [BUILT_IN, *SEVEN])
def test_live_headphones_are_within_1_db_of_precise(name):
    _, flags = listener_and_flags(name)
    live, precise = (filters(6, mode="headphones", engine=engine, **flags) for engine in ("live", "precise"))
    edges = third_octave_edges(200, 16000)
    misses = [
        rms(
            np.array(
                [band_db(live[:, ear, at], edges) - band_db(precise[:, ear, at], edges) for ear in (0, 1)]
            )
        )
        for at in FIVE_ONE
    ]
    print(f"dB rms by channel: {np.round(misses, 2)}")
    assert max(misses) <= 1


@pytest.mark.parametrize("name", [BUILT_IN, *SEVEN])
def test_virtual_surrounds_are_within_20_db_of_real_speakers(name):
    listener, flags = listener_and_flags(name)
    ears = listener.measured([30, -30]) @ filters(6, mode="virtual", head_model="measured", **flags)
    errors = [
        matched_error(ears[:, :, channel], listener.measured([azimuth])[:, :, 0]).mean()
        for channel, azimuth in SURROUNDS.items()
    ]
    print(f"dB: {np.round(errors, 1)}")
    assert max(errors) <= -20
