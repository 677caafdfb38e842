"""What `uncross analyze` says of real people and real rooms, against the independent scores."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
import soundfile

from heads import FREQS, Head, spectrum
from product import flags, run
from scores import canceller, separation

DATA = Path(os.environ["UNCROSS_TEST_DATA"])
RATE, LENGTH = 48000, 12000  # the transform that has the bins of FREQS


def left_later(plant, seconds):
    return plant * np.exp(-2j * np.pi * np.outer(FREQS, [seconds, 0]))[:, None, :]


def centred(plant):
    """For a seat on the centre line, where mirrored paths arrive together."""
    band, lags = slice(100, 1000, 4), np.arange(-300, 301, 2) * 1e-6
    phases = np.exp(1j * np.angle(plant[band, :, 0] * plant[band, ::-1, 1].conj())).sum(axis=1)
    agreement = (np.exp(2j * np.pi * np.outer(lags, FREQS[band])) @ phases).real
    return left_later(plant, -lags[agreement.argmax()])


def test_the_shipped_fit_gives_people_what_analyze_expects():
    """These people are in the fit, which flatters it by 0.2 dB. `lab` has the test that leaves them out."""
    people = [Head(file.stem) for file in sorted(DATA.glob("people/*.sofa"))]
    scores = [separation(centred(person.measured([30, -30])) @ canceller(30)).mean() for person in people]
    expected = json.loads(run("analyze", "--json"))["expected"]
    assert expected["separation_db"] == pytest.approx(np.mean(scores), abs=0.4)
    assert expected["spread_db"] == pytest.approx(np.percentile(scores, [10, 90]), abs=0.7)


def within(ears, milliseconds):
    times = (np.arange(LENGTH) + LENGTH // 10) % LENGTH * 1000 / RATE - 25
    window = np.clip((1 - times / milliseconds) / 0.3, 0, 1)[:, None, None]
    return separation(np.fft.rfft(np.fft.irfft(ears, LENGTH, axis=0) * window, axis=0)[: len(FREQS)]).mean()


@pytest.mark.parametrize(("name", "angle"), [("bbc-30", 30), ("office-30", 30), ("home-may", 25), ("bbc-110", 110)])
def test_a_room(name, angle):
    taps, rate = soundfile.read(DATA / f"rooms/{name}.wav")
    onset = np.argmax(abs(taps).max(axis=1) > abs(taps).max() / 4)
    # The first 0.2 s hold all but a trace of these rooms' sound.
    plant = spectrum(taps[: rate // 5].T.reshape(2, 2, -1).transpose(1, 0, 2), rate)
    plant = np.pad(plant, [(0, len(FREQS) - len(plant)), (0, 0), (0, 0)])
    plant *= np.exp(2j * np.pi * FREQS * onset / rate)[:, None, None]
    seats = [left_later(plant, lag * 1e-5) @ canceller(angle) for lag in range(-20, 21)]
    best = max(seats, key=lambda ears: within(ears, 4))
    pair = flags(speaker_angle=angle) if angle < 80 else flags(layout="5.1", room_pair="surround")
    room = json.loads(run("analyze", "--json", "--room", DATA / f"rooms/{name}.wav", *pair))["room"]
    for key, ears in ("plain", plant), ("processed", seats[20]), ("best_seat", best):
        found = [room[key][part] for part in ("direct_db", "early_db", "whole_db")]
        assert found == pytest.approx([within(ears, 4), within(ears, 20), separation(ears).mean()], abs=0.15)
