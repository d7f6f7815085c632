from playwright.sync_api import expect

from tests.support.browser import box_of, mark
from tests.support.cases import write_tagged

OLD = "Ann <b>founded</b> it on 3 May 1998."


def test_a_day_is_read_in_order_and_a_brush_keeps_what_it_covers(case, page, tmp_path):
    filler = "For years no one knew how it had all begun, or who had paid."
    reports = {
        "late": {"date": "2014-01-20", "text": "1830 - Bob landed."},
        "early": {
            "date": "2014-01-20",
            "text": f"Update, 9:05 AM: Ann spoke.\n\n{filler}\n\n{OLD}",
        },
    }
    case.ingest(write_tagged(tmp_path / "a.jsonl", reports, Person=["Ann", "Bob"]), model=None)
    page.goto("/chronology")
    quotes = page.locator(".items blockquote")
    expect(page.locator(".items h3")).to_have_text(["Sunday 3 May 1998", "Monday 20 January 2014"])
    expect(page.locator(".items .when")).to_have_text(["", "09:05inferred", "18:30inferred"])

    def point(across, lane):
        box = box_of(page.locator(".plot"))
        return box["x"] + across * (box["width"] - 4) + 2, box["y"] + box["height"] * (
            lane + 0.5
        ) / 3

    page.mouse.click(*point(1, 2))
    expect(quotes).to_have_text(["1830 - Bob landed."])
    page.mouse.move(*point(0.2, 0))
    page.mouse.down()
    page.mouse.move(*point(-0.05, 0), steps=3)
    page.mouse.up()
    expect(quotes).to_have_text([OLD])
    expect(page.get_by_placeholder("From date")).to_have_value("1998-05")
    expect(page.locator(".notes")).to_contain_text("other views leave out of this range: 1.")

    page.get_by_role("button", name="Clear the dates").click()
    mark(page, "Bob").click()
    expect(quotes).to_have_text(["1830 - Bob landed."])
    page.mouse.move(*point(0.5, 0))
    page.mouse.wheel(0, -300)
    expect(page.locator(".head")).to_contain_text("18:30")
    expect(page.locator(".items .facts")).to_have_text("Who Bob")
    page.locator(".items figcaption button").click()
    expect(page.locator(".quoted")).to_have_text("1830 - Bob landed.")
