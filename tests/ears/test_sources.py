"""Virtual sources over headphones and over two speakers, against the heads' own measurements."""

import h5py
import numpy as np
import pytest

from heads import SEVEN, head, path_of, spectrum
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
HEIGHTS = {8: 45, 9: -45, 10: 135, 11: -135}
HORIZON_ONLY = ("FABIAN", "KU100")
BUILT_IN = "built-in"

# This file's own correlation peak for the right front speaker is a cycle off, on the wrong side of the head.
OFF_CYCLE_HEAD = "ARI_nh4"
KNOWN_MISS = pytest.mark.xfail(strict=True, raises=AssertionError, reason="a limit in docs/measurements.md")


def listener_and_flags(name):
    """With the file's own tone: an equaliser changes which frequencies dominate a broadband measure."""
    if name == BUILT_IN:
        return head("MIT_KEMAR"), {}
    return head(name), {"sofa": path_of(name), "head_tone": "as-measured"}


def worst_cue_misses(ears, real):
    """Over all sources: the level difference by band and broadband in dB, and the time difference in us."""

    def cues(source):
        broadband = level_difference(source, np.array([200, 16000]))[0]
        return np.array([level_difference(source).mean(), broadband, time_difference_us(source)])

    misses = np.abs([cues(ears[:, :, at]) - cues(real[:, :, at]) for at in range(real.shape[2])]).max(axis=0)
    print("worst channel: {:.2f} dB by band, {:.2f} dB broadband, {:.1f} us".format(*misses))
    return misses


def imported_cue_misses(name, engine):
    listener, flags = listener_and_flags(name)
    ears = filters(6, mode="headphones", engine=engine, **flags)[:, :, list(FIVE_ONE)]
    return worst_cue_misses(ears, listener.measured(list(FIVE_ONE.values())))


@pytest.mark.parametrize("engine", ["precise", "live"])
@pytest.mark.parametrize("name", SEVEN)
def test_headphones_keep_an_imported_heads_level_differences(name, engine):
    by_band, broadband, _ = imported_cue_misses(name, engine)
    assert max(by_band, broadband) <= 0.5


@pytest.mark.parametrize("engine", ["precise", "live"])
@pytest.mark.parametrize("name", SEVEN)
def test_headphones_keep_an_imported_heads_time_differences(name, engine, request):
    if engine == "live" and name == OFF_CYCLE_HEAD:
        request.applymarker(KNOWN_MISS)
    _, _, time_us = imported_cue_misses(name, engine)
    assert time_us <= 20


@pytest.mark.parametrize("engine", ["precise", "live"])
def test_headphones_keep_kemars_differences_once_the_built_in_equaliser_is_undone(engine):
    """The equaliser is common to both ears, but it changes which frequencies dominate a broadband measure."""
    ears = filters(6, mode="headphones", engine=engine)[:, :, list(FIVE_ONE)]
    real = head("MIT_KEMAR").measured(list(FIVE_ONE.values()))
    by_band, _, _ = worst_cue_misses(ears, real)
    assert by_band <= 0.5
    equaliser = np.linalg.norm(ears, axis=(1, 2)) / np.linalg.norm(real, axis=(1, 2))
    assert all(worst_cue_misses(ears / equaliser[:, None, None], real) <= (0.5, 0.5, 20))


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


def measured_near(name, azimuth, elevation):
    """The nearest direction that the file holds, and its responses as (frequency, ear)."""
    with h5py.File(path_of(name)) as sofa:
        positions = sofa["SourcePosition"][:]
        turns = (positions[:, 0] - azimuth + 180) % 360 - 180
        nearest = np.hypot(turns, positions[:, 1] - elevation).argmin()
        responses = spectrum(sofa["Data.IR"][nearest], float(sofa["Data.SamplingRate"][0]))
    return turns[nearest], positions[nearest, 1], responses


# Each case imports its head four times, which is slow on the live engine.
@pytest.mark.parametrize(
    ("name", "engine"),
    [*((name, "precise") for name in SEVEN if name not in HORIZON_ONLY), ("HUTUBS_pp91", "live")],
)
def test_each_height_has_the_level_difference_of_its_direction(name, engine):
    misses = []
    for channel, azimuth in HEIGHTS.items():
        turn, elevation, real = measured_near(name, azimuth, 35)
        place = {"source_azimuth": round(turn, 1), "height_elevation": round(elevation, 1)}
        ears = filters(12, layout="7.1.4", mode="headphones", engine=engine, sofa=path_of(name), **place)
        misses.append(np.mean(level_difference(ears[:, :, channel]) - level_difference(real)))
    print(f"dB by channel: {np.round(misses, 2)}")
    assert max(np.abs(misses)) <= 1
