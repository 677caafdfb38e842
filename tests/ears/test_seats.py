"""What `uncross analyze` says of real people and real rooms, against the independent scores."""

import json

import numpy as np
import pytest

from heads import DATA
from product import flags, run
from scores import canceller
from seats import (
    DIRECT_MS,
    PEOPLE,
    arrivals,
    best_seat,
    people_at_30_degrees,
    person_taps,
    plant_of,
    room_taps,
    score,
)


def test_the_shipped_fit_gives_people_what_analyze_expects():
    """These people are in the fit, which flatters it by 0.2 dB. `lab` has the test that leaves them out."""
    scores = [score(plant @ canceller(30)) for plant in people_at_30_degrees()]
    as_they_sat = [score(plant_of(*person_taps(path, [30, -30])) @ canceller(30)) for path in PEOPLE]
    print(f"{np.mean(scores):.1f} dB on the centre line, and {np.mean(as_they_sat):.1f} as they sat")
    expected = json.loads(run("analyze", "--json"))["expected"]
    assert expected["separation_db"] == pytest.approx(np.mean(scores), abs=0.4)
    assert expected["spread_db"] == pytest.approx(np.percentile(scores, [10, 90]), abs=0.7)


@pytest.mark.parametrize(
    ("name", "angle"), [("bbc-30", 30), ("office-30", 30), ("home-may", 25), ("bbc-110", 110)]
)
def test_a_room(name, angle):
    plant, matrix = plant_of(*room_taps(name)), canceller(angle)
    pair = flags(speaker_angle=angle) if angle < 80 else flags(layout="5.1", room_pair="surround")
    room = json.loads(run("analyze", "--json", "--room", DATA / f"rooms/{name}.wav", *pair))["room"]
    heard = {"plain": plant, "processed": plant @ matrix, "best_seat": best_seat(plant, matrix, DIRECT_MS)}
    for key, ears in heard.items():
        found = [room[key][part] for part in ("direct_db", "early_db", "whole_db")]
        assert found == pytest.approx(arrivals(ears), abs=0.15)
