"""Finding and fetching spaCy models."""

from pathlib import Path

import pytest

from clew.provision.models import ensure_model
from graph.model.errors import ClewError, RefusedError

NAME = "xx_tiny_test_sm"


def publish(machine, version, **options):
    folder = f"site-packages/{NAME}/{NAME}-{version}"
    contents = {f"{folder}/config.cfg": "", f"{folder}/meta.json": version}
    machine.publish(f"spacy-model-{NAME}", version, contents, **options)


def test_the_newest_release_for_this_spacy_is_fetched_once(machine):
    for version in ("3.7.0", "3.8.0", "3.8.1", "4.0.0"):
        publish(machine, version)
    messages = []
    folder = ensure_model(NAME, messages.append)
    assert Path(folder, "meta.json").read_text() == "3.8.1"
    assert ensure_model(NAME, messages.append) == folder
    assert len(messages) == 1


def test_a_download_with_the_wrong_checksum_is_never_used(machine):
    publish(machine, "3.8.0", sha256="0" * 64)
    with pytest.raises(ClewError, match="Could not fetch"):
        ensure_model(NAME, print)
    assert not list(machine.cache.rglob("config.cfg"))


def test_a_folder_is_used_as_it_is(offline, tmp_path):
    pipeline = tmp_path / "my models" / f"{NAME}-1.0"
    pipeline.mkdir(parents=True)
    for name in ("config.cfg", "meta.json"):
        (pipeline / name).touch()
    assert ensure_model(str(pipeline), print) == str(pipeline)
    assert ensure_model(str(pipeline.parent), print) == str(pipeline)


def test_an_installed_package_is_used_by_name(offline, tmp_path, monkeypatch):
    info = tmp_path / f"{NAME}-3.8.0.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Name: {NAME}\nVersion: 3.8.0\n")
    (info / "entry_points.txt").write_text(f"[spacy_models]\n{NAME} = {NAME}\n")
    monkeypatch.syspath_prepend(tmp_path)
    assert ensure_model(NAME, print) == NAME


@pytest.mark.parametrize("name", [NAME, "json", "../up", "en_core_*", "en_" + "x" * 5000, "a\0b"])
def test_an_unknown_name_is_refused(machine, name):
    with pytest.raises(RefusedError, match="There is no model"):
        ensure_model(name, print)


def test_no_network_is_not_mistaken_for_an_unknown_name(offline):
    with pytest.raises(ClewError, match="With no network") as caught:
        ensure_model(NAME, print)
    assert not isinstance(caught.value, RefusedError)


def test_an_unusable_cache_names_the_variable(machine):
    machine.cache.write_text("a file")
    with pytest.raises(ClewError, match="CLEW_CACHE"):
        ensure_model(NAME, print)
