"""The VST3 in pedalboard, against the command line."""

import numpy as np
import pytest
from pedalboard import VST3Plugin, load_plugin

from product import BUNDLE, RATE, difference_db, noise, render

CLASSES = {"Uncross": 2, "Uncross 5.1": 6, "Uncross 7.1": 8, "Uncross Ring": 12, "Uncross 7.1.4": 12}


def load(name):
    return load_plugin(str(BUNDLE), plugin_name=name)


def play(plugin, mix, block=512):
    return plugin.process(mix.T, RATE, buffer_size=block).T


def set_angle(plugin, degrees):
    plugin.parameters["speaker_angle_deg"].raw_value = (degrees - 3) / (80 - 3)


def test_the_bundle_lists_its_classes_in_order():
    assert VST3Plugin.get_plugin_names_for_file(str(BUNDLE)) == list(CLASSES)


@pytest.mark.parametrize("name", CLASSES)
def test_a_bounce_equals_the_command_line(name):
    mix = noise(CLASSES[name])
    # The ring takes 7.1 on its first eight channels.
    expected = render(mix, layout="7.1.4") if name == "Uncross 7.1.4" else render(mix[:, :8])
    used = expected.shape[1]
    assert difference_db(expected, mix[:, :used]) > -20
    np.testing.assert_array_equal(play(load(name), mix)[:, :used], expected)


def test_parameters_reach_the_sound_at_any_block_size():
    plugin, mix = load("Uncross 5.1"), noise(6)
    set_angle(plugin, 20)
    plugin.head_model = "sphere"
    expected = render(mix, speaker_angle=20, head_model="sphere")
    for block in (63, 441, 8192):
        np.testing.assert_array_equal(play(plugin, mix, block), expected)


def test_saved_state_restores_the_sound():
    saved, restored, mix = load("Uncross 5.1"), load("Uncross 5.1"), noise(6)
    set_angle(saved, 15)
    saved.mode = "virtual"
    play(saved, mix)
    restored.raw_state = saved.raw_state
    played = play(restored, mix)
    np.testing.assert_array_equal(played[:, :2], render(mix, speaker_angle=15, mode="virtual"))
    assert not played[:, 2:].any()


@pytest.mark.parametrize(("engine", "latency"), [("precise", 768), ("live", 0)])
def test_the_reported_latency_is_the_delay_of_an_impulse(engine, latency):
    plugin = load("Uncross")
    plugin.engine = engine
    impulse = np.zeros((4096, 2), np.float32)
    impulse[1000, 0] = 0.1
    # pedalboard takes the reported latency off the output.
    played = play(plugin, impulse)
    assert plugin.reported_latency_samples == latency
    np.testing.assert_array_equal(played, render(impulse, engine=engine))
    if engine == "live":
        assert np.flatnonzero(played[:, 0])[0] == 1000
    else:
        assert abs(played[:, 0]).argmax() == 1000
