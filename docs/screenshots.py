"""Makes the pictures in docs/images by following the tutorial: python -m docs.screenshots"""

import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

from clew.storage.stores import stop_server
from tests.support.browser import (
    group,
    launch_chromium,
    open_tab,
    places,
    running_app,
    settle,
)

IMAGES = Path(__file__).resolve().parent / "images"
TIMEOUT_MS = 120_000


def press(page: Page, name: str) -> None:
    page.get_by_role("button", name=name).locator("visible=true").first.click()


def pin(page: Page, title: str) -> None:
    press(page, "Pin as finding")
    dialog = page.get_by_role("dialog")
    dialog.get_by_role("img", name="The finding's picture").wait_for()
    dialog.get_by_role("textbox", name="Title").fill(title)
    dialog.get_by_role("button", name="Pin", exact=True).click()
    dialog.wait_for(state="detached")


def wait_for_quotes(page: Page) -> None:
    page.locator(".evidence blockquote").first.wait_for()


def scope_to_the_firms(page: Page) -> None:
    page.get_by_placeholder("With these words").fill("Tarnwell OR Corvane OR Halbrook")
    page.keyboard.press("Enter")
    settle(page)


def show_overview(page: Page) -> None:
    page.locator(".stage").get_by_role("button", name="Gordon Vickers").first.wait_for()
    page.get_by_text("Next steps").wait_for()


def show_leads(page: Page) -> None:
    page.get_by_text("Shared details", exact=True).click()
    expect(page.locator(".card").first).to_contain_text("419-555-0147")
    page.locator(".card .says").first.click()
    wait_for_quotes(page)


def show_identity(page: Page) -> None:
    page.get_by_text("also known as").first.wait_for()


def accept_the_pair(page: Page) -> None:
    press(page, "Same")
    expect(page.get_by_text("did not attend the hearing")).to_have_count(0)


def show_bundles(page: Page) -> None:
    def reach(bundle: Locator) -> int:
        bundle.hover()
        return page.locator(".lit > g").count()

    group(page).wait_for()
    max(page.locator(".base .bundle").all(), key=reach).click()
    page.get_by_role("heading", name="Why these are a group").wait_for()


def show_insiders(page: Page) -> None:
    group(page).wait_for()
    scope_to_the_firms(page)
    expect(page.locator(".base .bundle")).to_have_count(1)
    group(page).click()
    page.get_by_role("heading", name="Why these are a group").wait_for()


def show_flows(page: Page) -> None:
    page.locator(".base .flow").first.wait_for()
    scope_to_the_firms(page)
    page.locator(".base .flow[aria-label*='Corvane'][aria-label*='Larkfield']").first.press("Enter")
    wait_for_quotes(page)


def show_search(page: Page) -> None:
    page.get_by_role("textbox", name="Search the documents").fill("Renner Vickers")
    page.keyboard.press("Enter")
    page.locator(".result .hit").first.wait_for()
    page.locator(".result .title", has_text="A silver wedding").click()
    expect(page.locator(".reading h1")).to_have_text("A silver wedding")


def show_findings(page: Page) -> None:
    page.get_by_text("One phone for three firms").first.click()
    page.locator("blockquote").first.wait_for()


def show_picture(page: Page) -> None:
    page.locator(".stage canvas, .stage svg").first.wait_for()


def show_map(page: Page) -> None:
    page.locator(".world[aria-busy=false]").get_by_role("button", name="Toledo").press("Enter")
    page.get_by_role("heading", name="Where it is named").wait_for()


def show_projection(page: Page) -> None:
    places(page, "items")


def show_forage(page: Page) -> None:
    page.get_by_placeholder("Start with a name").fill("Martin Sayer")
    page.keyboard.press("Enter")
    expect(page.locator(".opened .why")).to_contain_text("Has Raymond Kessler")
    for marked in range(1, 4):
        page.locator(".opened[aria-busy=false] h2").click()
        page.keyboard.press("y")
        expect(page.locator(".badge", has_text="Relevant")).to_have_count(marked)
    places(page, "documents")


def show_matrix(page: Page) -> None:
    page.locator(".plot[data-labels]").wait_for()
    wait_for_quotes(page)


# By picture, in the tutorial's order: its route, what leads up to it, and what is done after it.
PICTURES = {
    "overview": ("", show_overview, None),
    "leads": ("leads", show_leads, lambda page: pin(page, "One phone for three firms")),
    "identity": ("identity", show_identity, accept_the_pair),
    "insiders": ("bundles", show_insiders, lambda page: pin(page, "The bidders share insiders")),
    "flows": ("flows", show_flows, lambda page: pin(page, "The bidders pay Larkfield")),
    "reader": ("search", show_search, None),
    "findings": ("findings", show_findings, None),
    "bundles": ("bundles", show_bundles, None),
    "network": ("network", show_picture, None),
    "chronology": ("chronology", show_picture, None),
    "map": ("places", show_map, None),
    "grid": ("grid", show_picture, None),
    "matrix": ("matrix", show_matrix, None),
    "projection": ("projection", show_projection, None),
    "forage": ("forage", show_forage, None),
}


def photograph(page: Page, address: str, name: str) -> None:
    route, show, after = PICTURES[name]
    page.goto(f"{address}/{route}")
    show(page)
    page.mouse.move(0, 0)
    settle(page)
    expect(page.get_by_test_id("stStatusWidget")).to_have_count(0)
    page.screenshot(path=IMAGES / f"{name}.png", animations="disabled")
    if after:
        after(page)


def main() -> None:
    expect.set_options(timeout=TIMEOUT_MS)
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        workspace = Path(folder) / "clew-demo"
        try:
            with running_app(workspace, "demo") as address:
                browser = launch_chromium(playwright)
                for name in PICTURES:
                    with open_tab(browser, address) as page:
                        page.set_default_timeout(TIMEOUT_MS)
                        photograph(page, address, name)
        finally:
            stop_server(workspace)


if __name__ == "__main__":
    main()
