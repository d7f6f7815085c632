"""A machine with nothing installed, whose only conda channel is a folder."""

import hashlib
import io
import json
import sys
import tarfile

import pytest


class Machine:
    def __init__(self, root):
        self.bin = root / "bin"
        self.cache = root / "cache é"
        self.channel = root / "channel"
        self.bin.mkdir()
        self._packages = {}
        self._index()

    def program(self, name, body, folder=None):
        path = (folder or self.bin) / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"#!/bin/sh\n{body}\n")
        path.chmod(0o755)
        return path

    def java(self, version, folder=None):
        lines = f"java.home = /jdk\n java.specification.version = {version}"
        return self.program("java", f"echo '{lines}' >&2", folder)

    def publish(self, name, version, contents, *, sha256=None):
        index = {"name": name, "version": version, "build": "0", "build_number": 0, "depends": []}
        index["subdir"] = "noarch"
        info = {"info/index.json": json.dumps(index), "info/files": "\n".join(contents)}
        path = self.channel / "noarch" / f"{name}-{version}-0.tar.bz2"
        with tarfile.open(path, "w:bz2") as archive:
            for member, text in (contents | info).items():
                header = tarfile.TarInfo(member)
                header.size, header.mode = len(text.encode()), 0o755
                archive.addfile(header, io.BytesIO(text.encode()))
        digest = sha256 or hashlib.sha256(path.read_bytes()).hexdigest()
        self._packages[path.name] = index | {"sha256": digest, "size": path.stat().st_size}
        self._index()

    def _index(self):
        (self.channel / "noarch").mkdir(parents=True, exist_ok=True)
        repodata = {"info": {"subdir": "noarch"}, "packages": self._packages}
        (self.channel / "noarch/repodata.json").write_text(json.dumps(repodata))


@pytest.fixture
def machine(tmp_path, monkeypatch):
    made = Machine(tmp_path)
    for name in ("JAVA_HOME", "NEO4J_HOME", "NEO4J_URI", "CLEW_NEO4J_LIB", "MAVEN_OPTS"):
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("PATH", str(made.bin))
    monkeypatch.setenv("CLEW_CACHE", str(made.cache))
    monkeypatch.setenv("CLEW_CONDA_CHANNEL", made.channel.as_uri())
    if sys.platform == "darwin":
        monkeypatch.setattr("clew.provision.java._MAC_LIBRARIES", ())
    return made


@pytest.fixture
def offline(machine, monkeypatch):
    monkeypatch.setenv("CLEW_CONDA_CHANNEL", (machine.channel / "unreachable").as_uri())
    return machine
