"""The frame that every page is drawn in."""

import ast
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import clew.features
from clew.app import frame


def called_by(feature):
    files = (Path(clew.features.__file__).parent / feature).rglob("*.py")
    nodes = (node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8"))))
    return {ast.unparse(node.func) for node in nodes if isinstance(node, ast.Call)}


@pytest.mark.parametrize("feature", clew.features.pages())
def test_a_page_leaves_its_heading_and_dialogs_to_the_frame(feature):
    called = called_by(feature)
    assert called & {"page_frame", "show_view"}
    assert not called & {"st.title", "show_tools", "answer_tools", "show_reader"}


def page(refuse):
    import streamlit as st

    from clew.app.frame import page_frame, require_documents
    from clew.app.views.contract import Heading
    from graph.model.errors import RefusedError

    with page_frame(Heading(name="one", title="One", reading="Read it so.")):
        require_documents()
        if refuse:
            raise RefusedError("Too many.")
        st.text("body")


@pytest.mark.parametrize(
    ("included", "refuse", "body"),
    [(True, False, "body"), (True, True, "Too many."), (False, False, "no documents")],
)
def test_the_dialogs_open_however_the_body_ends(monkeypatch, included, refuse, body):
    corpus = SimpleNamespace(included=np.array([included]))
    monkeypatch.setattr(frame, "current_corpus", lambda: corpus)
    for name, text in {
        "show_tools": "tools",
        "_show_no_documents": "no documents",
        "show_reader": "reader",
        "answer_tools": "answer",
    }.items():
        monkeypatch.setattr(frame, name, lambda *_, text=text: frame.st.text(text))
    shown = AppTest.from_function(page, args=(refuse,), default_timeout=60).run()
    assert not shown.exception
    assert (shown.title[0].value, shown.caption[0].value) == ("One", "Read it so.")
    assert [one.value for one in shown.text] == ["tools", body, "reader", "answer"]
