"""The manual's recipe for BruteFIR, run as it is printed."""

import os
import re
import subprocess

import numpy as np

from product import ROOT, difference_db, flags, noise, render, run

LATENCY = 768


def test_brutefir_with_an_export_equals_a_render(tmp_path):
    manual = (ROOT / "docs/analysis.md").read_text()
    split, configuration = re.findall(r"```\w+\n(.*?)```", manual.split("### BruteFIR")[1], re.DOTALL)
    # Off centre, all four filters differ, so a wrong order shows.
    mix, settings = noise(2), {"listener_x": 10}
    run("export", tmp_path / "filters.wav", *flags(**settings))
    mix.tofile(tmp_path / "in.raw")
    (tmp_path / "brutefir.conf").write_text(configuration)
    environment = {"PATH": os.environ["PATH"], "HOME": str(tmp_path)}
    for command in (split, "brutefir -quiet brutefir.conf"):
        subprocess.run(
            ["sh", "-ec", command],
            cwd=tmp_path,
            env=environment,
            stdin=subprocess.DEVNULL,
            check=True,
            timeout=120,
        )
    played = np.fromfile(tmp_path / "out.raw", np.float32).reshape(-1, 2)
    frames = len(mix) - LATENCY
    assert difference_db(played[LATENCY:][:frames], render(mix, **settings)[:frames]) < -100
