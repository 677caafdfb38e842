"""Write the small SOFA files in fixtures/. Needs numpy and h5py.

The .head files are not made here, and never change: format-1.head is toy.sofa, and format-2.head is
frontal-clockwise.sofa, each as the first release of that format stored it.
"""

from pathlib import Path

import h5py
import numpy as np
from numpy.typing import ArrayLike

FOLDER = Path(__file__).parent / "fixtures"
AZIMUTHS = np.arange(0, 360, 30)
LEFTWARD = np.sin(np.radians(AZIMUTHS))
TOWARDS_EAR = np.c_[LEFTWARD, -LEFTWARD]
DELAYS = np.round(20 - 15 * TOWARDS_EAR)
GAINS = 1 + 0.6 * TOWARDS_EAR
RESPONSES = GAINS[..., None] * (np.arange(48) == DELAYS[..., None])


def write(
    name: str,
    convention: str = "SimpleFreeFieldHRIR",
    libver: str = "earliest",
    delays: ArrayLike = ((0.0, 0.0),),
    azimuths: np.ndarray = AZIMUTHS,
    variables: dict[str, ArrayLike] | None = None,
    **responses: object,
) -> None:
    with h5py.File(FOLDER / f"{name}.sofa", "w", libver=libver) as sofa:
        sofa.attrs["SOFAConventions"] = np.bytes_(convention)
        sofa.attrs["Comment"] = np.bytes_("Köln".encode("latin-1"))
        if responses:
            sofa.create_dataset("Data.IR", compression="gzip", **responses)
        sofa["Data.SamplingRate"] = [48000]
        sofa["Data.Delay"] = delays
        sofa["SourcePosition"] = np.c_[azimuths, 0 * azimuths, 0 * azimuths + 1.5]
        sofa["SourcePosition"].attrs.update(Type="spherical", Units="degree, degree, metre")
        for key, value in (variables or {}).items():
            sofa[key] = value


write("toy", data=RESPONSES)
write("toy-delays-f32", libver="latest", delays=DELAYS, data=(4096 * GAINS[..., None]).astype("f4"))
write("three-receivers", data=RESPONSES[:, [0, 1, 1]])
write("headphones", "SimpleHeadphoneIR", data=RESPONSES)
write("transfer-function", "SimpleFreeFieldHRTF")
FRONT, NO_LISTENER = [-2, -1, 0, 1, 2], np.full((1, 3), np.nan)
write(
    "frontal-clockwise",
    azimuths=-AZIMUTHS[FRONT],
    variables={"ListenerPosition": NO_LISTENER},
    data=RESPONSES[FRONT],
)
# As Mesh2HRTF writes them: without 0 Hz, against the head's centre, and with a delay's phase rising.
FREQS = np.arange(250.0, 24001, 250)
SPECTRA = (GAINS[..., None] * np.exp(2j * np.pi * FREQS * (DELAYS[..., None] - 20) / 48000)).astype("c8")
write(
    "toy-spectra",
    "SimpleFreeFieldHRTF",
    variables={"Data.Real": SPECTRA.real, "Data.Imag": SPECTRA.imag, "N": FREQS},
)
write("too-many-directions", shape=(10**9, 2, 256), dtype="f8")
write("too-many-taps", shape=(12, 2, 10**10), dtype="f8")
write("too-many-samples", shape=(10**5, 2, 10**5), dtype="f8")
