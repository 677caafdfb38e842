"""Calibration on measured rooms and people, through a simulated recorder and the real binary."""

import re
from functools import cache
from pathlib import Path

import numpy as np
import pytest
import soundfile

from heads import DATA
from product import flags, run
from scores import boost, filters
from seats import DIRECT_MS, PEOPLE, arrivals, best_seat, person_taps, plant_of, room_taps, score

ROOMS = {"bbc-30": 30, "office-30": 30, "classroom-30": 30, "home-may": 25, "home-june": 25}


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    @cache
    def of(layout, rate):
        path = tmp_path_factory.mktemp("sweep") / "sweep.wav"
        run("sweep", path, *flags(layout=layout, rate=rate))
        return soundfile.read(path)[0]

    return of


def record(path, played, taps, rate, drift_ppm, noise_db=-40):
    """Through microphones 3 dB apart, into a 16-bit recorder that starts early and has its own clock."""
    lead, size = round(0.737 * rate), 1 << (len(played) + rate).bit_length()
    feeds = np.fft.rfft(np.pad(played, [(lead, 0), (0, 0)]).T, size)
    ears = np.fft.irfft((np.fft.rfft(taps, size) * feeds).sum(axis=1), 4 * size)
    # Cubic interpolation is exact enough at four times the rate.
    whole, part = np.divmod(4 * np.arange(1, lead + len(played)) / (1 + 1e-6 * drift_ppm), 1)
    a, b, c, d = (ears[:, whole.astype(int) + offset] for offset in (-1, 0, 1, 2))
    ears = b + part * (
        c - a / 3 - b / 2 - d / 6 + part * ((a + c) / 2 - b + part * ((d - a) / 6 + (b - c) / 2))
    )
    ears = ears.T * [0.5, 0.35] / abs(ears).max()
    ears += np.random.default_rng(1).normal(0, ears.std() * 10 ** (noise_db / 20), ears.shape)
    soundfile.write(path, ears, rate, subtype="PCM_16")


def calibrate(recording, folder, name="seat", **settings):
    """The file, and the report."""
    path = Path(folder, f"{name}.cal")
    return path, run("calibrate", recording, path, *flags(**settings))


def expected_db(report):
    return float(re.search(r"expect (\d+) dB", report)[1])


@pytest.mark.parametrize(("name", "drift_ppm"), list(zip(ROOMS, [200, -200, 80, -130, 35], strict=True)))
def test_our_sweep_through_a_room(name, drift_ppm, sweep, tmp_path):
    taps, rate = room_taps(name)
    record(tmp_path / "ears.wav", sweep("stereo", rate), taps, rate, drift_ppm)
    path, report = calibrate(tmp_path / "ears.wav", tmp_path)
    plant, matrix = plant_of(taps, rate), filters(calibration=path)
    direct, early, whole = arrivals(plant @ matrix)
    live = score(plant @ filters(calibration=path, engine="live"), DIRECT_MS)
    print(f"{name}: {direct:.1f} / {early:.1f} / {whole:.1f} dB, live {live:.1f}\n{report}")
    assert direct >= 25
    assert live >= 17
    assert boost(matrix) <= 12.1
    assert expected_db(report) < direct
    assert float(re.search(r"(\d+) degrees fit", report)[1]) == pytest.approx(ROOMS[name], abs=5)


def test_a_surround_sweep_through_a_room(sweep, tmp_path):
    (front, rate), (rear, _) = room_taps("bbc-30"), room_taps("bbc-110")
    played = sweep("5.1", rate)[:, [0, 1, 4, 5]]
    record(tmp_path / "ears.wav", played, np.concatenate([front, rear], axis=1), rate, 150)
    path, report = calibrate(tmp_path / "ears.wav", tmp_path)
    matrix = filters(6, calibration=path)
    for taps, pair in (front, slice(0, 2)), (rear, slice(4, 6)):
        ears = plant_of(taps, rate) @ matrix[:, pair, pair]
        direct, early, whole = arrivals(ears)
        print(f"channels {pair.start} and up: {direct:.1f} / {early:.1f} / {whole:.1f} dB")
        assert direct >= 25, report


@pytest.mark.parametrize(("day", "other"), [("may", "june"), ("june", "may")])
def test_a_real_recording_serves_on_another_day(day, other, tmp_path):
    recording, played = (DATA / "rooms" / f"home-{day}-{kind}.wav" for kind in ("recording", "sweep"))
    path, report = calibrate(recording, tmp_path, sweep=played, speaker_angle=25)
    ears = best_seat(plant_of(*room_taps(f"home-{other}")), filters(calibration=path), DIRECT_MS)
    direct, early, whole = arrivals(ears)
    print(f"{day} on {other}: {direct:.1f} / {early:.1f} / {whole:.1f} dB\n{report}")
    assert "centred seat" in report
    assert direct >= 14.5
    assert early >= 7.3
    assert expected_db(report) == pytest.approx(direct, abs=2)


def test_people_who_turn_by_ten_degrees(sweep, tmp_path, pytestconfig):
    """With -vv it takes everyone, which lasts some minutes."""
    scores = []
    for person in PEOPLE[:: 1 if pytestconfig.get_verbosity() > 1 else 20]:
        taps, rate = person_taps(person, [30, -30])
        record(tmp_path / "ears.wav", sweep("stereo", rate), taps, rate, 100)
        path, report = calibrate(tmp_path / "ears.wav", tmp_path, person.stem)
        assert "polarity" not in report, person.name
        turned = plant_of(*person_taps(person, [20, -40]))
        matrices = (
            filters(calibration=path, listener_yaw=10),
            filters(calibration=path),
            filters(listener_yaw=10),
        )
        scores.append([score(best_seat(turned, matrix)) for matrix in matrices])
    followed, left_behind, typical = np.mean(scores, axis=0)
    print(
        f"{len(scores)} people: {followed:.1f} dB; {left_behind:.1f} unfollowed; {typical:.1f} uncalibrated"
    )
    assert followed >= 19
    assert followed >= max(left_behind, typical) + 1
