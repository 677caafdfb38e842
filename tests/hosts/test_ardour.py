"""The VST3 in Ardour, against the command line."""

import numpy as np

from ardour_bounce import bounce
from product import BUNDLE, RATE, difference_db, noise, render

ARDOUR_BLOCK = 1024
LATENCY = 768


def test_a_5_1_bounce_equals_the_command_line():
    mix = noise(6)
    expected = render(mix)
    assert difference_db(expected, mix) > -20
    np.testing.assert_array_equal(bounce(BUNDLE, "Uncross 5.1", mix, RATE), expected)


def test_a_7_1_4_bounce_equals_the_command_line():
    mix = noise(12)
    expected = render(mix, layout="7.1.4")
    assert difference_db(expected, mix) > -20
    np.testing.assert_array_equal(bounce(BUNDLE, "Uncross 7.1.4", mix, RATE), expected)


def test_the_heights_of_a_7_1_4_bounce_reach_headphones():
    mix = noise(12)
    mix[:, :8] = 0
    expected = render(mix, layout="7.1.4", mode="headphones")
    assert np.sum(expected**2) > 0.1 * np.sum(mix**2)
    bounced = bounce(BUNDLE, "Uncross 7.1.4", mix, RATE, "Mode", [(0, 2 / 3), (2, 2 / 3)])
    np.testing.assert_array_equal(bounced[:, :2], expected)
    assert not bounced[:, 2:].any()


def test_a_bounce_follows_an_automated_speaker_angle():
    mix, angles = noise(6, seconds=3), [(0, 10), (0.8, 10), (2.3, 45)]
    points = [(seconds, (angle - 3) / (80 - 3)) for seconds, angle in angles]
    bounced = bounce(BUNDLE, "Uncross 5.1", mix, RATE, "Speaker Angle", points)
    before, after = slice(round(0.7 * RATE)), slice(round(2.5 * RATE), None)
    np.testing.assert_array_equal(bounced[before], render(mix, speaker_angle=10)[before])
    np.testing.assert_array_equal(bounced[after], render(mix, speaker_angle=45)[after])
    during = slice(round(0.9 * RATE), round(2.2 * RATE))
    assert difference_db(render(mix, speaker_angle=27.5)[during, :2], bounced[during, :2]) > -15

    # Ardour holds one value for each block. It sends the audio, but not the values, early by the latency.
    starts = np.arange(LATENCY, len(mix), ARDOUR_BLOCK)
    held = np.interp((starts - LATENCY) / RATE, *zip(*angles, strict=True))
    stairs = (
        f"{max(edge - 0.5, 0) / RATE}:{angle}"
        for start, angle in zip(starts, held, strict=True)
        for edge in (start, start + ARDOUR_BLOCK)
    )
    np.testing.assert_array_equal(bounced, render(mix, automate="speaker-angle=" + ",".join(stairs)))
