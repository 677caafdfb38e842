"""`uncross analyze` against the independent scores."""

import json

import numpy as np
import pytest

from heads import FREQS, SEVEN, MovingHead, head, path_of
from product import flags, run
from scores import (
    BARK_EDGES,
    band_db,
    boost,
    canceller,
    colouration,
    filters,
    level_difference,
    matched_error,
    rms,
    separation,
    time_difference_us,
)


def analyze(name, **settings):
    # At the distance of its measurements, a head is heard just as it was measured.
    distance = head(name).distance
    settings = {"speaker_radius": distance, "surround_radius": distance, **settings}
    return json.loads(run("analyze", "--json", *flags(listener=path_of(name), **settings))), settings


def scored(curve):
    return [db for hz, db in zip(curve["hz"], curve["db"], strict=True) if 445 < hz < 7128]


@pytest.mark.parametrize("name", ["FABIAN", "KU100"])
@pytest.mark.parametrize("model", ["typical", "free-field"])
def test_pairs(name, model):
    report, settings = analyze(name, layout="5.1", head_model=model)
    del settings["layout"]
    assert report["boost_db"] == pytest.approx(boost(filters(6, **settings)), abs=0.1)
    for pair, angle in zip(report["pairs"], (30, 110), strict=True):
        plant, matrix = head(name).measured([angle, -angle]), canceller(angle, **settings)
        centred = band_db((plant @ matrix).sum(axis=2), BARK_EDGES) - band_db(plant.sum(axis=2), BARK_EDGES)
        assert pair["separation_db"] == pytest.approx(separation(plant @ matrix).mean(), abs=0.1)
        assert scored(pair["separation"]) == pytest.approx(separation(plant @ matrix), abs=0.3)
        assert scored(pair["plain_separation"]) == pytest.approx(separation(plant), abs=0.1)
        assert pair["colouration"]["db"] == pytest.approx(colouration(plant, matrix), abs=0.1)
        # The two sum other bins, which tells where `free-field` has a sharp peak at a band's edge.
        assert pair["centre_colouration"]["db"] == pytest.approx(centred, abs=0.15)


@pytest.mark.parametrize("name", SEVEN)
def test_single_figures(name):
    """An import restores bass that a file lacks, which can shift single low bands but not these."""
    report, settings = analyze(name)
    plant, matrix, front = head(name).measured([30, -30]), filters(**settings), report["pairs"][0]
    assert front["separation_db"] == pytest.approx(separation(plant @ matrix).mean(), abs=0.1)
    assert front["colouration_db"] == pytest.approx(rms(colouration(plant, matrix)), abs=0.05)


def test_seat_positions():
    report, settings = analyze("KU100")
    seats, listener = report["seats"], MovingHead(head("KU100"), np.arange(len(FREQS)))
    for right, forward in ((0, 0), (3, 0), (-8, 15), (15, -10)):
        plant = listener.hears([30, -30], right / 100, forward / 100, radius=head("KU100").distance)
        reported = seats["separation_db"][seats["y_cm"].index(forward)][seats["x_cm"].index(right)]
        assert reported == pytest.approx(separation(plant @ filters(**settings)).mean(), abs=0.3)


def test_virtual_sources():
    listener = head("FABIAN")
    report, settings = analyze("FABIAN", layout="5.1", mode="virtual", source_distance=listener.distance)
    del settings["layout"]
    plant, real = listener.measured([30, -30]), listener.measured([110])[:, :, 0]
    ears, surround = (plant @ filters(6, **settings))[:, :, 4], report["sources"][3]
    assert surround["error_db"] == pytest.approx(matched_error(ears, real).mean(), abs=0.2)
    assert surround["plain_error_db"] == pytest.approx(matched_error(plant[:, :, 0], real).mean(), abs=0.2)
    for cues, signals in ((surround["cues"], ears), (surround["real_cues"], real)):
        assert cues["level_difference_db"] == pytest.approx(level_difference(signals).mean(), abs=0.1)
        assert cues["time_difference_us"] == pytest.approx(time_difference_us(signals), abs=5)


def test_a_missing_elevation_is_told():
    report = json.loads(
        run("analyze", "--json", *flags(mode="headphones", sofa=path_of("KU100"), source_elevation=40))
    )
    assert ["elevation of 40 degrees; its nearest, 0," in notice for notice in report["notices"]] == [True]
