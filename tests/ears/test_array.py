"""Array mode on KEMAR, at head positions that the design did not use."""

import json
from functools import cache

import numpy as np
import pytest

from heads import STEP_HZ, MovingHead, head, path_of
from product import flags, run
from scores import BARK_EDGES, band_db, boost, filters

BINS = np.round(np.geomspace(200, 4000, 60) / STEP_HZ).astype(int)
DIRECTIONS = np.radians(23 + np.arange(9) * 40)
ITU = (30, -30, 0, 110, -110)
# A stereo pair at plus and minus 90 degrees, turned in steps, visits every 15 degrees.
TURNS = range(-90, 90, 15)
SOURCES = [turn + side for turn in TURNS for side in (90, -90)]


def ring(count):
    return tuple(360 * index // count for index in range(count))


def listed(speakers):
    return ",".join(map(str, speakers))


@cache
def kemar():
    return MovingHead(head("MIT_KEMAR"), BINS)


def array(speakers, **settings):
    settings = {"mode": "array", "speakers": listed(speakers), "source_angle": 90, **settings}
    return np.concatenate([filters(source_azimuth=turn, **settings)[BINS] for turn in TURNS], axis=2)


def ambisonics(speakers, sources=SOURCES):
    order = (len(speakers) - 1) // 2
    at_speakers, at_sources = (
        np.exp(1j * np.outer(np.arange(-order, order + 1), np.radians(azimuths)))
        for azimuths in (speakers, sources)
    )
    return np.linalg.pinv(at_speakers) @ at_sources


def one_position(speakers):
    return np.linalg.pinv(kemar().hears(speakers), rcond=1e-9) @ kemar().hears(SOURCES)


def error(speakers, feeds, moved_cm, yaw=0, sources=SOURCES):
    """Error power over real power, over ears, sources and directions; the mean of dB over log frequency."""
    wrong = right = 0
    for direction in DIRECTIONS:
        seat = {"right": moved_cm / 100 * np.sin(direction), "forward": moved_cm / 100 * np.cos(direction)}
        real = kemar().hears(sources, yaw=yaw, **seat)
        wrong += (abs(kemar().hears(speakers, yaw=yaw, **seat) @ feeds - real) ** 2).sum(axis=(1, 2))
        right += (abs(real) ** 2).sum(axis=(1, 2))
    mean = np.mean(10 * np.log10(wrong / right))
    print(f"{mean:.1f} dB on {len(speakers)} speakers at {moved_cm} cm and {yaw} degrees")
    return mean


def test_the_baselines_score_as_the_reference_model():
    eight = ring(8)
    assert error(eight, ambisonics(eight), 0) == pytest.approx(-27.9, abs=0.5)
    assert error(eight, ambisonics(eight), 7) == pytest.approx(-22.4, abs=0.5)
    assert error(eight, one_position(eight), 5) == pytest.approx(-7.9, abs=0.5)


@pytest.mark.parametrize(
    ("speakers", "moved_cm", "limit"),
    [(ring(8), 0, -32), (ring(8), 3, -28), (ring(8), 7, -20), (ITU, 0, -25), (ITU, 3, -14), (ITU, 7, -8)],
)
def test_the_error_over_the_zone(speakers, moved_cm, limit):
    assert error(speakers, array(speakers), moved_cm) <= limit


@pytest.mark.parametrize("speakers", [(30, -30), (90, -90), *map(ring, (2, 4, 6, 8, 12))], ids=listed)
def test_it_beats_ambisonics_at_the_centre_and_one_position_at_5_cm(speakers):
    feeds = array(speakers)
    assert error(speakers, feeds, 0) < error(speakers, ambisonics(speakers), 0)
    assert error(speakers, feeds, 5) < error(speakers, one_position(speakers), 5)


@pytest.mark.parametrize("speakers", [ring(8), ITU], ids=listed)
@pytest.mark.parametrize("yaw", [15, -15])
def test_zone_yaw_helps_a_turned_head(speakers, yaw):
    assert error(speakers, array(speakers, zone_yaw=15), 0, yaw) < error(speakers, array(speakers), 0, yaw)


@pytest.mark.parametrize(
    ("settings", "inputs"), [({}, [0, 1, 2, 3, 4, 5]), ({"speakers": listed(ITU)}, [0, 1, 2, 4, 5])]
)
def test_speakers_at_the_virtual_positions_give_a_wire(settings, inputs):
    matrix = filters(6, mode="array", **settings)[:, :, inputs]
    wire = np.eye(len(inputs))
    worst = max(band_db((matrix - wire)[:, :, column], BARK_EDGES).max() for column in range(len(inputs)))
    print(f"{worst:.1f} dB in the worst band of the worst channel")
    assert worst <= -30


def test_surrounds_at_150_degrees_sound_as_at_110():
    speakers = (30, -30, 0, 150, -150)
    feeds = filters(6, mode="array", surround_angle=150)[BINS][:, [0, 1, 2, 4, 5], 4:]
    ours, plain = (error(speakers, way, 3, sources=(110, -110)) for way in (feeds, np.eye(5)[:, 3:]))
    assert ours <= plain - 10


@pytest.mark.parametrize("speakers", [(30, 30), (30, 30, -30), (20, 50, 80, 110)], ids=listed)
def test_hopeless_speakers_give_bounded_output(speakers):
    matrix = filters(6, mode="array", speakers=listed(speakers))[:, :, [0, 1, 2, 4, 5]]
    assert np.isfinite(matrix).all()
    assert -6 <= boost(matrix) <= 12.5


def test_analyze_reports_the_same_errors():
    speakers, settings = (30, -30, 0, 150, -150), {"mode": "array", "surround_angle": 150}
    zone = json.loads(
        run("analyze", "--json", *flags(layout="5.1", listener=path_of("MIT_KEMAR"), **settings))
    )["zone"]
    feeds = filters(6, **settings)[BINS][:, [0, 1, 2, 4, 5]][:, :, [0, 1, 2, 4, 5]]
    for name, way in (("array", feeds), ("ambisonics", ambisonics(speakers, ITU)), ("plain", np.eye(5))):
        for moved_cm in (3, 7):
            expected = error(speakers, way, moved_cm, sources=ITU)
            assert zone[name]["mean_db"][moved_cm] == pytest.approx(expected, abs=0.5)
