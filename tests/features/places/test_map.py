"""The map's places, lines, routes and areas, on a case small enough to check by eye."""

import json

import numpy as np
import pandas as pd
import pytest

from clew import RefusedError, Workspace
from clew.app.views.picks import places_of
from clew.app.views.selection import Pick, Selection
from clew.core.corpus import load_corpus
from clew.core.places import find_places
from clew.core.places.areas import area_id, encloses, read_area
from clew.core.scope import Scope
from clew.features.places.analysis.results import place_table
from clew.features.places.analysis.visits import join_stops, list_visits
from clew.features.places.view import MapSettings, build, describe_time
from clew.features.places.view.names import build_names
from clew.features.places.view.picks import pick_places, with_selection
from tests.support.cases import write_csv, write_tagged
from tests.support.database import empty

EGYPT, VIRGINIA = "geonames:361058", "geonames:4744091"  # two Alexandrias
OSLO, ROME = "geonames:3143244", "geonames:3169070"
TEXTS = {
    "Port": ("2020-03-05", "Ann Ames landed in Alexandria, Egypt today. Bob Birch likes Rome."),
    "Court": ("2020-09-05", "Ann Ames arrived in Alexandria, Virginia today."),
    "North": (
        "2020-12-24",
        "Ann Ames visited Oslo, Norway on 5 January 2020. She wrote of Zembla.",
    ),
}
DATES = ["5 January 2020"]
PLACES = ["Alexandria", "Egypt", "Rome", "Virginia", "Oslo", "Norway", "Zembla"]


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    workspace, folder = Workspace(served_store.folder), tmp_path_factory.mktemp("places")
    texts = {title: {"date": date, "text": text} for title, (date, text) in TEXTS.items()}
    people = ["Ann Ames", "Bob Birch"]
    notes = write_tagged(folder / "notes.jsonl", texts, Location=PLACES, Person=people, Date=DATES)
    workspace.ingest(notes, model=None, collection="notes")
    day = {"date": "2020-03-05", "text": "Cy Cole likes Norway. Cy Cole flew to Oslo yesterday."}
    diary = write_tagged(folder / "diary.jsonl", {"Day": day}, Location=PLACES, Person=["Cy Cole"])
    workspace.ingest(diary, model=None, collection="diary")
    seats = [("Acme", "Lima, Peru"), ("Brio", "Quito, Ecuador"), ("Cord", "Lima, Peru")]
    workspace.ingest(
        write_csv(folder / "firms.csv", ("firm", "seat"), *seats),
        entity=["firm:Organization", "seat:Address"],
        tie="firm:based_in:seat",
        model=None,
        collection="firms",
    )
    paid = [
        ("Acme", "Brio", 100, "EUR", "2021-01-01"),
        ("Cord", "Brio", 20, "EUR", "2021-06-01"),
        ("Acme", "Brio", 7, "USD", "2021-07-01"),
        ("Acme", "Cord", 5, "EUR", "2021-08-01"),
        ("Acme", "Dune", 3, "EUR", "2021-09-01"),
    ]
    workspace.ingest(
        write_csv(folder / "paid.csv", ("payer", "payee", "sum", "currency", "day"), *paid),
        entity=["payer:Organization", "payee:Organization"],
        tie="payer:paid:payee",
        **{"weight": "sum", "currency": "currency", "date": "day"},
        model=None,
        collection="paid",
    )
    trips = [("Tokyo", "Japan", "Seoul"), ("Tokyo", "Japan", "Tokyo")]
    workspace.ingest(
        write_csv(folder / "trips.csv", ("from", "country", "to"), *trips),
        entity=["from:Location", "country:Location", "to:Location"],
        model=None,
        collection="trips",
    )
    wires = [
        ("Eko Bank", "Fiji", "Gale Bank", "Samoa", 9),
        ("Gale Bank", "Samoa", "Eko Bank", "Fiji", 4),
    ]
    headings = ["sender_bank", "sender_bank_country", "receiver_bank", "receiver_country", "amount"]
    wires = write_csv(folder / "wires.csv", headings, *wires)
    workspace.ingest(wires, model=None, collection="wires")
    return workspace


@pytest.fixture
def notes(case, served_store):
    return load_corpus(served_store, Scope(collections=("notes",)))


def selecting(corpus, *picks, **settings):
    settings = MapSettings(**settings)
    scene = with_selection(corpus, settings, build(corpus, settings), Selection(picks))
    panel = scene.explain(Pick("", ()), 20)
    return scene, ["".join(text for text, _ in quote["pieces"]) for quote in panel.quotes]


def entity(corpus, name):
    id, type = corpus.entities.set_index("name").loc[name, ["id", "type"]]
    return Pick.member(type, id)


