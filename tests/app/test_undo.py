"""The one undo stack, on a page that only draws it."""

import pytest
from streamlit.testing.v1 import AppTest


def script():
    from functools import partial

    import streamlit as st

    from clew.app.state import CASE, Case
    from clew.app.undo import UndoStack
    from graph.model.errors import RefusedError

    stack, state = UndoStack("test"), st.session_state
    undone = state.setdefault("undone", [])

    def revert(name):
        if state.get("changed"):
            raise RefusedError(f"Someone has changed {name}.")
        undone.append(name)

    CASE.write(Case(state.get("case")))
    for name in state.pop("do", ()):
        stack.push(partial(revert, name), f"Removed: {name}")
    for change in [stack.last] * state.pop("clicks", 0):
        stack.undo(change)
    stack.show_last()


@pytest.fixture
def page():
    return AppTest.from_function(script, default_timeout=60)


def run(page, **state):
    for key, value in state.items():
        page.session_state[key] = value
    assert not page.run().exception
    return [text.value for text in page.text]


def test_two_clicks_on_one_button_undo_one_change(page):
    assert run(page, do="AB", clicks=2) == ["Removed: A"]
    assert page.session_state["undone"] == ["B"]


def test_each_case_has_its_own_changes(page):
    assert run(page, do="A") == ["Removed: A"]
    assert run(page, case="Other", clicks=1) == []
    assert run(page, case=None) == ["Removed: A"]


def test_only_the_last_hundred_changes_are_kept(page):
    run(page, do=range(105))
    for _ in range(101):
        run(page, clicks=1)
    assert page.session_state["undone"] == list(range(104, 4, -1))


def test_a_refused_undo_says_why_and_can_be_tried_again(page):
    run(page, do="A", changed=True)
    page.button[0].click()
    assert run(page) == ["Removed: A", "Someone has changed A."]
    page.button[0].click()
    assert run(page, changed=False) == []
    assert page.session_state["undone"] == ["A"]
