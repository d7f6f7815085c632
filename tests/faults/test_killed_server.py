"""SIGKILL for the private server, under a load and under an open page."""

from concurrent.futures import ThreadPoolExecutor

from playwright.sync_api import sync_playwright

from clew import Workspace
from graph import server
from tests.support.browser import launch_chromium, open_tab, running_app, watch
from tests.support.cases import write_tagged
from tests.support.database import dump
from tests.support.faults import TIMEOUT_S, kill_server, outcome


def test_a_load_starts_its_killed_server_again_and_finishes(spare, load, halfway):
    process, release = halfway
    kill_server(spare.folder)
    release()
    status, said = outcome(process)
    assert status == 0, said
    assert "Neo4j ended without shutting down" in said
    assert f"{load.rows:,} added" in said
    assert dump(spare) == load.unbroken


def test_an_open_page_keeps_its_notes_and_saves_the_one_being_typed(spare, tmp_path):
    report = write_tagged(
        tmp_path / "case.jsonl", {"Loan": "Bob asked Ann."}, Person=["Bob", "Ann"]
    )
    Workspace(spare.folder).ingest(report, model=None, workers=1)
    # A thread can run only one Playwright, and the browser tests keep theirs until the end.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(write_notes_around_a_kill, spare.folder).result()
    stored = spare.read("MATCH (n:ClewNote) RETURN n.text AS text ORDER BY text")
    assert [row["text"] for row in stored] == ["After", "Before"]


def write_notes_around_a_kill(folder):
    with running_app(folder) as address, sync_playwright() as playwright:
        page = open_tab(launch_chromium(playwright), address)
        page.set_default_timeout(TIMEOUT_S * 1000)
        problems = watch(page)

        def type_note(word, text):
            page.locator("article").get_by_text(word).dblclick()
            page.get_by_role("menuitem", name="Add a note").click()
            page.get_by_role("textbox", name="Note", exact=True).fill(text)

        def save_and_see(*texts):
            page.get_by_role("main").get_by_role("button", name="Save", exact=True).click()
            for text in texts:
                page.locator(".remark", has_text=text).wait_for()

        page.goto("/search")
        page.locator(".result .title").click()
        type_note("asked", "Before")
        save_and_see("Before")
        type_note("asked", "After")
        kill_server(folder)
        save_and_see("Before", "After")
        assert server.status(folder / "neo4j").ready  # the page does not run ahead of it
        assert problems == []
