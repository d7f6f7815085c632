"""The checks, Tesseract, and fetching ahead of use."""

import pytest

from clew.provision.__main__ import main
from clew.provision.doctor import run_checks
from clew.provision.tesseract import ensure_tesseract, languages
from tests.support.models import cache_pipeline


def checks():
    return {check.name: check for check in run_checks()}


def test_a_bare_machine_gets_a_remedy_for_each_part_and_nothing_is_fetched(machine):
    found = checks()
    for name in ("Java", "Neo4j", "Maven", "Tesseract"):
        assert not found[name].present
        assert "With no network" in found[name].remedy
        assert found[name].required == (name != "Tesseract")
    assert not machine.cache.exists()


def test_a_java_of_the_wrong_version_is_named(machine):
    java = machine.java(11)
    assert checks()["Java"].detail == f"{java} is Java 11, not 17 or 21"


def test_an_existing_server_needs_no_java(machine, monkeypatch):
    monkeypatch.setenv("NEO4J_URI", "bolt://unused.invalid")
    assert [name for name, check in checks().items() if check.required] == ["Language model"]


def test_the_default_model_is_not_required_where_another_can_stand_in(machine):
    cache_pipeline("en_core_web_md")
    found = checks()
    assert found["Language model"].detail == (
        "dslim/bert-base-NER not fetched yet; en_core_web_md can stand in"
    )
    assert not found["Language model"].required
    assert found["Other models"].detail == "en_core_web_md"


def test_a_wrong_jar_folder_is_a_finding_not_a_failure(machine, monkeypatch):
    monkeypatch.setenv("CLEW_NEO4J_LIB", str(machine.bin))
    assert str(machine.bin) in checks()["Neo4j"].remedy


def test_the_systems_tesseract_is_preferred(offline):
    system = offline.program("tesseract", "echo 'List of languages:\neng\nosd'")
    assert ensure_tesseract(print) == system


def test_a_tesseract_without_languages_is_replaced_by_one_that_finds_its_data(machine):
    machine.program("tesseract", "echo 'List of languages:\nosd'")
    script = '#!/bin/sh\necho List; /bin/ls "$TESSDATA_PREFIX"\n'
    machine.publish("tesseract", "5.5.0", {"bin/tesseract": script, "share/tessdata/deu": ""})
    assert languages(ensure_tesseract(print)) == ["deu"]


@pytest.mark.parametrize(("options", "errors"), [([], 2), (["--model-only"], 1)])
def test_fetching_ahead_reports_every_failure(offline, capsys, monkeypatch, options, errors):
    monkeypatch.setattr("clew.provision.__main__.ensure_gazetteer", lambda report: None)  # slow
    assert main(["--model", "xx_absent_sm", *options]) == 3
    assert capsys.readouterr().err.count("Error: ") == errors
