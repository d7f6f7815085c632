"""The IEEE VIS papers, explored as Aris and Shneiderman explore tobacco research."""

import re
from urllib.parse import urlencode

import pandas as pd
from playwright.sync_api import expect

from tests.support.browser import ROOT, box_of
from tests.support.cases import write

AUTHORS = "AuthorNames-Deduped"
MANUAL = (ROOT / "docs" / "substrates.md").read_text("utf-8")
(MAP,) = re.findall(r"```toml vis\.toml\n(.*?)```", MANUAL, re.DOTALL)
YEARS = 'x = { attribute = "year", bins = [1990, 1995, 2000, 2005, 2010, 2015, 2020] }'
LAYOUT = f"""nodes = ["Person", "documents"]
links = ["mentions", "cites"]
[[regions]]
name = "People"
where = {{ type = "Person" }}
{YEARS}
y = {{ attribute = "h-index", count = 6 }}
[[regions]]
name = "Documents"
{YEARS}
y = {{ attribute = "in:cites", count = 6 }}
"""


def test_a_filter_dragged_over_the_years_shows_who_wrote_the_most_cited_papers(
    shared, case, page, tmp_path
):
    (path,) = (shared / "data" / "vispubdata").glob("*.gz")
    used = ["DOI", "Title", "Year", "InternalReferences", AUTHORS, "AuthorKeywords"]
    papers = pd.read_csv(path, usecols=used, keep_default_na=False).set_index("DOI")
    table = write(tmp_path / "papers.csv", papers.to_csv())  # all rows, without the abstracts
    case.ingest([table], map=write(tmp_path / "map.toml", MAP), model=None)

    # The answers, from the file alone.
    references = papers["InternalReferences"].str.split(";").explode().str.strip()
    pairs = references[references.isin(papers.index)].reset_index().drop_duplicates()
    cited = pairs["InternalReferences"].value_counts().reindex(papers.index, fill_value=0)

    def most_cited(first_year):
        return papers[papers["Year"].between(first_year, first_year + 4) & (cited >= 30)]

    def citations_by(chosen):
        return page.get_by_role(
            "button", name=f"Citations {pairs['DOI'].isin(chosen.index).sum():,}"
        )

    def press(name, role="button"):
        page.get_by_role(role, name=name, exact=True).click()

    def drag(track, start, end):
        """Between shares of the track's length, from the left or the bottom."""
        box = box_of(page.get_by_role("slider", name=track).locator(".lane"))
        for share, then in ((start, page.mouse.down), (end, page.mouse.up)):
            across, up = (share, 0.5) if box["width"] > box["height"] else (0.5, share)
            x, y = box["x"] + across * box["width"], box["y"] + (1 - up) * box["height"]
            page.mouse.move(x, y, steps=3)
            then()

    # The proposal asks the paper's question, and its first substrate has them all by year.
    page.goto("/grid")
    titles = page.locator(".grid .title")
    expect(titles).to_contain_text(["People", f"Most cited · {(cited >= 20).sum()}"])
    wrote = papers[AUTHORS][cited >= 20].str.split(";").explode().value_counts()
    named = wrote[wrote.index.isin(page.locator(".listed").all_text_contents())]
    assert len(named) >= 5
    assert named.tolist() == wrote.tolist()[: len(named)]
    page.goto(f"/grid?{urlencode({'grid.substrate': LAYOUT})}")
    expect(titles).to_contain_text(["People", f"Documents · {len(papers):,}"])
    expect(page.get_by_role("button", name=f"Citations {len(pairs):,}")).to_be_visible()
    press("Nodes", "radio")
    expect(page.locator(".spoken")).to_have_count(0)
    press("Cells", "radio")
    expect(page.locator(".spoken").first).to_be_attached()

    # Its second has bins that were set by hand.
    page.get_by_text("Design", exact=True).click()
    press("Region", "combobox")
    press("Documents", "option")
    expect(page.get_by_role("textbox", name="Name of the region")).to_have_value("Documents")
    press("Up", "tab")
    press("Bins on the y axis", "combobox")
    page.get_by_role("option", name="Set by hand").click()
    edges = page.get_by_role("textbox", name="Edges on the y axis")
    edges.fill("0, 1, 3, 10, 30, inf")
    edges.press("Enter")
    expect(page.locator(".tick", has_text="30+")).to_be_visible()
    page.get_by_text("Design", exact=True).click()
    expect(edges).not_to_be_attached()
    grid = page.locator(".picture").element_handle()
    page.wait_for_function("grid => grid.querySelector('canvas').clientWidth > 900", arg=grid)

    by_year, by_citations = "Links from Documents, by Year", "Links from Documents, by Times cited"
    drag(by_citations, 0.9, 0.9)
    expect(citations_by(papers[cited >= 30])).to_be_visible()
    drag(by_year, 2.5 / 6, 2.5 / 6)
    expect(citations_by(most_cited(2000))).to_be_visible()
    drag(by_year, 2.5 / 6, 3.5 / 6)
    expect(page.get_by_role("slider", name=by_year)).to_have_attribute(
        "aria-valuetext", "2005–2009"
    )
    expect(citations_by(most_cited(2005))).to_be_visible()

    rows = page.get_by_test_id("stDataFrame").locator("tbody tr")
    cell = page.get_by_role("button", name="Documents · Year 2005–2009 · Times cited 30+")
    cell.click(force=True)
    top = most_cited(2005)
    expect(page.get_by_text(f"{len(top)} members of Documents")).to_be_visible()
    expect(rows.first).to_contain_text(top["Title"][cited[top.index].idxmax()])

    # Of the authors in a cell, those who wrote these papers are the linked ones.
    people = page.get_by_role("button", name="People · First year 2005–2009 · h-index 3–4")
    people.click(force=True)
    works = papers.assign(name=papers[AUTHORS].str.split(";"), cited=cited).explode("name")
    works["rank"] = works.groupby("name")["cited"].rank(method="first", ascending=False)
    h_index = (works["cited"] >= works["rank"]).groupby(works["name"]).sum()
    began = works.groupby("name")["Year"].min()
    held = set(began.index[began.between(2005, 2009) & h_index.between(3, 4)])
    wrote = held & set(works["name"][top.index])
    page.get_by_text(f"Only the {len(wrote)} that the filter links").click()
    names = rows.locator("td:nth-child(2)")
    first = min(wrote, key=lambda name: (-h_index[name], name))
    expect(page.get_by_test_id("stDataFrame").locator("table")).to_have_attribute(
        "aria-rowcount", str(len(wrote) + 1)
    )
    expect(names.first).to_have_text(first)
    assert set(names.all_text_contents()) <= wrote
