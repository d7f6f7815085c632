"""A bad file is refused before anything is made or started."""

import hashlib
import json
import zipfile

import pytest

from clew.backup import back_up, restore
from clew.backup.archive import MANIFEST, NODES, RELATIONSHIPS
from clew.storage.stores import prepare_folder
from graph.model.errors import RefusedError
from tests.support.cases import write


def altered(sample, target, change, *, listed=True, **fields):
    """A copy with other members. If they are `listed`, the manifest agrees with them."""
    with zipfile.ZipFile(sample) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    manifest = json.loads(members.pop(MANIFEST)) | fields
    for name, edit in change.items():
        members[name] = data = edit(members.get(name, b""))
        if listed:
            digest = hashlib.sha256(data).hexdigest()
            manifest["members"][name] = {"size": len(data), "sha256": digest, "modified_ns": 0}
    with zipfile.ZipFile(target, "w") as archive:
        for name, data in {**members, MANIFEST: json.dumps(manifest)}.items():
            if data is not None:
                archive.writestr(name, data)
    return target


def refused(file, tmp_path, message):
    before = set(tmp_path.rglob("*"))
    with pytest.raises(RefusedError, match=message):
        restore(tmp_path / "case", file, replace=True)
    assert set(tmp_path.rglob("*")) == before


def more(line):
    return lambda data: data + line.encode() + b"\n"


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        ({}, {"format": 2}, "has format 2.*Upgrade"),
        ({NODES: lambda data: data.replace(b'"format":1', b'"format":9')}, {}, "has format 9"),
        ({}, {"kind": "other"}, "not Clew's"),
        ({}, {"counts": None}, "damaged"),
        ({NODES: lambda data: data.replace(b"Ann", b"Eve")}, {"listed": False}, "checksum"),
        ({NODES: lambda data: None}, {"listed": False}, "is missing"),
        ({"uploads/a": more("")}, {"listed": False}, "not in its manifest"),
        ({NODES: more("[]")}, {}, "not a node"),
        ({NODES: more('{"labels":[],"properties":{"a":[1,"b"]}}')}, {}, "cannot store"),
        ({NODES: lambda data: data.replace(b'["Clew"]', b"[]")}, {}, "marker"),
        (
            {RELATIONSHIPS: more('{"start":1,"end":999,"type":"A","properties":{}}')},
            {},
            "not there",
        ),
        ({"uploads/a": more(""), "uploads/a/b": more("")}, {}, "not a place"),
    ],
)
def test_wrong_content(sample, tmp_path, change, options, message):
    refused(altered(sample, tmp_path / "a.clew", change, **options), tmp_path, message)


@pytest.mark.parametrize("name", ["../a", "uploads/../../a", "{}/a", "neo4j/password", "clew.toml"])
def test_paths_outside_what_a_workspace_keeps(sample, tmp_path, name):
    file = altered(sample, tmp_path / "a.clew", {name.format(tmp_path): more("a")})
    refused(file, tmp_path, "not a place in a workspace")


def test_cut_or_flipped_bytes(sample, tmp_path):
    data, file = sample.read_bytes(), tmp_path / "a.clew"
    with zipfile.ZipFile(sample) as archive:
        middles = [
            one.header_offset + 50 + len(one.filename) + one.compress_size // 2
            for one in archive.infolist()
        ]
    flipped = [data[:at] + bytes([data[at] ^ 0x55]) + data[at + 1 :] for at in middles]
    for damaged in (b"", data[: len(data) // 2], data[:-1], *flipped):
        file.write_bytes(damaged)
        refused(file, tmp_path, "damaged.*Nothing was changed")
    refused(tmp_path / "absent.clew", tmp_path, "Cannot open")


def test_backup_needs_a_workspace_and_a_free_name(tmp_path):
    folder, thesis = tmp_path / "case", write(tmp_path / "thesis.txt", "mine")
    with pytest.raises(RefusedError, match="no workspace"):
        back_up(folder, tmp_path / "a.clew")
    prepare_folder(folder)
    for target, message in {
        thesis: "not a Clew backup",
        tmp_path: "not a file",
        tmp_path / "absent/a.clew": "no folder",
        folder / "uploads/a.clew": "Clew's own folder",
    }.items():
        with pytest.raises(RefusedError, match=message):
            back_up(folder, target)
    assert thesis.read_text() == "mine"


def test_an_earlier_backup_of_the_users_uploads_overwrites_none(folder, sample, tmp_path):
    theirs = {name: more("then") for name in ("uploads/edited.txt", "uploads/lost.txt")}
    for name in ("uploads/edited.txt", "uploads/new.txt"):
        write(folder / name, "since")
    file = altered(sample, tmp_path / "a.clew", theirs)
    for replace in (False, True):
        restore(folder, file, (told := []).append, replace=replace)
    texts = {path.stem: path.read_text().strip() for path in folder.glob("uploads/*.txt")}
    assert texts == {"edited": "since", "new": "since", "lost": "then"}
    assert any("uploads/edited.txt" in one for one in told)
