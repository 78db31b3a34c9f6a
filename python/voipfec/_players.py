# SPDX-License-Identifier: GPL-2.0-only
"""A recording as audio players that need no other file."""

import base64
import io
import wave

import numpy as np
from numpy.typing import NDArray

from .recording import Recording

#: A player holds this much of a call: 430 kB of page at 8 kHz.
CLIP_S = 20


def _player(name: str, samples: NDArray[np.int16], rate: int) -> str:
    sound = io.BytesIO()
    with wave.open(sound, "wb") as file:
        file.setparams((1, 2, rate, 0, "NONE", ""))
        file.writeframes(samples[: CLIP_S * rate].tobytes())
    source = f"data:audio/wav;base64,{base64.b64encode(sound.getvalue()).decode()}"
    return f'<p>{name}<br><audio controls aria-label="{name}" src="{source}"></audio></p>'


def players_html(recording: Recording) -> str:
    sounds = {"Spoken": recording.spoken, "Heard": recording.heard}
    players = "".join(_player(name, samples, recording.rate) for name, samples in sounds.items())
    return f'<div class="players">{players}</div>'
