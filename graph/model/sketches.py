"""MinHash sketches of texts (Broder 1997), and the groups of near-copies among them.

Two sketches agree in about the share of places that their texts share runs of three words.
Sketches are stored, so changing how one is made changes the workspace format.
"""

import hashlib
from functools import cache
from typing import TYPE_CHECKING
from zlib import crc32

if TYPE_CHECKING:
    import numpy as np

PLACES = 64
SIMILAR = 0.75
_BAND = 4  # texts are compared only if some four places in a row agree: 99.8% of similar ones
_MIN_WORDS = 25
_BLOCK = 20_000
_NEIGHBOURS = 3  # how many of those that agree in a band each text is compared with


def sketch(searchable: str) -> bytes | None:
    """None for a text too short to be called a copy of another."""
    words = searchable.encode().split()
    if len(words) < _MIN_WORDS:
        return None
    import numpy as np

    hashes = np.fromiter(map(crc32, words), np.uint64, len(words))
    factors = _factors()
    runs = hashes[:-2] * factors[0] + hashes[1:-1] * factors[1] + hashes[2:] * factors[2]
    runs ^= runs >> np.uint64(32)
    blocks = (runs[start : start + _BLOCK, None] for start in range(0, len(runs), _BLOCK))
    least = np.min([(block * factors).min(axis=0) for block in blocks], axis=0)
    return (least >> np.uint64(24)).astype("<u2").tobytes()


def group_similar(sketches: "np.ndarray") -> "np.ndarray":
    """For each row of sketches, the first row of its group."""
    import numpy as np
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    count = len(sketches)
    pairs = [np.empty((2, 0), dtype=np.int64)]
    for band in np.ascontiguousarray(sketches).view(f"<u{2 * _BAND}").T:
        order = np.argsort(band, kind="stable")
        for step in range(1, min(_NEIGHBOURS + 1, count)):
            a, b = order[:-step], order[step:]
            a, b = a[band[a] == band[b]], b[band[a] == band[b]]
            alike = (sketches[a] == sketches[b]).mean(axis=1) >= SIMILAR
            pairs.append(np.stack([a[alike], b[alike]]))
    a, b = np.concatenate(pairs, axis=1)
    links = coo_array((np.ones(len(a)), (a, b)), shape=(count, count))
    _, labels = connected_components(links, directed=False)
    return np.unique(labels, return_index=True)[1][labels]


@cache
def _factors() -> "np.ndarray":
    import numpy as np

    return np.frombuffer(hashlib.shake_128(b"clew").digest(8 * PLACES), "<u8") | np.uint64(1)
