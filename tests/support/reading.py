"""Reads files that a test writes."""

import pytest

from ingest.options import read_options
from ingest.read import read_stream


def read_file(path, options, *, warn):
    with path.open("rb") as stream:
        yield from read_stream(path.name, stream, options, warn=warn)


@pytest.fixture
def warnings():
    return []


@pytest.fixture
def read(tmp_path, warnings):
    """Write `content` to a file called `name`, and return its documents."""

    def read(name, content, *, map=None, **options):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        if map is not None:
            options["map"] = tmp_path / "map.toml"
            options["map"].write_text(map, encoding="utf-8")
        return list(read_file(path, read_options(**options), warn=warnings.append))

    return read
