"""Bounces audio through a VST3 plugin in headless Ardour 7 (Debian's `ardour`)."""

import os
import shutil
import subprocess
import tempfile
import xml.etree.ElementTree as ET
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import soundfile

STEP = Path(__file__).with_suffix(".lua")
EXPORT_TRIES = 3


def run(home: Path, *command: object, **extra: str) -> str:
    # Without ARDOUR_FPU_FLAGS the exporter often corrupts its heap on AVX-512, plugin or not.
    environment = {"PATH": os.environ["PATH"], "HOME": str(home), "ARDOUR_FPU_FLAGS": "0", **extra}
    done = subprocess.run(
        list(map(str, command)),
        env=environment,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        timeout=60,
        check=False,
    )
    if done.returncode or (STEP in command and "STEP OK" not in done.stdout):
        raise RuntimeError(f"{command[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def scan(home: Path, bundle: Path) -> None:
    """The headless tools read only the scan cache."""
    installed = shutil.copytree(bundle, home / ".vst3" / bundle.name)
    files = run(home, "dpkg", "-L", "ardour").splitlines()
    scanner = Path(next(file for file in files if file.endswith("/ardour-vst3-scanner")))
    run(home, scanner, "-f", installed, LD_LIBRARY_PATH=str(scanner.parent))


def place_audio(project: Path, audio: np.ndarray, rate: int) -> None:
    """Headless Lua cannot import audio, so the region is written into the project's XML."""
    frames, channels = map(str, audio.shape)
    tree = ET.parse(project / "s.ardour")
    root = tree.getroot()
    first = int(root.attrib["id-counter"])
    root.set("id-counter", str(first + 100))

    def add(parent: str, tag: str, **attributes: str) -> ET.Element:
        return ET.SubElement(next(root.iterfind(parent)), tag, attributes)

    whole = {"start": "0", "length": frames, "position": "0", "channels": channels, "opaque": "1"}
    region = add("Playlists/Playlist", "Region", name="in", id=str(first + 50), type="audio", **whole)
    for index, samples in enumerate(audio.T):
        name, source_id = f"in{index}.wav", str(first + 1 + index)
        soundfile.write(project / "interchange/s/audiofiles" / name, samples, rate, "FLOAT")
        add("Sources", "Source", name=name, type="audio", flags="", id=source_id, channel="0", origin="")
        region.set(f"source-{index}", source_id)
        region.set(f"master-source-{index}", source_id)
    span = {"start": "0", "end": frames, "flags": "IsSessionRange", "locked": "0"}
    add("Locations", "Location", id=str(first + 60), name="session", **span)
    next(root.iterfind("Config/*[@name='use-region-fades']")).set("value", "0")
    tree.write(project / "s.ardour", encoding="UTF-8", xml_declaration=True)


def bounce(
    bundle: Path,
    plugin: str,
    audio: np.ndarray,
    rate: int,
    parameter: str | None = None,
    points: Sequence[tuple[float, float]] = (),
) -> np.ndarray:
    """`points` automate `parameter`: each is seconds, and a value from 0 to 1."""
    channels = audio.shape[1]
    curve = [part for seconds, value in points for part in (round(seconds * rate), value)]
    with tempfile.TemporaryDirectory() as folder:
        home, project, result = Path(folder), Path(folder, "s"), Path(folder, "out.wav")
        scan(home, bundle)
        run(home, "ardour7-new_session", "-s", rate, "-m", channels, project, "s")
        run(home, "ardour7-lua", STEP, project, channels)
        place_audio(project, audio, rate)
        run(home, "ardour7-lua", STEP, project, channels, plugin, *([parameter, *curve] if parameter else []))
        # The exporter hangs about once in 40 runs, plugin or not.
        for _ in range(EXPORT_TRIES):
            try:
                run(home, "ardour7-export", "-b", "float", "-o", result, project, "s")
            except subprocess.TimeoutExpired:
                continue
            return soundfile.read(result, always_2d=True)[0]
        raise RuntimeError(f"ardour7-export hung {EXPORT_TRIES} times")
