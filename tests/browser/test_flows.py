"""The Flows page on a few payments: drilling, filters, finding, evidence and two periods."""

import csv

import pytest
from playwright.sync_api import expect

from tests.support.browser import box_of, download, mark, settle
from tests.support.cases import write_csv

OLD, NEW = "Ministry of Science and Research", "Ministry of Science, Research and Trade"
PAYMENTS = [
    *((OLD, paper, "2013", "advert", 1000) for paper in ("Post", "Times")),
    *((NEW, paper, "2015", "advert", 1000) for paper in ("Post", "Times")),
    ("Railway", "Post", "2014", "advert", 900),
    ("Tourist Board", "Alpine Radio", "2013", "grant", 2000),
    ("Tourist Board", "Valley TV", "2014", "advert", 700),
    ("Ski School", "Valley TV", "2015", "grant", 400),
    ("Ski School", "Alpine Radio", "2015", "advert", 2),
]


@pytest.fixture(scope="module", autouse=True)
def loaded(case, tmp_path_factory):
    header = ("payer", "payee", "booked", "purpose", "amount")
    table = write_csv(tmp_path_factory.mktemp("flows") / "payments.csv", header, *PAYMENTS)
    entity = ["payer:Organization", "payee:Medium"]
    case.ingest(table, entity=entity, date="booked", weight="amount", model=None, workers=1)


def button(holder, name):
    return holder.get_by_role("button", name=name).locator("visible=true").first


def test_drilling_filtering_finding_and_reading(page):
    page.goto("/flows")
    total = page.locator(".flows .total")
    expect(total).to_contain_text("8,002")
    expect(page.locator(".strength")).to_contain_text("Strong clusters: 100%")
    post, times = (box_of(mark(page, name).locator("rect")) for name in ("Post", "Times"))
    assert times["y"] - post["y"] - post["height"] > 3  # so their flows are apart
    button(page, "Open Tourist Board").press("Enter")
    expect(total).to_contain_text("3,102")
    expect(page.locator(".base").get_by_role("button", name="Railway", exact=True)).to_have_count(0)
    button(page, "Back to").click()
    expect(total).to_contain_text("8,002")

    button(page.get_by_role("group", name="Filter by category"), "grant").click()
    expect(total).to_contain_text("2,400")
    button(page.get_by_role("group", name="Filter by time"), "2015").click()
    expect(total).to_contain_text(": 400")
    again = button(page, "Cluster again")
    again.click()
    expect(again).to_be_disabled()
    button(page.locator(".time"), "Clear").click()
    expect(total).to_contain_text("2,400")
    button(page.locator(".category"), "Clear").click()
    expect(total).to_contain_text("8,002")
    again.click()
    expect(again).to_be_disabled()
    settle(page)

    mark(page, "Railway to Post").press("Enter")
    expect(page.get_by_test_id("stMain")).to_contain_text("payments.csv")
    expect(page.get_by_test_id("stMain")).to_contain_text("Amount: 900. 1 record")

    search = page.get_by_role("searchbox", name="Find in payer")
    search.fill("ski")
    search.press("Enter")
    expect(page.locator(".says[role=status]")).to_contain_text("Ski School (402)")
    expect(page.locator(".lit .found")).to_have_count(1)
    button(page.locator(".side0"), "Ski School").hover(position={"x": 2, "y": 5})
    tooltip = page.locator(".tooltip")
    expect(tooltip).to_contain_text("2 partners")
    sidebar = box_of(page.get_by_test_id("stSidebar"))
    assert box_of(tooltip)["x"] >= sidebar["x"] + sidebar["width"]


def test_two_periods_tell_a_renaming_from_a_change(page):
    page.goto("/flows")
    page.get_by_text("Compare periods").click()
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text("4,000 in 2013; 4,002 (+0%) in 2014 to 2015, which is longer")
    page.get_by_text("1 likely renaming").click()
    expect(main).to_contain_text("4 records, largest first")
    expect(page.locator(".stage [data-mark]")).to_have_attribute("aria-label", f"{OLD} to {NEW}")
    expect(page.locator(".stage [data-mark]")).to_contain_text("suggested")
    button(page, "Dismiss").click()
    expect(main).to_contain_text("0 likely renamings")
    button(main, "Undo").click()
    button(page, "Accept").click()
    expect(page.get_by_role("switch", name="Follow “succeeded by”")).to_be_checked()
    expect(page.locator(".stage [data-mark]")).to_contain_text("accepted")
    button(page, "Tables").click()
    row = page.get_by_test_id("stHorizontalBlock").filter(has_text="Changes by pair")
    lines = csv.DictReader(download(page, button(row, "CSV")).decode("utf-8-sig").splitlines())
    assert [(one["from"], one["status"], one["formerly"]) for one in lines if one["formerly"]] == [
        (NEW, "unchanged", OLD)
    ] * 2
    expect(button(row, "CSV")).to_be_focused()
    page.keyboard.press("Escape")
    expect(page.get_by_role("dialog")).to_have_count(0)
    button(page, "Withdraw this renaming").click()
    expect(page.locator(".stage [data-mark]")).to_contain_text("suggested")


def test_the_table_sorts_and_a_figure_opens_its_rows(page):
    page.goto("/flows?flows.mode=table")
    expect(page.locator(".pivot tfoot")).to_contain_text("8,002")
    button(page.locator(".pivot thead"), "Post").click()
    button(page.locator(".pivot thead"), "↓ Post").click()
    expect(page.locator(".pivot tbody th").first).to_have_text("Railway")
    button(page, "Railway, Post: 900 in 1 row").click()
    expect(page.locator(".evidence")).to_contain_text("900 in 1 row, largest first.")
    expect(page.locator(".evidence")).to_contain_text("purpose: advert")
