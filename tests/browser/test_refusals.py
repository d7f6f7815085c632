"""A refusal that the command shares is worded for the page."""

from playwright.sync_api import expect


def test_a_wrong_date_in_the_scope_names_the_sidebars_field(store, page):
    page.goto("/?scope.since=2024-02-30")
    expect(page.get_by_text("From takes a date such as")).to_be_visible()
