"""The VST3 in Ardour, against the command line."""

import numpy as np

from ardour_bounce import bounce
from product import BUNDLE, RATE, difference_db, noise, render


def test_a_5_1_bounce_equals_the_command_line():
    mix = noise(6)
    expected = render(mix)
    assert difference_db(expected, mix) > -20
    np.testing.assert_array_equal(bounce(BUNDLE, "Uncross 5.1", mix, RATE), expected)


def test_a_bounce_follows_an_automated_speaker_angle():
    mix, angles = noise(6, seconds=3), [(0, 10), (0.8, 10), (2.3, 45)]
    points = [(seconds, (angle - 3) / (80 - 3)) for seconds, angle in angles]
    bounced = bounce(BUNDLE, "Uncross 5.1", mix, RATE, "Speaker Angle", points)
    swept = render(
        mix, automate="speaker-angle=" + ",".join(f"{seconds}:{angle}" for seconds, angle in angles)
    )
    before, during, after = (
        slice(round(a * RATE), round(b * RATE)) for a, b in ((0, 0.7), (0.9, 2.2), (2.5, 3.2))
    )

    np.testing.assert_array_equal(bounced[before], render(mix, speaker_angle=10)[before])
    np.testing.assert_array_equal(bounced[after], render(mix, speaker_angle=45)[after])
    # Ardour sends a ramp as steps, so on the way the two agree only closely.
    miss = difference_db(bounced[during, :2], swept[during, :2])
    print(f"{miss:.1f} dB during the sweep")
    assert miss < -30
    assert difference_db(render(mix, speaker_angle=27.5)[during, :2], swept[during, :2]) > miss + 15
