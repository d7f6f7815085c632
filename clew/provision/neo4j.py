"""Finds or fetches Neo4j's jars, and pairs them with a Java."""

import hashlib
import os
from pathlib import Path

from clew.provision import remedies
from clew.provision.cache import Report, fill
from clew.provision.conda import FetchError
from clew.provision.java import Java, ensure_java
from clew.provision.maven import copy_dependencies
from graph.model.errors import ClewError, RefusedError
from graph.model.user_cache import cache_dir
from graph.server import Runtime

SERIES = "5.26"
VERSION = f"{SERIES}.30"

# The output of `sha256sum *.jar` in the folder that Maven fills.
_CHECKSUMS = Path(__file__).with_name("neo4j.sha256")


def ensure_runtime(report: Report) -> Runtime:
    """Java and the jars, each from the system if it is there and otherwise fetched once."""
    lib = find_jars()
    java = ensure_java(report)
    return Runtime(java=java.executable, lib=lib or _fetch(java, report))


def find_jars() -> Path | None:
    if chosen := os.environ.get("CLEW_NEO4J_LIB"):
        folder = Path(chosen).expanduser().absolute()
        for lib in (folder, folder / "lib"):
            if _holds_neo4j(lib):
                return lib
        raise RefusedError(
            f"CLEW_NEO4J_LIB is {folder}, which does not hold the jars of Neo4j {SERIES}. "
            f"Name the folder with neo4j-kernel-{SERIES}.*.jar in it, or unset the variable."
        )
    if _is_complete(_cached()):
        return _cached()
    # NEO4J_HOME may be set for another version and another purpose, so a misfit is no error.
    if home := os.environ.get("NEO4J_HOME"):
        lib = Path(home).expanduser().absolute() / "lib"
        if _holds_neo4j(lib):
            return lib
    return None


def _holds_neo4j(lib: Path) -> bool:
    return any(lib.glob(f"neo4j-kernel-{SERIES}.*.jar"))


def _cached() -> Path:
    return cache_dir() / f"neo4j-{VERSION}"


def _checksums() -> dict[str, str]:
    return {name: digest for digest, name in map(str.split, _CHECKSUMS.read_text().splitlines())}


def _is_complete(lib: Path) -> bool:
    return lib.is_dir() and _checksums().keys() <= {jar.name for jar in lib.iterdir()}


def _fetch(java: Java, report: Report) -> Path:
    def build(scratch: Path) -> Path:
        report(f"Fetching Neo4j {VERSION} with Maven (123 MB, once)")
        lib = copy_dependencies(f"org.neo4j:neo4j:{VERSION}", java, scratch, report)
        _verify(lib)
        return lib

    try:
        fill(_cached(), "Neo4j", report, is_complete=_is_complete, build=build)
    except FetchError as error:
        raise ClewError(f"Could not fetch Neo4j {VERSION}: {error}. {remedies.JARS}") from error
    return _cached()


def _verify(lib: Path) -> None:
    expected = _checksums()
    for path in lib.glob("*"):
        if path.name not in expected:
            path.unlink()  # nothing unchecked goes on the class path
    for name, digest in expected.items():
        jar = lib / name
        if not jar.is_file():
            raise FetchError(f"Maven did not deliver {name}")
        if hashlib.sha256(jar.read_bytes()).hexdigest() != digest:
            raise ClewError(
                f"{name}, as Maven delivered it, does not have the checksum that Clew expects, so "
                "it was not used. Delete it from Maven's local repository (~/.m2/repository), "
                "check your Maven mirror, and run the command again."
            )
