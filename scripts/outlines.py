"""Makes the Map's outlines from Natural Earth's 1:50m countries and states (public domain).

    uv run --with rdata python -m scripts.outlines

It needs micromamba, to fetch rOpenSci's package of that data, which is read without R.
"""

import json
import lzma
import subprocess
import tempfile
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import rdata

TARGET = Path(__file__).parents[1] / "clew/features/places/web/outlines.json"
CREDIT = "Made with Natural Earth (naturalearthdata.com), which is in the public domain."
PACKAGE = "r-rnaturalearthdata=1.0.0"
STEPS = 100  # in a degree
TOLERANCE = 1.0  # in steps
# GeoNames has this town in Ukraine, so the land around it must be shaded with Ukraine.
SIMFEROPOL = (34.1, 44.95)
_UNCODED = {"Somaliland": "SO", "N. Cyprus": "CY"}  # likewise, where GeoNames has their towns


def read_table(folder: Path, name: str) -> pd.DataFrame:
    """From R's lazy-load database: an index, and blocks of raw LZMA2 after five bytes each."""
    start, length = rdata.read_rds(folder / "Rdata.rdx")["variables"][name]
    block = (folder / "Rdata.rdb").read_bytes()[start + 5 : start + length]
    filters = [{"id": lzma.FILTER_LZMA2, "preset": 9}]
    data = lzma.decompress(block, lzma.FORMAT_RAW, filters=filters)
    with warnings.catch_warnings(action="ignore"):  # of the classes of R's `sf`
        return rdata.conversion.convert(rdata.parser.parse_data(data, extension=".rds"))


def rings_of(geometry: Any) -> Iterator[np.ndarray]:
    if isinstance(geometry, list):
        for part in geometry:
            yield from rings_of(part)
    else:
        yield np.asarray(geometry)


def simplify(line: np.ndarray) -> np.ndarray:
    """Douglas and Peucker's algorithm."""
    if len(line) < 3:
        return line
    offsets, (dx, dy) = line - line[0], line[-1] - line[0]
    length = np.hypot(dx, dy)
    away = np.abs(offsets @ (dy, -dx)) / length if length else np.hypot(*offsets.T)
    if away[at := int(away.argmax())] <= TOLERANCE:
        return line[[0, -1]]
    return np.vstack([simplify(line[: at + 1])[:-1], simplify(line[at:])])


def encode(ring: np.ndarray) -> str:
    """The encoded polyline format: differences, zigzagged, in five bits a character."""
    characters = []
    for step in np.diff(ring.round().astype(int), axis=0, prepend=0).ravel().tolist():
        value = ~(step << 1) if step < 0 else step << 1
        while value >= 32:
            characters.append(chr((32 | value & 31) + 63))
            value >>= 5
        characters.append(chr(value + 63))
    return "".join(characters)


def shapes(folder: Path) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}

    def add(id: str, ring: np.ndarray) -> None:
        if len(ring := simplify(ring * STEPS)) > 3:
            found[id]["rings"].append(encode(ring))

    countries = read_table(folder, "countries50").sort_values("pop_est", ascending=False)
    named = [
        (f"country:{_UNCODED.get(one.name, one.iso_a2_eh)}", one, one.label_x, one.label_y)
        for one in countries.itertuples()
    ]
    states = read_table(folder, "states50").dropna(subset="gn_a1_code")
    named += [
        (f"region:{one.gn_a1_code}", one, one.longitude, one.latitude)
        for one in states.itertuples()
    ]
    for id, one, *at in named:
        shape = {"id": id, "name": one.name, "at": [round(value, 2) for value in at]}
        found.setdefault(id, shape | {"zoom": one.min_label, "rings": []})
    for id, one, *_ in named:
        for ring in rings_of(one.geometry):
            near = id == "country:RU" and np.abs(ring - SIMFEROPOL).max() < 3
            add("country:UA" if near else id, ring)
    return [shape for shape in found.values() if shape["rings"]]


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        prefix = Path(folder) / "data"
        create = ["micromamba", "create", "-qy", "--no-deps", "-c", "conda-forge", "-p"]
        subprocess.run([*create, str(prefix), PACKAGE], check=True)
        listed = shapes(prefix / "lib/R/library/rnaturalearthdata/data")
    held = {"credit": CREDIT, "steps": STEPS, "shapes": listed}
    TARGET.write_text(json.dumps(held, separators=(",", ":")) + "\n", "utf-8")


if __name__ == "__main__":
    main()
