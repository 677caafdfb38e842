"""Near sources predicted from the KU100 at 1.5 m, against its measurements at 25, 50 and 100 cm."""

import numpy as np
import pytest

from heads import head, path_of
from scores import band_db, filters, third_octave_edges

AZIMUTHS = (0, 45, 90, 135, 180)
EDGES = third_octave_edges(200, 12500)
REFERENCE_MODEL = {
    "off": (1.72, 4.85),
    "hirsch-tahara": (3.94, 7.70),
    "parallax": (1.53, 4.79),
    "extended-parallax": (1.53, 2.35),
    "sphere": (1.32, 1.67),
}


def levels(ears):
    return np.array([band_db(ears[:, ear, 0], EDGES) for ear in (0, 1)])


def errors(distance_cm, **settings):
    """The mean absolute error of each ear's spectrum with its level removed, and of the level difference."""
    near = head(f"KU100_{distance_cm:03}cm")
    far = {"mode": "headphones", "sofa": path_of("KU100"), "source_distance": distance_cm / 100, **settings}
    misses = np.array(
        [
            levels(filters(1, source_azimuth=azimuth, head_tone="as-measured", **far))
            - levels(near.measured([azimuth]))
            for azimuth in AZIMUTHS
        ]
    )
    spectrum = abs(misses - misses.mean(axis=2, keepdims=True)).mean()
    difference = abs(misses[:, 0] - misses[:, 1]).mean()
    print(f"spectrum {spectrum:.2f} dB, level difference {difference:.2f} dB at {distance_cm} cm: {settings}")
    return np.array([spectrum, difference])


@pytest.mark.parametrize("model", REFERENCE_MODEL)
def test_each_model_errs_as_the_reference_model_does(model):
    assert errors(25, distance_model=model) == pytest.approx(REFERENCE_MODEL[model], abs=0.3)


def test_the_default_at_25_cm():
    spectrum, difference = errors(25)
    assert spectrum <= 1.5
    assert difference <= 2.0


@pytest.mark.parametrize("distance_cm", [50, 100])
def test_the_default_is_better_than_no_model_further_out(distance_cm):
    assert all(errors(distance_cm) <= errors(distance_cm, distance_model="off"))
