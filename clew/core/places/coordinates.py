"""Finds the coordinates that a table's rows give."""

import re

import numpy as np
import pandas as pd

from graph.model.types.folding import fold

_NORTH = re.compile(r"(?<![a-z])(?:lat|latitude|latitud|latitudine|breitengrad)(?![a-z])")
_EAST = re.compile(
    r"(?<![a-z])(?:lon|lng|long|longitude|longitud|longitudine|la?e?ngengrad)(?![a-z])"
)
_BOTH = re.compile(r"coord|koord|geo|gps|position|location|point|lat\W?l[on]")
_PART = r"(\d+(?:[.,]\d+)?)"
_ANGLE = (
    rf"^\s*([NSEW+−-]?)\s*{_PART}\s*°?\s*(?:{_PART}\s*['′]\s*)?(?:{_PART}\s*(?:\"|″|'')\s*)?"
    r"([NSEW]?)\s*$"
)
_NUMBER = r"(-?\d{1,3}\.\d+)"
_PAIR = rf"^\s*[(\[]?\s*{_NUMBER}°?\s*[,; ]\s*{_NUMBER}°?\s*[)\]]?\s*$"
_WELL_KNOWN_TEXT = rf"(?i)^\s*POINT\s*\(\s*{_NUMBER}\s+{_NUMBER}\s*\)\s*$"  # longitude first


def read_coordinates(attributes: pd.DataFrame) -> pd.DataFrame:
    """document, attribute, latitude and longitude, which are NaN where they are no degrees."""
    names = {name: heading(name) for name in attributes["attribute"].cat.categories}

    def column(name: str) -> pd.Series:
        own = attributes[attributes["attribute"] == name].drop_duplicates("document")
        return own.set_index("document")["value"]

    found = [pd.DataFrame({"latitude": [], "longitude": [], "attribute": ""}, index=pd.Index([]))]
    easts = [(name, _EAST.sub("", own)) for name, own in names.items() if _EAST.search(own)]
    for name, own in names.items():
        rest = _NORTH.sub("", own)
        for east in (other for other, left in easts if left == rest != own):
            both = {"latitude": _degrees(column(name)), "longitude": _degrees(column(east))}
            found.append(pd.concat(both, axis=1, join="inner").assign(attribute=name))
        if _BOTH.search(own):
            values, order = column(name), ["latitude", "longitude"]
            for pattern, ends in ((_PAIR, order), (_WELL_KNOWN_TEXT, order[::-1])):
                pairs = values[values.str.match(pattern)].str.extract(pattern).astype(float)
                found.append(pairs.set_axis(ends, axis=1).assign(attribute=name))
    points = pd.concat(found).rename_axis("document").reset_index().astype({"document": np.int32})
    north, east = points["latitude"].abs(), points["longitude"].abs()
    points = points[north + east != 0]  # which programs write for "unknown"
    points.loc[~((north <= 90) & (east <= 180)), ["latitude", "longitude"]] = np.nan
    points = points.round({"latitude": 5, "longitude": 5})
    return points.drop_duplicates(["document", "latitude", "longitude"], ignore_index=True)


def heading(name: str) -> str:
    """A column's name in lower case, with spaces between its words."""
    return " ".join(re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", name))))


def _degrees(values: pd.Series) -> pd.Series:
    """From 48.85, 48,85, 48.85 N or 48°51′N."""
    degrees = pd.to_numeric(values, errors="coerce").astype(float)
    parts = values[degrees.isna()].str.upper().str.extract(_ANGLE).dropna(subset=1).fillna("")
    whole, minutes, seconds = (
        parts[at].str.replace(",", ".").replace("", "0").astype(float) for at in (1, 2, 3)
    )
    sign = np.where((parts[0] + parts[4]).str.contains("[SW−-]"), -1, 1)
    degrees[parts.index] = sign * (whole + minutes / 60 + seconds / 3600)
    return degrees
