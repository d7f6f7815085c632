"""Makes the pictures in docs/images from the demo case. Run: python -m docs.screenshots"""

import tempfile
from pathlib import Path

from playwright.sync_api import Locator, Page, expect, sync_playwright

from clew.stores import stop_server
from tests.support.browser import LAPTOP, drag_point, find_chromium, group, places, running_app

IMAGES = Path(__file__).resolve().parent / "images"


def show_bundles(page: Page) -> None:
    def reach(bundle: Locator) -> int:
        bundle.hover()
        return page.locator(".lit > g").count()

    group(page).wait_for()
    max(page.locator(".base .bundle").all(), key=reach).click()
    page.get_by_role("heading", name="Why these are a group").wait_for()


def show_projection(page: Page) -> None:
    at = places(page, "items")
    for moved, anchor in (("Gordon Vickers", "Raymond Kessler"), ("Nadia Haddad", "Peter Aldous")):
        drag_point(page, at[moved], at[anchor])
        page.mouse.click(*at[anchor])
    page.get_by_role("button", name="Update items").click()
    page.locator(".sentence", has_text="gained").wait_for()
    places(page, "items")


def show_forage(page: Page) -> None:
    page.get_by_placeholder("Start with a name").fill("Martin Sayer")
    page.keyboard.press("Enter")
    for marked in range(1, 4):
        page.locator(".opened:not([aria-busy]) h2").click()
        page.keyboard.press("y")
        expect(page.locator(".badge", has_text="Relevant")).to_have_count(marked)
    places(page, "documents")


def show_flows(page: Page) -> None:
    page.locator(".base .flow").first.press("Enter")
    page.get_by_role("heading", name="Behind this flow").wait_for()
    page.locator(".lit .chosen").first.wait_for()


def show_matrix(page: Page) -> None:
    page.locator(".rows .cluster").first.click()
    page.get_by_role("button", name="Keep as set").wait_for()
    page.get_by_role("button", name="Show all").click()


def photograph(address: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(playwright))
        shows = {
            "bundles": show_bundles,
            "projection": show_projection,
            "forage": show_forage,
            "flows": show_flows,
            "matrix": show_matrix,
        }
        for name, show in shows.items():
            page = browser.new_page(viewport=LAPTOP, device_scale_factor=1.5)
            page.set_default_timeout(120_000)
            page.goto(f"{address}/{name}")
            show(page)
            page.mouse.move(0, 0)
            expect(page.get_by_test_id("stStatusWidget")).to_have_count(0)
            page.screenshot(path=IMAGES / f"{name}.png", animations="disabled")


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        workspace = Path(folder) / "demo"
        try:
            with running_app(workspace, "demo") as address:
                photograph(address)
        finally:
            stop_server(workspace)


if __name__ == "__main__":
    main()
