"""The Export page's downloads are the files that the commands write."""

import zipfile

import networkx as nx
from playwright.sync_api import expect

from tests.support.browser import settle
from tests.support.cases import write_csv


def download(page, button, starting):
    settle(page)
    page.get_by_role("button", name=button).click()
    with page.expect_download() as pending:
        page.get_by_role("button", name=f"Download {starting}").click()
    return pending.value.path()


def test_the_network_and_a_backup_download(case, page, tmp_path):
    rows = [["payer", "payee", "sum"], ["Acme", "Birch", "5"], ["Acme", "Birch", "7"]]
    entity = ["payer:Organization", "payee:Organization"]
    case.ingest(write_csv(tmp_path / "paid.csv", *rows), entity=entity, weight="sum", model="none")
    other = write_csv(tmp_path / "other.csv", rows[0], ["Cole", "Dale", "3"])
    case.ingest(other, entity=entity, weight="sum", collection="other", model="none")
    page.goto("/export?scope.collections=other")
    page.get_by_text("GEXF", exact=True).click()
    for choice, rows, weights in (("The current scope", 1, [3]), ("The whole case", 3, [3, 12])):
        page.get_by_text(choice, exact=True).click()
        expect(page.get_by_text(f"Documents: {rows}.")).to_be_visible()
        expect(page.get_by_role("button", name="Download clew-")).to_have_count(0)
        graph = nx.read_gexf(download(page, "Prepare the export", "clew-gexf"))
        assert sorted(weight for *_, weight in graph.edges(data="weight")) == weights
    with zipfile.ZipFile(download(page, "Prepare a backup", "backup-")) as backup:
        assert backup.testzip() is None
        assert any(name.startswith("originals/") for name in backup.namelist())
