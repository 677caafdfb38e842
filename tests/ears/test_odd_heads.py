"""Files that hold one head in unusual ways, against the file that holds it plainly."""

import json

import pytest

from heads import DATA
from product import flags, run
from scores import band_db, filters
from seats import person_taps, plant_of, score

PLAIN = DATA / "awkward/head.sofa"


def odd(name):
    return DATA / f"awkward/head-{name}.sofa"


def notices(**settings):
    return " ".join(json.loads(run("analyze", "--json", *flags(**settings)))["notices"])


@pytest.mark.parametrize(
    ("name", "notice"), [("clockwise", "clockwise"), ("nan-listener", "listener"), ("spectra", "")]
)
def test_it_sounds_as_the_plain_file_does(name, notice):
    found, plain = (filters(6, sofa=path, mode="headphones") for path in (odd(name), PLAIN))
    assert max(band_db(found - plain) - band_db(plain)) < -40
    assert notice in notices(sofa=odd(name), mode="headphones")


def test_a_frontal_head_cancels_in_front_and_says_what_stands_in_behind():
    assert score(plant_of(*person_taps(odd("frontal"), [30, -30])) @ filters(sofa=odd("frontal"))) > 50
    assert not notices(sofa=odd("frontal"))
    assert "built-in head" in notices(sofa=odd("frontal"), layout="5.1")


def test_a_hesuvi_file_is_named():
    with pytest.raises(RuntimeError, match=r"HeSuVi.*SOFA"):
        run("analyze", "--sofa", DATA / "awkward/head-hesuvi.wav")