def test_a_place_lists_its_passages_documents_and_dates(case):
    table = case.places(collection="notes").set_index("id")
    (port,) = case.search("landed")["id"]
    assert table.loc[EGYPT, ["name", "country", "passages", "documents", "first"]].tolist() == [
        *("Alexandria", "EG", 1, [port], "2020-03-05")
    ]
    assert table.loc[VIRGINIA, "latitude"] == pytest.approx(38.8, abs=0.1)
    assert case.places(unplaced=True)["name"].tolist() == ["Zembla"]


def test_a_click_quotes_that_place_and_not_its_namesake(notes):
    pick = pick_places(notes, [VIRGINIA])
    assert pick.members == entity(notes, "Alexandria").members
    assert places_of(pick) == (VIRGINIA,)
    assert selecting(notes, pick)[1] == [TEXTS["Court"][1]]
    scene, _ = selecting(notes, entity(notes, "Alexandria"))
    assert set(scene.locate(None)) == {EGYPT, VIRGINIA}


def test_a_querys_relation_is_quoted_where_its_documents_name_the_place(case, served_store):
    query = """MATCH (a:Person)<-[:MENTIONS]-(d)-[:MENTIONS]->(b:Location {name: 'Rome'})
        RETURN a AS left, b AS right, d AS document"""
    assert selecting(load_corpus(served_store, Scope(cypher=query)))[1] == ["Bob Birch likes Rome."]


def test_countries_and_regions_are_areas_and_towns_are_not(notes):
    places = build(notes, MapSettings()).data["places"]
    areas = {name for name, area in zip(places["name"], places["area"], strict=True) if area}
    assert areas == {"Egypt", "Virginia", "Norway"}


def test_a_route_has_the_towns_of_someones_own_sentences_in_time_order(case, notes):
    scene, quotes = selecting(notes, entity(notes, "Ann Ames"))
    (route,) = scene.data["routes"]
    assert [scene.data["places"]["id"][at] for at in route["stops"]] == [OSLO, EGYPT, VIRGINIA]
    assert [quote.split()[2] for quote in quotes] == ["visited", "landed", "arrived"]
    assert route["legs"] == ["arrow", "arrow"]
    (hearsay,) = selecting(notes, entity(notes, "Bob Birch"))[0].data["routes"]
    assert len(hearsay["stops"]) == 1
    assert case.places("Bob Birch")["id"].tolist() == [ROME]


def test_a_place_in_a_long_document_has_its_events_date_or_none(case, served_store, monkeypatch):
    monkeypatch.setattr("clew.features.places.analysis.visits._LONG", 0)
    corpus = load_corpus(served_store, Scope(collections=("diary",)))
    first = place_table(corpus, list_visits(corpus)).set_index("id")["first"]
    assert first[OSLO] == "2020-03-04" and pd.isna(first["country:NO"])


def test_a_leg_claims_no_order_that_the_dates_lack_and_no_journey_into_its_own_country(notes):
    ids = pd.Index(find_places(notes).places["id"])
    days = np.array(["2020-01-01", "2020-02-01", "2020-03-01", "2020-03-01", "2020-04-01"], "M8[s]")
    place = ids.get_indexer(["country:NO", OSLO, ROME, EGYPT, EGYPT])
    stops = pd.DataFrame({"place": place, "first": days, "last": days, "went": True})
    assert join_stops(notes, stops)[1] == ["", "arrow", "line"]
    assert join_stops(notes, stops.assign(went=False))[1] == ["", "", ""]


def test_the_brush_hides_other_dates_and_keeps_the_whole_strip(notes):
    whole, data = (build(notes, MapSettings(since=at)).data for at in ("", "2020-09"))
    counts = zip(data["places"]["id"], data["places"]["count"], strict=True)
    assert {id for id, count in counts if count} == {VIRGINIA, "region:US.VA"}
    assert data["time"]["counts"] == whole["time"]["counts"]
    assert [data["time"]["periods"][at] for at in data["time"]["chosen"]] == [
        *("2020-09-01", "2020-09-05")
    ]
    with pytest.raises(RefusedError, match="no range of dates"):
        build(notes, MapSettings(until="soon"))


@pytest.mark.parametrize(
    ("times", "periods"),
    [
        (["2019", "2021"], ["2019", "2020", "2021"]),
        (["2020-05-01T09", "2020-05-01T10"], ["2020-05-01T09", "2020-05-01T10"]),
        (["1850", *["2020-05-01", "2020-05-02"] * 60], ["2020-05-01", "2020-05-02"]),
    ],
)
def test_the_strip_is_as_fine_as_the_dates_and_ignores_a_stray_one(times, periods):
    visits = pd.DataFrame({"first": np.array(times, "M8[s]"), "place": 0})
    time = describe_time(visits.assign(unit=visits.index), MapSettings())
    assert time["periods"] == periods
    assert sum(time["counts"]) == len(times)
    assert time["beyond"] == ["1850" in times, False]


