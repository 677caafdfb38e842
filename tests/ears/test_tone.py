"""What `center_tone` does to the tone that people hear, on both engines."""

import numpy as np
import pytest

from scores import BARK_EDGES, band_db, canceller, rms, separation
from seats import people_at_30_degrees as people

pytestmark = pytest.mark.parametrize("engine", ["precise", "live"])


def changes(matrix, correlation):
    """(person, Bark band): the level at both ears against plain playback, for inputs that are this alike."""
    mid, side = np.sqrt([1 + correlation, 1 - correlation])
    inputs = np.array([[mid, side], [mid, -side]])
    feeds = matrix @ inputs

    def level(paths, feeds):
        return band_db(paths[:, :, :1] * feeds[..., :1, :] + paths[:, :, 1:] * feeds[..., 1:, :], BARK_EDGES)

    return np.array([level(paths, feeds) - level(paths, inputs) for paths in people()])


def mean_rms(matrix, correlation):
    mean = np.mean([rms(person) for person in changes(matrix, correlation)])
    print(f"{mean:.2f} dB rms at a correlation of {correlation}")
    return mean


def test_the_default_keeps_the_tone_of_music(engine):
    assert mean_rms(canceller(30, engine=engine), 0.5) <= 0.55


def test_the_default_changes_a_centred_source_by_4_2_db_at_most(engine):
    worst = abs(changes(canceller(30, engine=engine), 1)).max(axis=1)
    print(f"the worst band: {worst.mean():.2f} dB on average, {worst.max():.2f} dB at most")
    assert worst.max() <= 4.2


@pytest.mark.parametrize("percent", [0, 100])
def test_each_end_keeps_the_tone_that_it_is_for(engine, percent):
    assert mean_rms(canceller(30, engine=engine, center_tone=percent), percent / 100) <= 0.5


def test_separation_does_not_move(engine):
    matrices = [canceller(30, engine=engine, center_tone=percent) for percent in (0, 50, 100)]
    means = [np.mean([separation(paths @ matrix).mean() for paths in people()[::8]]) for matrix in matrices]
    print(f"dB: {np.round(means, 2)}")
    assert np.ptp(means) <= 0.1
