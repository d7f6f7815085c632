"""For each page of the app, an address to open and something that a user typically does there."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field

from playwright.sync_api import Locator, Page

from clew import Workspace
from clew.app.views.codec import encode
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view import ForageSettings
from tests.support.browser import address

_COMMONEST = """MATCH (e:Entity:Organization) WITH e, COUNT { (e)<-[:MENTIONS]-() } AS n
ORDER BY n DESC, e.id LIMIT 20 RETURN e.id AS id, e.name AS name"""
_A_REPORT = "MATCH (d:Document) WHERE d.kind <> 'row' RETURN d.id AS id, d.text AS text LIMIT 1"


@dataclass(frozen=True)
class Visit:
    """`act` gets the page and a turn from 0. No two turns ask for the same answer."""

    action: str
    act: Callable[[Page, int], object]
    settings: dict[str, object] = field(default_factory=dict)

    def address(self, name: str) -> str:
        found: str = address("" if name == "overview" else name, **{name: self.settings})
        return found


def enter(box: Locator, text: str, key: str = "Enter") -> None:
    box.fill(text)
    box.press(key)


def _mark(selector: str) -> Callable[[Page, int], None]:
    return lambda page, turn: page.locator(selector).nth(turn).press("Enter")


def _click(selector: str) -> Callable[[Page, int], None]:
    return lambda page, turn: page.locator(selector).nth(turn).click()


def _type(label: str, text: Callable[[int], str], key: str = "Enter") -> Callable[..., None]:
    def act(page: Page, turn: int) -> None:
        enter(page.get_by_test_id("stMain").get_by_label(label, exact=True), text(turn), key)

    return act


def _drill(page: Page, turn: int) -> None:
    page.locator(".stage [aria-label^='Open ']").first.press("Enter")


def _group_then_names(page: Page, turn: int) -> None:
    """Large groups are far apart, so that only the first may be in sight."""
    marks = "[aria-label^='Group ']" if turn == 0 else "[role=button][aria-label*='Port ']"
    page.locator(f".stage {marks}").nth(turn).press("Enter")


def _click_cell(page: Page, turn: int) -> None:
    page.locator(".stage .spoken").nth(turn).click(force=True)  # the canvas over it takes the click


def _next_cluster(page: Page, turn: int) -> None:
    page.get_by_label("Next cluster").click()


def _mark_relevant(page: Page, turn: int) -> None:
    page.locator(".stage button").filter(has_text=re.compile(r"^Relevant")).first.click()


def _choose_format(page: Page, turn: int) -> None:
    page.get_by_test_id("stRadio").locator("label:has(input)").nth(turn + 1).click()


def plan_visits(workspace: Workspace) -> dict[str, Visit]:
    """The subjects are the commonest organisations, which cost the most."""
    common = workspace.cypher(_COMMONEST)
    ids, names = list(common["id"]), list(common["name"])
    document, text = workspace.cypher(_A_REPORT).iloc[0]
    steps = encode(ForageSettings((InquiryStep.search(names[0]),)))["steps"]
    any_mark = _mark(".stage [role=button]")
    query = "MATCH (d)-[m:MENTIONS]->(e:Entity {{id: '{}'}}) RETURN d.title, m.role LIMIT 100"
    return {
        "overview": Visit("Select a name", any_mark),
        "search": Visit("Search", _type("Search the documents", lambda n: f'"{names[n + 1]}"')),
        "reader": Visit(
            "Find a word",
            _type("Find in this document", lambda n: text.split()[n]),
            {"document": document},
        ),
        "entity": Visit("Select an associate", _click(".associates li .meter"), {"id": ids[0]}),
        "chronology": Visit("Keep one name", any_mark),
        "leads": Visit("Select a lead", _click(".stage .number")),
        "network": Visit("Select a node", any_mark, {"start": ids[0]}),
        "bundles": Visit("Select a group or name", _group_then_names),
        "grid": Visit("Select a cell", _click_cell),
        "flows": Visit("Open a cluster", _drill),
        "matrix": Visit("Select a cluster", _next_cluster),
        "projection": Visit(
            "Find and select", lambda page, n: enter(page.locator(".stage [type=search]"), names[n])
        ),
        "forage": Visit("Mark as relevant", _mark_relevant, {"steps": steps}),
        "query": Visit(
            "Run a query", _type("Cypher", lambda n: query.format(ids[n]), "Control+Enter")
        ),
        "load": Visit("Set the scope's date", narrow),
        "identity": Visit("Find a name", _type("Find a name", lambda n: names[n].split()[0])),
        "findings": Visit("Set the scope's date", lambda page, n: narrow(page, n - 3)),
        "export": Visit("Choose a format", _choose_format),
    }


def narrow(page: Page, turn: int) -> None:
    """Set the scope's first date, which leaves about half of the documents."""
    box = page.get_by_test_id("stSidebar").get_by_label("From", exact=True)
    enter(box, f"{2020 + turn // 12}-{turn % 12 + 1:02}")
