"""The samples of a run as they are stored: doubles, compressed, as text. A value that repeats takes almost no room."""

import base64
import zlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cebench.support.arrays import Matrix

_MOST_BYTES = 1 << 20


def packed(samples: "Matrix") -> str:
    return base64.b64encode(zlib.compress(samples.astype("<f8").tobytes())).decode()


def unpacked(text: str) -> "Matrix":
    """Two rows: f, and the violation sum. Raises ValueError if the text is damaged."""
    import numpy as np  # only here, so that reading a folder does not wait for it

    stream = zlib.decompressobj()
    try:
        data = stream.decompress(base64.b64decode(text, validate=True), _MOST_BYTES)
    except zlib.error as error:
        raise ValueError(str(error)) from None
    if not data or not stream.eof:
        raise ValueError("it has the wrong length")
    return np.frombuffer(data, "<f8").reshape(2, -1)
