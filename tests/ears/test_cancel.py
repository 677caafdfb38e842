"""Cancel mode on seven measured heads."""

from functools import cache

import numpy as np
import pytest

from heads import FREQS, SEVEN, MovingHead, head, path_of
from scores import canceller, colouration, rms, separation

ANGLES = (10, 20, 30, 110)
MODELS = ("free-field", "sphere", "typical", "measured")


def separation_on(name, angle, **settings):
    return separation(head(name).measured([angle, -angle]) @ canceller(angle, **settings)).mean()


def mean_separation(angle, names=SEVEN, **settings):
    mean = np.mean([separation_on(name, angle, **settings) for name in names])
    print(f"{mean:.2f} dB at {angle} degrees with {settings}")
    return mean


@cache
def moving(name):
    return MovingHead(head(name), np.arange(len(FREQS)))


def mean_separation_from(seat, **settings):
    matrix = canceller(30, **settings)
    mean = np.mean([separation(moving(name).hears([30, -30], **seat) @ matrix).mean() for name in SEVEN])
    print(f"{mean:.2f} dB from {seat} with {settings}")
    return mean


@pytest.mark.parametrize(("angle", "published"), list(zip(ANGLES, (2.7, 5.4, 7.9, 11.7), strict=True)))
def test_no_processing_scores_as_the_reference_model(angle, published):
    assert mean_separation(angle, front_amount=0, surround_amount=0) == pytest.approx(published, abs=0.1)


@pytest.mark.parametrize("angle", ANGLES)
def test_the_default_separates_by_15_db(angle):
    assert mean_separation(angle) >= 15


def test_bark_for_unrelated_channels_colours_by_half_a_decibel_at_most():
    matrix = canceller(30, center_tone=0)
    mean = np.mean([rms(colouration(head(name).measured([30, -30]), matrix)) for name in SEVEN])
    print(f"{mean:.2f} dB rms")
    assert mean <= 0.5


@pytest.mark.parametrize(("angle", "model_db"), list(zip(ANGLES, (15.1, 13.6, 12.9, 11.1), strict=True)))
def test_the_sphere_is_as_good_as_the_reference_model(angle, model_db):
    assert mean_separation(angle, head_model="sphere") >= model_db - 0.5


@pytest.mark.parametrize("angle", [10, 30])
@pytest.mark.parametrize("name", SEVEN)
def test_a_listeners_own_file_separates_by_50_db(name, angle):
    assert mean_separation(angle, [name], head_model="measured", sofa=path_of(name)) >= 50


def test_the_built_in_head_is_kemar():
    assert mean_separation(30, ["MIT_KEMAR"], head_model="measured") >= 50


@pytest.mark.parametrize("model", ["sphere", "typical"])
@pytest.mark.parametrize("right_cm", [10, -10])
def test_a_seat_off_centre_loses_2_db_at_most(model, right_cm):
    seat = {"right": right_cm / 100}
    followed = mean_separation_from(seat, head_model=model, listener_x=right_cm)
    assert followed >= mean_separation(30, head_model=model) - 2
    assert followed >= mean_separation_from(seat, head_model=model) + 6


def test_the_filters_follow_a_head_that_leans_forward_and_turns():
    followed = mean_separation_from({"forward": 0.2, "yaw": 10}, listener_y=20, listener_yaw=10)
    assert followed >= mean_separation(30) - 2


@pytest.mark.parametrize("angle", ANGLES)
@pytest.mark.parametrize("model", MODELS)
def test_live_separates_within_3_db_of_precise(model, angle):
    # The built-in head on itself is the next test's.
    others = [name for name in SEVEN if (model, name) != ("measured", "MIT_KEMAR")]
    live = mean_separation(angle, others, head_model=model, engine="live")
    assert live >= mean_separation(angle, others, head_model=model) - 3


@pytest.mark.parametrize("name", SEVEN)
def test_live_on_a_listeners_own_file_falls_short_of_precise_but_beats_typical(name):
    """A known limit: no causal filter inverts a near-ear response that is not minimum phase."""
    live = mean_separation(30, [name], head_model="measured", sofa=path_of(name), engine="live")
    assert live >= mean_separation(30, [name]) + 3
