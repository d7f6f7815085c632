"""The Grid's own controls, on four papers: lines, following, menus, keys and saving."""

import json
from urllib.parse import urlencode
from xml.etree import ElementTree

from playwright.sync_api import expect

from clew.core.corpus import load_corpus
from clew.core.documents import open_document
from clew.core.excerpts import take_passage
from clew.core.links import record_link
from tests.support.browser import box_of
from tests.support.cases import write_csv

LAYOUT = """nodes = ["documents", "Person"]
links = ["cites", "asserted"]
[[regions]]
name = "Papers"
where = { type = "Document" }
x = { attribute = "year", bins = [2001, 2002, 2003, 2004] }
[[regions]]
name = "Authors"
x = { attribute = "year", bins = [2001, 2002, 2003, 2004] }
"""
_RINGED = """(circle) => {
    const [x, y, r] = ["cx", "cy", "r"].map((name) => +circle.getAttribute(name));
    const lit = circle.closest(".grid").querySelectorAll("canvas")[1];
    return lit.getContext("2d").getImageData(x, y + r + 2, 1, 1).data[3] > 0;
}"""


def test_lines_are_read_followed_and_saved(case, served_store, page, tmp_path):
    papers = write_csv(
        tmp_path / "papers.csv",
        ["id", "published", "author", "refs"],
        ["Alpha", "2001", "Ann Lee", ""],
        ["Beta", "2002", "Bob Ray", "Alpha"],
        ["Gamma", "2003", "Bob Ray", "Beta"],
        ["Delta", "2003", "Cy Dunn", "Beta"],
    )
    columns = {"id": "id", "title": "id", "date": "published", "cites": "refs"}
    case.ingest([papers], model=None, entity=["author:Person"], workers=1, **columns)
    corpus = load_corpus(served_store)
    ids = dict(zip(corpus.entities["name"], corpus.entities["id"], strict=True))
    beta = open_document(corpus, corpus.documents.set_index("title")["id"]["Beta"])
    passage = take_passage(corpus, beta, 0, 5)
    record_link(served_store, ids["Ann Lee"], "taught", ids["Bob Ray"], passage=passage)
    picked = json.dumps([ids["Bob Ray"], [["Person", [ids["Bob Ray"]]]], "auto"])
    page.goto(f"/grid?{urlencode({'grid.substrate': LAYOUT, 'selection.picks': picked})}")

    def button(name):
        return page.locator(".picture").get_by_role("button", name=name)

    def keys(*names):
        page.locator(".grid").focus()
        for name in names:
            page.keyboard.press(name)

    # A selection from elsewhere rings the cell that holds it, and no other.
    evidence = page.locator(".evidence")
    expect(evidence).to_contain_text("Bob Ray")
    expect(button("Follow out")).to_be_enabled()
    assert [one.evaluate(_RINGED) for one in button("Authors · ").all()] == [False, True, False]

    # The wheel alone zooms, which leaves the other cells out of sight.
    cell = box_of(button("Authors · ").first)
    page.mouse.move(cell["x"] + cell["width"] / 2, cell["y"] + cell["height"] / 2)
    for _ in range(2):
        page.mouse.wheel(0, -200)
    expect(button("Authors · ")).not_to_have_count(3)
    for _ in range(2):
        page.mouse.wheel(0, 200)
    expect(button("Authors · ")).to_have_count(3)

    keys("ArrowRight", "ArrowRight", "ArrowRight", "l", "Enter")
    expect(evidence).to_contain_text("2 citations, from 2 documents to 1.")
    pairs = [one.inner_text().split() for one in evidence.locator("figure").all()]
    assert sorted((words[0], words[words.index("cites") + 1]) for words in pairs) == [
        ("Delta", "Beta"),
        ("Gamma", "Beta"),
    ]
    keys("ArrowLeft", "ArrowDown", "l", "Enter")
    expect(evidence).to_contain_text("Asserted: Ann Lee taught Bob Ray")
    expect(evidence.locator("blockquote")).to_contain_text("Bob Ray")

    button("Papers · Year 2003").click(button="right", force=True)
    page.get_by_role("menuitem", name="Follow its links out").click()
    expect(button("Citations 2")).to_be_visible()
    keys("Escape")
    expect(page.get_by_text("Behind this line")).to_have_count(0)
    button("Follow out").click()
    expect(button("Citations 3")).to_be_visible()
    button("Back").click()
    expect(button("Citations 2")).to_be_visible()
    button("Step 1 of 2").press("Enter")
    page.keyboard.press("Enter")
    expect(button("Citations 3")).to_be_visible()
    expect(button("Step 0 of 2")).to_be_focused()
    button("Forward").click()
    expect(button("Citations 2")).to_be_visible()

    with page.expect_download() as download:
        button("Save SVG").click()
    picture = ElementTree.parse(download.value.path()).getroot()
    assert "Following links: out of Papers · 2003" in " ".join(picture.itertext())
    assert sum("Q" in path.get("d") for path in picture.findall(".//{*}path")) == 1
