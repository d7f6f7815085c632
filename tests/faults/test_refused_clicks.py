"""Pages on a disk that is too full to write to. They run in this process, to be told so."""

import pytest
from streamlit.testing.v1 import AppTest

from clew import Workspace
from graph.model.disk import MAKE_ROOM
from graph.saved.annotations import read_ids
from graph.server import disk_space
from tests.support.cases import write_tagged
from tests.support.faults import ROOT


def reader(script):
    import runpy

    from clew.app.url_state import synchronise

    synchronise("reader")
    runpy.run_path(script)


def test_the_reader_opens_a_document_and_outlives_a_refused_mark(spare, tmp_path, monkeypatch):
    file = write_tagged(tmp_path / "case.jsonl", {"Loan": "Bob asked Ann."}, Person=["Bob", "Ann"])
    Workspace(spare.folder).ingest(file, model=None, workers=1)
    monkeypatch.setenv("CLEW_WORKSPACE", str(spare.folder))
    shown = []
    monkeypatch.setattr("clew.app.components.mount", lambda _, data, **__: shown.append(data))
    page = AppTest.from_function(reader, args=(str(ROOT / "pages/reader.py"),), default_timeout=60)
    page.query_params["reader.document"] = spare.read("MATCH (d:Document) RETURN d.id")[0]["d.id"]

    def mark():
        next(one for one in page.button if one.label == "Mark as read").click().run()
        assert not page.exception

    with monkeypatch.context() as full:
        full.setattr(disk_space, "free_bytes", lambda _: 50_000_000)
        assert not page.run().exception
        mark()
        assert any(MAKE_ROOM in one.value for one in page.text)
        assert [data["title"] for data in shown] == ["Loan", "Loan"]
        assert not read_ids(spare)
    mark()
    assert len(read_ids(spare)) == 1


def refusing_controls():
    import streamlit as st

    from clew.app.lines import Action, show_line
    from clew.app.url_state import control
    from graph.model.errors import ClewError

    def refuse(*_):
        raise ClewError("No room.")

    show_line("line", "Saved", Action("Delete", "delete", refuse))
    st.text_input("Name", **control("name", "", refuse))


@pytest.mark.parametrize(
    "use", [lambda page: page.button[0].click(), lambda page: page.text_input[0].input("New")]
)
def test_a_refusal_in_a_callback_is_shown_above_the_page(use):
    page = use(AppTest.from_function(refusing_controls, default_timeout=60).run()).run()
    assert not page.exception
    assert [one.value for one in page.text] == ["No room.", "Saved"]
