"""The encoded polyline format: each point as a step from the last, in hundred-thousandths of a degree."""

import numpy as np

from mdirp.model.geometry import Floats


def encoded(points: Floats) -> str:
    """Encode rows of longitude and latitude as a polyline."""
    letters = []
    for step in np.diff(np.rint(points[:, ::-1] * 1e5).astype(int), axis=0, prepend=0).ravel().tolist():
        rest = ~(step << 1) if step < 0 else step << 1
        while rest >= 32:
            letters.append(95 + rest % 32)
            rest >>= 5
        letters.append(63 + rest)
    return bytes(letters).decode()


def decoded(text: str) -> Floats:
    steps, value, shift = [], 0, 0
    for letter in text.encode():
        value |= (letter - 63) % 32 << min(shift, 30)
        shift += 5
        if letter < 95:
            steps.append(~(value >> 1) if value & 1 else value >> 1)
            value = shift = 0
    return np.asarray(np.reshape(steps[: len(steps) // 2 * 2], (-1, 2)).cumsum(axis=0)[:, ::-1] / 1e5)
