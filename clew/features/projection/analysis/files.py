"""Keeps uploaded tables in the workspace, under the hash of their cells, so that maps reopen."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

from clew.features.projection.analysis.source import TableSource
from graph.model.errors import ClewError, RefusedError
from graph.model.files import atomic_write
from graph.model.versions import check_format

FORMAT = 1
_FOLDER = "tables"


def file_source(name: str, frame: pd.DataFrame) -> TableSource:
    digest = hashlib.sha256(json.dumps([name, list(frame.columns)]).encode())
    digest.update(pd.util.hash_pandas_object(frame, index=False).to_numpy().tobytes())
    return TableSource("file", digest.hexdigest()[:32], name)


def keep_table(folder: Path, name: str, frame: pd.DataFrame) -> TableSource:
    """`frame.attrs["notes"]` is kept with it."""
    source = file_source(name, frame)
    about = {"format": FORMAT, "name": name, "notes": list(frame.attrs.get("notes", ()))}
    table = pa.Table.from_pandas(frame, preserve_index=False)
    path = _path(folder, source)
    try:
        path.parent.mkdir(mode=0o700, exist_ok=True)
        with atomic_write(path) as draft:
            pq.write_table(table.replace_schema_metadata({"clew": json.dumps(about)}), draft)
    except OSError as error:
        raise ClewError(f"Cannot keep {name} in {path.parent}: {error}.") from error
    return source


def read_kept(folder: Path, source: TableSource) -> pd.DataFrame:
    try:
        table = pq.read_table(_path(folder, source))
        about = json.loads(table.schema.metadata[b"clew"])
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise RefusedError(
            f"The table {source.by} is missing from this workspace, or damaged. Upload it again."
        ) from error
    check_format(source.by, about["format"], FORMAT)
    frame = table.to_pandas()
    frame.attrs["notes"] = about["notes"]
    return frame


def drop_kept(folder: Path, source: TableSource) -> None:
    try:
        _path(folder, source).unlink(missing_ok=True)
    except OSError as error:
        raise ClewError(f"Cannot delete {source.by}: {error.strerror}.") from error


def list_files(folder: Path) -> list[TableSource]:
    """The latest first."""
    found = []
    for path in (folder / _FOLDER).glob("*.parquet"):
        with suppress(OSError, ValueError, KeyError, TypeError):
            name = json.loads(pq.read_schema(path).metadata[b"clew"])["name"]
            found.append((-path.stat().st_mtime, path.stem, name))
    return [TableSource("file", hash, name) for _, hash, name in sorted(found)]


def _path(folder: Path, source: TableSource) -> Path:
    if not re.fullmatch(r"[0-9a-f]{32}", source.of):  # it may come from an address
        raise RefusedError(f"{source.by} is not a table of this workspace. Upload it again.")
    return folder / _FOLDER / f"{source.of}.parquet"
