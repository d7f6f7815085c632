"""Finds or fetches a spaCy model, without importing spaCy."""

import importlib.metadata
import re
from pathlib import Path

from clew.defaults import DEFAULT_MODEL
from clew.provision import conda
from clew.provision.cache import Report, cache_dir, fill
from graph.model.errors import ClewError, RefusedError
from graph.model.notes import Remedy

_NAME = re.compile(r"[a-z]{2,3}(_[a-z0-9]{1,24}){1,6}")


def ensure_model(name: str | None, report: Report) -> str:
    """What to give `spacy.load` for a package's name or a folder; None means the default."""
    model = name or DEFAULT_MODEL
    if found := find_model(model):
        return found
    if not _NAME.fullmatch(model):
        raise _unknown(model)

    def build(scratch: Path) -> Path:
        records = conda.releases(f"spacy-model-{model} {_spacy_series()}.*", "noarch")
        if not records:
            raise _unknown(model)
        report(f"Fetching the model {model} ({conda.megabytes(records[0])} MB, once)")
        conda.unpack(records[0], scratch / "package")
        if pipeline := _pipeline_in(scratch / "package" / "site-packages" / model):
            return pipeline
        raise conda.FetchError("its package holds no spaCy pipeline")

    try:
        fill(_cached(model), f"the model {model}", report, is_complete=_is_pipeline, build=build)
    except conda.FetchError as error:
        raise ClewError(
            f"Could not fetch the model {model}: {error}. {Remedy.OFFLINE_MODEL}"
        ) from error
    return str(_cached(model))


def find_model(name: str) -> str | None:
    if importlib.metadata.entry_points(group="spacy_models", name=name):
        return name
    try:
        if pipeline := _pipeline_in(Path(name).expanduser()):
            return str(pipeline.absolute())
    except (OSError, RuntimeError):  # too long for a path, or ~nobody
        return None
    if _NAME.fullmatch(name) and _is_pipeline(_cached(name)):
        return str(_cached(name))
    return None


def _spacy_series() -> str:
    return ".".join(importlib.metadata.version("spacy").split(".")[:2])


def _cached(name: str) -> Path:
    return cache_dir() / "models" / f"{name}-{_spacy_series()}"


def _is_pipeline(folder: Path) -> bool:
    return (folder / "config.cfg").is_file() and (folder / "meta.json").is_file()


def _pipeline_in(folder: Path) -> Path | None:
    """The folder itself or, as in an unpacked package, its child NAME-VERSION."""
    if _is_pipeline(folder):
        return folder
    return next(filter(_is_pipeline, sorted(folder.glob("*_*-[0-9]*"))), None)


def _unknown(name: str) -> RefusedError:
    return RefusedError(
        f'There is no model "{name}": it is not an installed package, a folder with a spaCy '
        f"pipeline, or on conda-forge for spaCy {_spacy_series()}. {Remedy.OTHER_MODEL}"
    )
