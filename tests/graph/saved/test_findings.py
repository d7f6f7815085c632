"""Findings in the graph: what is kept, their order, and edits by several people."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

from graph.db.schema import read_marker
from graph.model.errors import RefusedError
from graph.model.findings import Citation, Finding, Named
from graph.saved import findings as kept

QUOTES = (
    Citation("d1", "Memo", "Ann \x00 paid 😀", 4, 16, "2020", "a.pdf", page=2, marks=((0, 3),)),
    Citation("", "Row 1", "left: Bob"),
)


def pin(store, **groups):
    return {title: kept.save_finding(store, Finding(title, group=g)) for title, g in groups.items()}


def outline(store):
    return " ".join(one.group + one.title for one in kept.read_findings(store))


def test_all_of_a_finding_is_kept_and_the_revision_stays(store):
    before = read_marker(store)
    finding = Finding(
        "`x` $id",
        "Two\nlines",
        b"\x89PNG\x00\xff",
        "<svg>é</svg>",
        (Named("e1", "=Ann", "Person"),),
        QUOTES,
        "bundles",
        "Bundles",
        {"scope.collections": ["a", "b"]},
        "Two collections",
        "Counted.",
        "confirmed",
        "Money",
        "Kim",
    )
    id = kept.save_finding(store, replace(finding, quotes=QUOTES * 2))
    (found,) = kept.read_findings(store)
    assert found == replace(finding, id=id, order=1, made=found.made, formats=("png", "svg"))
    assert kept.read_findings(store, pictures=False) == [replace(found, png=None, svg=None)]
    assert kept.read_picture(store, id, "svg") == "<svg>é</svg>".encode()
    assert read_marker(store) == before


def test_findings_and_groups_move(store):
    ids = pin(store, a="X", b="Y", c="X", d="")
    assert outline(store) == "Xa Xc Yb d"
    kept.move_finding(store, ids["a"], 5)
    kept.move_group(store, "", -1)
    assert outline(store) == "Xc Xa d Yb"
    kept.place_finding(store, ids["c"], "Y", before=ids["b"])
    kept.place_finding(store, ids["d"], "Z")
    assert outline(store) == "Xa Yc Yb Zd"
    kept.rename_group(store, "Z", "X")
    assert (outline(store), kept.list_groups(store)) == ("Xa Xd Yc Yb", ["X", "Y"])


def test_a_deleted_finding_comes_back_in_its_place_until_it_is_erased(store):
    ids = pin(store, a="", b="", c="")
    kept.delete_finding(store, ids["b"])
    kept.move_finding(store, ids["a"], 1)  # one step passes the deleted one too
    assert outline(store) == "c a"
    kept.restore_finding(store, ids["b"])
    assert outline(store) == "b c a"
    kept.delete_finding(store, ids["c"])
    kept.erase_deleted(store, [ids["b"], ids["c"]])
    assert (outline(store), kept.read_findings(store, deleted=True)) == ("b a", [])
    with pytest.raises(RefusedError, match="erased"):
        kept.set_title(store, ids["c"], "Late")


def test_edits_at_once_lose_nothing(store):
    id = kept.save_finding(store, Finding("Old", "First", quotes=QUOTES))
    edits = [
        lambda: kept.set_note(store, id, "Kim's", was="First"),
        lambda: kept.set_note(store, id, "Lee's", was="First"),
        lambda: kept.set_title(store, id, "New"),
        lambda: kept.set_status(store, id, "ruled out"),
        lambda: kept.place_finding(store, id, "G"),
        *(lambda quote=quote: kept.drop_quote(store, id, quote.id) for quote in QUOTES),
    ]
    with ThreadPoolExecutor(len(edits)) as pool:
        outcomes = list(pool.map(lambda edit: edit(), edits))
    (found,) = kept.read_findings(store)
    assert sorted(outcomes[:2]) == [False, True]
    assert sorted(found.note.split("\n\n")) == ["Kim's", "Lee's"]
    assert (found.title, found.status, found.group) == ("New", "ruled out", "G")
    assert (found.quotes, found.dropped) == ((), 2)
    kept.restore_quotes(store, id)
    assert kept.read_findings(store)[0].quotes == QUOTES


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"title": " \n"}, "Give the finding a title"),
        ({"note": "x" * 20_001}, "limit is 20,000"),
        ({"status": "maybe"}, "open, confirmed or ruled out"),
        ({"quotes": QUOTES * 501}, "up to 1,000 quotes"),
        ({"png": bytes(kept.MAX_PICTURE + 1)}, "over 20 MB"),
    ],
)
def test_a_bad_finding_is_refused(store, changes, message):
    with pytest.raises(RefusedError, match=message):
        kept.save_finding(store, replace(Finding("Title"), **changes))
    assert kept.read_findings(store) == []


def test_a_newer_finding_is_refused(store):
    pin(store, a="")
    store.write("MATCH (f:ClewFinding) SET f.version = 2")
    with pytest.raises(RefusedError, match="newer Clew"):
        kept.read_findings(store)


def test_a_file_is_not_named_again_beside_a_title_that_is_its_name():
    quote = replace(QUOTES[0], title="a.pdf")
    assert (QUOTES[0].short_place, quote.short_place) == ("a.pdf, page 2", "page 2")
    assert replace(quote, member="b.pdf").short_place == "a.pdf › b.pdf, page 2"
