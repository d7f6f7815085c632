"""The Export page's downloads are the files that the commands write."""

import zipfile

import networkx as nx

from tests.support.cases import write_csv


def download(page, button, starting):
    page.get_by_role("button", name=button).click()
    with page.expect_download() as pending:
        page.get_by_role("button", name=f"Download {starting}").click()
    return pending.value.path()


def test_the_network_and_a_backup_download(case, page, tmp_path):
    rows = [["payer", "payee", "sum"], ["Acme", "Birch", "5"], ["Acme", "Birch", "7"]]
    entity = ["payer:Organization", "payee:Organization"]
    case.ingest(write_csv(tmp_path / "paid.csv", *rows), entity=entity, weight="sum", model="none")
    page.goto("/export")
    page.get_by_text("GEXF", exact=True).click()
    graph = nx.read_gexf(download(page, "Prepare the export", "clew-gexf"))
    assert [weight for *_, weight in graph.edges(data="weight")] == [12]
    with zipfile.ZipFile(download(page, "Prepare a backup", "backup-")) as backup:
        assert backup.testzip() is None
        assert any(name.startswith("originals/") for name in backup.namelist())
