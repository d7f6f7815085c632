"""A removal from the Load page, with the one real rebuild of the store, and what it leaves."""

import os
import shutil

from playwright.sync_api import expect

from clew.core.findings import load_findings
from graph.model.findings import Citation, Finding
from graph.saved import findings
from tests.support.planted import SECRET, is_planted, plant, planted_in_files, planted_in_graph


def test_no_byte_of_the_workspace_or_a_backup_has_the_text(workspace, store, page, tmp_path):
    work = plant(workspace, store, tmp_path)
    quote = Citation(work.secret, "A memo", "Nothing more.")
    kept = findings.save_finding(store, Finding("Keep me", quotes=(quote,)))
    assert any("transactions" in path for path in planted_in_files(store.folder / "neo4j"))
    workspace.backup(tmp_path / "before.clew")
    assert is_planted("", (tmp_path / "before.clew").read_bytes())
    # Neo4j packs short strings and Lucene compresses terms, so a search of bytes can miss them.
    # A link to each of the store's files shows instead that none is still in use.
    old = [path for path in store.folder.glob("neo4j/data/*/neo4j/**/*") if path.is_file()]
    assert any("fulltext" in str(path) for path in old)
    links = [tmp_path / f"old-{number}" for number in range(len(old))]
    for path, link in zip(old, links, strict=True):
        os.link(path, link)

    page.goto("/load")
    page.get_by_role("button", name="Remove").first.click()
    dialog = page.get_by_role("dialog")
    expect(dialog.get_by_text(SECRET).first).to_be_attached()
    expect(dialog.get_by_text("Earlier backups, exports and reports")).to_be_visible()
    dialog.locator(f".st-key-remove-keep-{kept}").get_by_text("Keep").click()
    dialog.get_by_role("button", name="Remove the collection").click()
    expect(page.get_by_text("Removed “leak”")).to_be_visible(timeout=180_000)

    assert [path for path, link in zip(old, links, strict=True) if link.stat().st_nlink > 1] == []
    assert planted_in_files(store.folder) == planted_in_graph(store) == set()
    workspace.backup(tmp_path / "after.clew")
    assert not is_planted("", (tmp_path / "after.clew").read_bytes())
    assert list(workspace.search("sailed")["title"]) == ["trip.txt"]
    assert [one.quotes[0].text for one in load_findings(store) if one.id == kept] == [quote.text]
    shutil.rmtree(store.folder / "jobs")
