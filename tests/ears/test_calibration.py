"""Calibration on measured rooms and people, through a simulated recorder and the real binary."""

import re
from functools import cache
from pathlib import Path

import h5py
import numpy as np
import pytest
import soundfile

from heads import FREQS, STEP_HZ, path_of, spectrum
from product import RATE, flags, run
from scores import boost, filters, separation

DATA = path_of("KU100").parents[1]
ROOMS = {"bbc-30": 30, "office-30": 30, "classroom-30": 30, "home-may": 25, "home-june": 25}
DIRECT_MS, EARLY_MS = 4, 20
SEATS_S = np.arange(-200, 201, 10) * 1e-6  # about 7 cm to either side


@pytest.fixture(scope="module")
def sweep(tmp_path_factory):
    @cache
    def of(layout, rate):
        path = tmp_path_factory.mktemp("sweep") / "sweep.wav"
        run("sweep", path, *flags(layout=layout, rate=rate))
        return soundfile.read(path)[0]

    return of


def room_taps(name):
    """(ear, speaker, tap), and the rate."""
    taps, rate = soundfile.read(DATA / "rooms" / f"{name}.wav")
    return taps.T.reshape(2, 2, -1).transpose(1, 0, 2), rate


def person_taps(path, azimuths):
    with h5py.File(path) as sofa:
        assert not sofa["Data.Delay"][:].any()
        off = abs((sofa["SourcePosition"][:, 0] - np.array(azimuths)[:, None] + 180) % 360 - 180)
        assert off.min(axis=1).max() < 0.1
        return sofa["Data.IR"][:][off.argmin(axis=1)].transpose(1, 0, 2), int(sofa["Data.SamplingRate"][0])


def record(path, played, taps, rate, drift_ppm, noise_db=-40):
    """Through microphones 3 dB apart, into a 16-bit recorder that starts early and has its own clock."""
    lead, size = round(0.737 * rate), 1 << (len(played) + rate).bit_length()
    feeds = np.fft.rfft(np.pad(played, [(lead, 0), (0, 0)]).T, size)
    ears = np.fft.irfft((np.fft.rfft(taps, size) * feeds).sum(axis=1), 4 * size)
    # Cubic interpolation is exact enough at four times the rate.
    whole, part = np.divmod(4 * np.arange(1, lead + len(played)) / (1 + 1e-6 * drift_ppm), 1)
    a, b, c, d = (ears[:, whole.astype(int) + offset] for offset in (-1, 0, 1, 2))
    ears = b + part * (c - a / 3 - b / 2 - d / 6 + part * ((a + c) / 2 - b + part * ((d - a) / 6 + (b - c) / 2)))
    ears = ears.T * [0.5, 0.35] / abs(ears).max()
    ears += np.random.default_rng(1).normal(0, ears.std() * 10 ** (noise_db / 20), ears.shape)
    soundfile.write(path, ears, rate, subtype="PCM_16")


def calibrate(recording, folder, name="seat", **settings):
    """The file, and the report."""
    path = Path(folder, f"{name}.cal")
    return path, run("calibrate", recording, path, *flags(**settings))


def plant_of(taps, rate):
    """With time zero at the first arrival."""
    envelope = abs(taps).max(axis=(0, 1))
    paths = spectrum(taps[..., : rate // 5], rate)
    paths = np.pad(paths, [(0, len(FREQS) - len(paths)), (0, 0), (0, 0)])
    return paths * np.exp(2j * np.pi * FREQS * np.argmax(envelope > 0.25 * envelope.max()) / rate)[:, None, None]


def within(ears, ms):
    """What arrives until then, with all that comes before time zero."""
    size = RATE // STEP_HZ
    times_ms = ((np.arange(size) + size // 8) % size - size // 8) * 1000 / RATE
    window = np.clip((ms - times_ms) / (0.3 * ms), 0, 1)[:, None, None]
    return np.fft.rfft(np.fft.irfft(ears, size, axis=0) * window, axis=0)[: len(FREQS)]


def score(ears, ms=None):
    return float(separation(ears if ms is None else within(ears, ms)).mean())


def best_seat(plant, matrix, ms=None):
    left, right = (plant[:, :, [speaker]] * matrix[:, [speaker]] for speaker in (0, 1))
    seats = (left * np.exp(-2j * np.pi * FREQS * later_s)[:, None, None] + right for later_s in SEATS_S)
    return max(seats, key=lambda ears: score(ears, ms))


def expected_db(report):
    return float(re.search(r"expect (\d+) dB", report)[1])


@pytest.mark.parametrize(("name", "drift_ppm"), list(zip(ROOMS, [200, -200, 80, -130, 35], strict=True)))
def test_our_sweep_through_a_room(name, drift_ppm, sweep, tmp_path):
    taps, rate = room_taps(name)
    record(tmp_path / "ears.wav", sweep("stereo", rate), taps, rate, drift_ppm)
    path, report = calibrate(tmp_path / "ears.wav", tmp_path)
    plant, matrix = plant_of(taps, rate), filters(calibration=path)
    direct, early, whole = (score(plant @ matrix, ms) for ms in (DIRECT_MS, EARLY_MS, None))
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
        direct, early, whole = (score(ears, ms) for ms in (DIRECT_MS, EARLY_MS, None))
        print(f"channels {pair.start} and up: {direct:.1f} / {early:.1f} / {whole:.1f} dB")
        assert direct >= 25, report


@pytest.mark.parametrize(("day", "other"), [("may", "june"), ("june", "may")])
def test_a_real_recording_serves_on_another_day(day, other, tmp_path):
    recording, played = (DATA / "rooms" / f"home-{day}-{kind}.wav" for kind in ("recording", "sweep"))
    path, report = calibrate(recording, tmp_path, sweep=played, speaker_angle=25)
    ears = best_seat(plant_of(*room_taps(f"home-{other}")), filters(calibration=path), DIRECT_MS)
    direct, early, whole = (score(ears, ms) for ms in (DIRECT_MS, EARLY_MS, None))
    print(f"{day} on {other}: {direct:.1f} / {early:.1f} / {whole:.1f} dB\n{report}")
    assert "centred seat" in report
    assert direct >= 14.5
    assert early >= 7.3
    assert expected_db(report) == pytest.approx(direct, abs=2)


def test_people_who_turn_by_ten_degrees(sweep, tmp_path, pytestconfig):
    people = sorted((DATA / "people").glob("*.sofa"))
    scores = []
    for person in people[:: 1 if pytestconfig.get_verbosity() > 1 else 14]:
        taps, rate = person_taps(person, [30, -30])
        record(tmp_path / "ears.wav", sweep("stereo", rate), taps, rate, 100)
        path, report = calibrate(tmp_path / "ears.wav", tmp_path, person.stem)
        assert "polarity" not in report, person.name
        turned = plant_of(*person_taps(person, [20, -40]))
        matrices = filters(calibration=path, listener_yaw=10), filters(listener_yaw=10)
        scores.append([score(best_seat(turned, matrix)) for matrix in matrices])
    calibrated, typical = np.mean(scores, axis=0)
    print(f"{len(scores)} people: {calibrated:.1f} dB, and {typical:.1f} with the typical head")
    assert calibrated >= 19
