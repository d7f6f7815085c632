"""Which cases the app starts and opens."""

import pytest

from clew.storage import cases
from clew.storage.stores import prepare_folder
from graph.model.errors import RefusedError


@pytest.fixture
def served(tmp_path, monkeypatch):
    monkeypatch.delenv("CLEW_CASES", raising=False)
    prepare_folder(tmp_path / "first")
    return tmp_path / "first"


@pytest.mark.parametrize("name", ["Harbour contracts", "Müller & Söhne (2021)", "दिल्ली"])
def test_a_new_case_can_be_opened(served, name):
    assert cases.start_case(served, f" {name} ") == name
    assert cases.find_case(served, name) == served.parent / "clew-cases" / name


@pytest.mark.parametrize("name", ["", "..", "a/b", "a\\b", ".hidden", "x" * 51, "FIRST", "taken"])
def test_a_bad_or_taken_name_is_refused(served, name):
    cases.start_case(served, "Taken")
    with pytest.raises(RefusedError):
        cases.start_case(served, name)
    assert list(cases.list_cases(served)) == ["Taken"]


def test_only_listed_workspaces_are_opened(served):
    cases.start_case(served, "real")
    prepare_folder(served.parent / "outside")
    (served.parent / "clew-cases" / "plain").mkdir()
    for name in ("../outside", str(served.parent / "outside"), "plain", "real/.", ""):
        with pytest.raises(RefusedError, match="There is no case"):
            cases.find_case(served, name)


def test_an_existing_server_has_one_case(served, monkeypatch):
    cases.start_case(served, "earlier")
    monkeypatch.setenv("NEO4J_URI", "bolt://localhost")
    assert cases.list_cases(served) == {}
    with pytest.raises(RefusedError, match="one database"):
        cases.start_case(served, "another")
