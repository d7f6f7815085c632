"""Says which parts are present, which are missing and how to get them. Fetches nothing."""

import os
import shutil
from dataclasses import dataclass

from clew.defaults import DEFAULT_MODEL, chosen_model
from clew.provision import remedies
from clew.provision.java import Java, find_java, installed_javas
from clew.provision.maven import find_maven
from clew.provision.neo4j import find_jars
from clew.provision.tesseract import find_tesseract, languages
from graph.model.errors import RefusedError
from graph.model.notes import Remedy
from graph.model.user_cache import cache_dir
from ingest.recognisers import catalogue


@dataclass(frozen=True)
class Check:
    name: str
    present: bool
    detail: str
    remedy: str = ""  # empty when the part is present
    required: bool = True


def run_checks() -> list[Check]:
    private_server = not os.environ.get("NEO4J_URI")
    java = find_java()
    jars = _jars(required=private_server)
    return [
        _java(java, required=private_server),
        jars,
        _maven(java, required=private_server and not jars.present),
        _model(),
        _other_models(),
        _tesseract(),
        _cache(),
    ]


def _missing(name: str, detail: str, offline: str, *, required: bool = True) -> Check:
    return Check(name, False, detail, f"{remedies.FETCH} {offline}", required)


def _java(java: Java | None, *, required: bool) -> Check:
    if java:
        return Check("Java", True, f"{java.version}, {java.executable}", required=required)
    other = next(installed_javas(), None)
    detail = f"{other.executable} is Java {other.version}, not 17 or 21" if other else "not found"
    return _missing("Java", detail, remedies.JAVA, required=required)


def _jars(*, required: bool) -> Check:
    try:
        lib = find_jars()
    except RefusedError as error:
        return Check("Neo4j", False, "CLEW_NEO4J_LIB is wrong", str(error), required)
    if lib is None:
        return _missing("Neo4j", "not fetched yet", remedies.JARS, required=required)
    version = next(lib.glob("neo4j-kernel-[0-9]*.jar")).stem.removeprefix("neo4j-kernel-")
    return Check("Neo4j", True, f"{version}, {lib}", required=required)


def _maven(java: Java | None, *, required: bool) -> Check:
    if maven := find_maven(java):
        return Check("Maven", True, str(maven), required=required)
    if not required:
        return Check("Maven", False, "not found", "None needed: it only fetches Neo4j.", False)
    return _missing("Maven", "not found, or older than 3.6.3", remedies.MAVEN)


def _model() -> Check:
    name, model = "Language model", chosen_model(DEFAULT_MODEL)
    if model is None:
        return Check(name, True, "none, as CLEW_MODEL says")
    best, *others = catalogue.models_for("en") if model == DEFAULT_MODEL else [model]
    if found := catalogue.find_model(best) or catalogue.checkpoint_at(best):
        return Check(name, True, f"{best}, {'an installed package' if found == best else found}")
    stand_in = next(filter(catalogue.find_model, others), None)
    detail = f"{best} not fetched yet" + (f"; {stand_in} can stand in" if stand_in else "")
    return _missing(name, detail, str(Remedy.OFFLINE_MODEL), required=not stand_in)


def _other_models() -> Check:
    known = [catalogue.FAST_ENGLISH, *sorted(catalogue.BY_LANGUAGE.values())]
    if found := list(filter(catalogue.find_model, [*known, catalogue.MULTILINGUAL])):
        return Check("Other models", True, ", ".join(found), required=False)
    remedy = "Each is fetched when first needed; `python -m clew.provision --language de` does so."
    return Check("Other models", False, "none fetched yet", remedy, False)


def _tesseract() -> Check:
    if found := find_tesseract():
        names = languages(found)
        listed = ", ".join(names) if len(names) <= 5 else f"{len(names)} languages"
        return Check("Tesseract", True, f"{found} ({listed})", required=False)
    remedy = f"`python -m clew.provision --tesseract` fetches it. {remedies.TESSERACT}"
    return Check("Tesseract", False, "not found, or without language data", remedy, False)


def _cache() -> Check:
    """Not required: with every part present, nothing is written there."""
    folder = cache_dir()
    nearest = next(path for path in (folder, *folder.parents) if os.access(path, os.F_OK))
    if nearest.is_dir() and os.access(nearest, os.W_OK):
        free_gb = shutil.disk_usage(nearest).free / 1e9
        return Check("Cache", True, f"{folder}, {free_gb:,.1f} GB free", required=False)
    remedy = "To fetch a missing part, set CLEW_CACHE to a writable folder."
    return Check("Cache", False, f"{folder} is not writable", remedy, False)
