"""Two editors and a viewer, each signed in to one app from a browser of their own."""

import re
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect

from clew.features import pages
from graph.model.findings import Citation, Finding
from graph.model.people import Person, acting_as
from graph.saved import annotations, findings
from tests.support.browser import LAPTOP, address, running_app, settle, turn_to, watch
from tests.support.cases import write_tagged
from tests.support.people import PASSWORDS, sign_in


@pytest.fixture(scope="module")
def team_app(served_store):
    with pytest.MonkeyPatch.context() as patch, ExitStack() as stack:
        for name, value in PASSWORDS.items():
            patch.setenv(name, value)
        url = stack.enter_context(running_app(served_store.folder))
        patch.undo()
        yield url


@pytest.fixture
def visit(chromium, team_app):
    def open_tab(name, path, **role):
        context = stack.enter_context(chromium.new_context(base_url=team_app, viewport=LAPTOP))
        context.set_default_timeout(60_000)
        sign_in(context, team_app, name, **role)
        tab = context.new_page()
        problems.append(watch(tab))
        tab.goto(path)
        return tab

    problems = []
    with ExitStack() as stack:
        yield open_tab
        assert not any(problems), problems


def test_two_editors_write_one_note_and_a_viewer_reads_it(case, served_store, visit, tmp_path):
    store, people = served_store, ["Ann Lee", "Bo Chan"]
    file = write_tagged(tmp_path / "memos.jsonl", {"Memo": "Ann Lee met Bo Chan."}, Person=people)
    case.ingest(file, model="none", workers=1)
    id = store.read("MATCH (d:Document) RETURN d.id AS id")[0]["id"]
    with acting_as(Person("ann")):
        annotations.save_note(store, annotations.Note("n", id, 0, "Ann Lee", "", " met"))
        findings.save_finding(store, Finding("They met", quotes=(Citation(id, "Memo", "Ann"),)))
    reader = address("reader", reader={"document": id})

    ann, ben = visit("ann", reader), visit("ben", reader)
    for tab, words in ((ann, "A director"), (ben, "A buyer")):
        tab.get_by_role("button", name="Add a note").click()
        tab.get_by_role("textbox", name="Note").fill(words)
    ann.get_by_role("button", name="Save").click()
    expect(ann.locator(".remark")).to_have_text("A director")
    ben.get_by_role("button", name="Save").click()
    expect(ben.get_by_text("Both versions are in it now")).to_be_visible()
    expect(ben.locator(".remark")).to_have_text("A director A buyer")
    ben.get_by_role("button", name="Mark as unread").click()
    expect(ben.get_by_role("button", name="Mark as read")).to_be_visible()
    for name, read in (("ann", {id}), ("ben", set())):
        with acting_as(Person(name)):
            assert annotations.read_ids(store) == read
    for tab, shown in ((ann, 1), (ben, 0)):  # one address, and so nearly one key in the cache
        tab.goto(address("search", scope={"reading": "read"}))
        expect(tab.get_by_test_id("stSidebar")).to_contain_text(re.compile(rf"{shown} of 1 doc"))

    vic = visit("vic", reader, may_edit=False)
    expect(vic.locator(".by")).to_contain_text("UTC; changed by ben")
    expect(vic.get_by_role("button", name="Mark as unread")).to_be_enabled()
    expect(vic.get_by_role("button", name="Pin as finding").first).to_be_disabled()
    for name in ("Edit", "Remove", "Rename"):
        expect(vic.get_by_role("button", name=name, exact=True)).to_have_count(0)
    vic.goto("/findings")
    expect(vic.locator(".cited blockquote")).to_have_text("Ann")
    expect(vic.get_by_test_id("stText").filter(has_text="They met")).to_be_visible()
    expect(vic.get_by_role("textbox", name="Note")).to_have_count(0)
    expect(vic.get_by_role("button", name="Drop")).to_have_count(0)
    expect(vic.get_by_text("ann, 20")).to_be_visible()


def test_a_viewer_opens_every_page_and_cannot_load(case, visit, tmp_path):
    texts = {f"Trip {n}": "Ann Lee and Bo Chan flew from Oslo to Rome." + "!" * n for n in range(3)}
    names = {"Person": ["Ann Lee", "Bo Chan"], "Location": ["Oslo", "Rome"]}
    case.ingest(write_tagged(tmp_path / "trips.jsonl", texts, **names), model="none", workers=1)
    vic = visit("vic", "/load", may_edit=False)
    expect(vic.get_by_text("Only an editor can change this case")).to_be_visible()
    expect(vic.get_by_role("img", name="info icon")).to_be_visible()  # as an error has its own
    expect(vic.get_by_test_id("stMain").get_by_role("button")).to_have_count(0)
    for title in (one.title for one in pages().values()):
        turn_to(vic, title)
        settle(vic)
        assert vic.get_by_role("img", name="error icon").count() == 0, title
