"""The Matrix page on a small council: clusters, their names, cells, votes and refusals."""

import csv

import pytest
from playwright.sync_api import expect

from graph.saved.sets import list_sets
from tests.support.browser import address, box_of, carried, download, settle
from tests.support.cases import write_csv
from tests.support.hostile import HOSTILE

BLOCS = {"Hill": ("Ash", "Birch", "Cedar"), "Shore": ("Dune", "Eddy", "Ford", "Gull")}
MOTIONS = [f"M{number}" for number in range(1, 13)]
MAP = """version = 1
[[tables]]
file = "votes.csv"
entities = [{ column = "councillor", type = "Member", attributes = ["bloc"] }]
wide = [{ columns = ["M*"], type = "Motion", roles = { yea = "yea", nay = "nay" } }]
"""


@pytest.fixture(scope="module", autouse=True)
def loaded(case, tmp_path_factory):
    folder = tmp_path_factory.mktemp("matrix")
    hill = ["yea"] * 3 + ["yea", "nay", "nay"] * 3
    votes = {"Hill": hill, "Shore": ["yea"] * 3 + ["nay", "yea", "yea"] * 3}
    rows = [(name, bloc, *votes[bloc]) for bloc, names in BLOCS.items() for name in names]
    table = write_csv(folder / "votes.csv", ("councillor", "bloc", *MOTIONS), *rows)
    (folder / "map.toml").write_text(MAP)
    case.ingest(table, map=folder / "map.toml", model=None, workers=1)


def button(holder, name):
    return holder.get_by_role("button", name=name).locator("visible=true").first


def enter(box, text):
    box.fill(text)
    box.press("Enter")


def test_clusters_are_listed_named_kept_and_cut_again(page, served_store):
    page.goto("/matrix")
    clusters, main = page.locator(".rows .cluster"), page.get_by_test_id("stMain")
    expect(page.locator(".plot")).to_have_attribute("data-labels", "2")
    button(page, "2 clusters").click()
    expect(clusters).to_have_count(2)
    expect(main).to_contain_text("bloc: Shore")
    clusters.filter(has_text="Ash").click()
    expect(page.locator(".rows .item .name")).to_have_count(3)
    assert sorted(page.locator(".rows .item .name").all_inner_texts()) == list(BLOCS["Hill"])

    name = page.get_by_role("textbox", name="Name this cluster")
    for text, label in (("Uplanders", "Keep as set"), (HOSTILE[1], "Rename")):
        expect(button(page, label)).to_be_visible()
        settle(page)
        name.fill(text)
        button(page, label).click()
        expect(page.locator(".matrix-list .about strong")).to_have_text(text)
        assert list_sets(served_store) == {text: 3}

    page.get_by_role("slider", name="Minimum size").fill("4")
    assert carried(page)["matrix.min_size"] == ["4"]
    button(page, "Tables").click()
    row = page.get_by_role("dialog").get_by_test_id("stHorizontalBlock").filter(has_text="Clusters")
    (cluster,) = csv.DictReader(download(page, button(row, "CSV")).decode("utf-8-sig").splitlines())
    assert sorted(cluster["members"].split("; ")) == list(BLOCS["Shore"])


def test_search_keys_and_a_slider_work_from_the_keyboard(page):
    page.goto("/matrix")
    steps, plot = page.locator(".steps-row"), page.locator(".plot")
    enter(page.get_by_role("searchbox", name="Find in the matrix"), "gull")
    expect(page.locator(".rows .item")).to_have_count(4)
    plot.press("n")
    expect(page.locator(".rows .item")).to_have_count(3)

    slider = page.get_by_role("slider", name="Minimum size")
    slider.fill("3")
    slider.press("ArrowRight")
    assert carried(page)["matrix.min_size"] == ["4"]
    expect(steps).to_contain_text("1 cluster")
    expect(slider).to_be_focused()


def test_a_cell_explains_itself_and_the_controls_mend_a_refusal(page):
    page.goto(address("matrix", matrix={"votes": "M99"}))
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text('There is no vote "M99"')
    enter(page.get_by_role("textbox", name="Only these votes"), "M1..M6")
    expect(main).to_contain_text("Agreement on 6 votes")
    settle(page)

    plot = page.locator(".plot")
    size = box_of(plot)
    plot.click(position={"x": 0.25 * size["width"], "y": size["height"] - 10})  # across the blocs
    expect(main).to_contain_text("Voted alike in 3 of the 6 votes")

    page.get_by_role("radio", name="Clusters").click()
    blocks = page.locator(".blocks [data-mark]")
    expect(blocks).to_have_text(["100%", "50%", "50%", "100%"])
    blocks.nth(1).click()
    expect(main).to_contain_text("Their closest pair")

    button(page, "Options").click()
    enter(page.get_by_role("spinbutton", name="Fewest votes"), "7")
    expect(main).to_contain_text("Fewer than two")
    button(page, "Back to the defaults").click()
    expect(main).to_contain_text("Agreement on 12 votes")