@pytest.mark.parametrize(
    ("within", "titles"),
    [
        ("United States", {"Court"}),
        (EGYPT, {"Port"}),
        (["Norway", "Virginia"], {"North", "Court"}),
        ("41,12;42.5,13", {"Port"}),
        ("25,30;27,32", set()),  # the middle of Egypt is not Egypt
        ("Iceland", set()),
    ],
)
def test_a_place_or_an_area_is_a_scope(case, within, titles):
    assert set(case.search("Ann", within=within)["title"]) == titles


@pytest.mark.parametrize(
    ("within", "cause"),
    [("Alexandria", "may be Alexandria, "), ("Qqq", "No place is"), ("1,2;99,3", "An area is")],
)
def test_an_unclear_scope_is_refused(case, within, cause):
    with pytest.raises(RefusedError, match=cause):
        case.places(within=within)


def test_a_drawn_area_may_be_concave():
    corners = read_area("0,0;0,4;4,4;1,2;4,0")
    assert encloses(corners, np.array([[0.5, 2], [3, 2], [3, 3.8], [5, 5]])).tolist() == [
        *(True, False, True, False)
    ]


def test_an_area_may_cross_the_180th_meridian():
    points = np.array([[-18, 178], [-18, -176], [-18, 0], [-18, 160]], dtype=float)
    for area in ("-25,170;-10,-170", area_id([(-25, 170), (-25, 190), (-10, 190), (-10, 170)])):
        assert encloses(read_area(area), points).tolist() == [True, True, False, False]


def test_a_payment_is_within_the_places_where_its_parties_are_based(case):
    table = case.places(lines="payments", collection="paid", within="Ecuador")
    assert table[["count", "amount"]].to_numpy().tolist() == [[3, 120]]
    assert any("payer or payee is based there" in note for note in table.attrs["notes"])
    assert len(case.search("Acme", collection="paid", within="Ecuador")) == 2
    assert len(case.search("Acme", collection="paid", within="Peru")) == 4


def test_a_payment_runs_between_the_countries_in_its_own_row_by_the_short_way(case, tmp_path):
    table = case.places(lines="payments", collection="wires", geojson=tmp_path / "a.geojson")
    assert table[["source", "target", "amount"]].to_numpy().tolist() == [
        *(["Fiji", "Samoa", 9], ["Samoa", "Fiji", 4])
    ]
    line = json.loads((tmp_path / "a.geojson").read_text("utf-8"))["features"][-2]["geometry"]
    (_, edge), (again, _) = line["coordinates"]
    assert (line["type"], edge[0], again) == ("MultiLineString", 180, [-180, edge[1]])
    assert case.places(lines="rows", collection="wires")["count"].tolist() == [2]


def test_payments_run_between_seats_that_are_out_of_scope_in_one_currency(case, served_store):
    table = case.places(lines="payments", collection="paid")
    ((source, target, *rest),) = table.iloc[:, :7].itertuples(index=False)
    assert (source[:4], target[:5], rest) == ("Lima", "Quito", ["payments", 3, True, 120, "EUR"])
    said = "1 payment with an end that is based nowhere on the map, and 1 payment within one place"
    assert f"Not drawn: {said}." in table.attrs["notes"]
    corpus = load_corpus(served_store)
    line = pick_places(corpus, table.loc[0, ["source_id", "target_id"]].tolist(), as_lines=True)
    scene, quotes = selecting(corpus, line, until="2021-06")
    assert scene.explain(line, 20).summary == "EUR 120 in 2 payments."
    assert scene.data["time"]["periods"][scene.data["time"]["chosen"][1]] == "2021-06"
    assert ["Acme" in quote for quote in quotes] == [True, False]


def test_a_row_joins_its_towns_and_not_a_town_to_its_country(case):
    table = case.places(lines="rows", collection="trips")
    assert table[["source", "target"]].to_numpy().tolist() == [
        ["Tokyo, Japan", "Seoul, South Korea"]
    ]


def test_geojson_has_the_longitude_first(case, tmp_path):
    case.places(lines="rows", collection="trips", geojson=tmp_path / "trips.geojson")
    *points, line = json.loads((tmp_path / "trips.geojson").read_text("utf-8"))["features"]
    assert {one["properties"]["name"] for one in points} == {"Tokyo", "Japan", "Seoul"}
    assert np.round(line["geometry"]["coordinates"]).tolist() == [[140, 36], [127, 38]]


def test_a_name_is_put_somewhere_in_one_document_until_that_is_undone(case, served_store):
    (port,) = case.search("landed")["id"]
    put = case.places(put="Alexandria", at="Alexandria, Louisiana", document=port)
    assert {label.split(", ")[1] for label in put["label"]} == {"Louisiana", "Virginia"}
    assert case.places(put="Zembla", at=(70, 20.5))["id"].tolist() == ["point:70,20.5"]
    assert case.places(put="Rome", at="none").empty
    off = build_names(load_corpus(served_store), MapSettings(show="unplaced")).data["rows"]
    assert [row["name"] for row in off] == ["Rome"]
    case.decisions(undo=case.decisions()["id"].tolist())
    assert {EGYPT, ROME} <= set(case.places()["id"])
