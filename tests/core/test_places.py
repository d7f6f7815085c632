import json

import numpy as np
import pandas as pd
import pytest

from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.places import find_places, search_places, set_place
from clew.core.places.coordinates import read_coordinates
from clew.core.places.gazetteer import open_gazetteer
from clew.core.places.resolution import resolve_mentions
from clew.core.scope import Scope
from clew.features.identity.analysis import decision_files
from graph.model.errors import RefusedError
from tests.support.cases import write_csv, write_tagged


def resolve(*documents, type="Location"):
    """Each is a text with its places in [brackets], or a row as a dict. Labels, or "" for none."""
    rows = []
    for number, one in enumerate(documents):
        if isinstance(one, dict):
            rows += [(number, name, role, 0, 0) for role, name in one.items()]
            continue
        start = 0
        for at, piece in enumerate(one.replace("]", "[").split("[")):
            rows += [(number, piece, None, start, start + len(piece))] * (at % 2)
            start += len(piece)
    table = pd.DataFrame(rows, columns=["document", "name", "role", "start", "end"])
    entity, names = pd.factorize(table.pop("name"))
    table = table.astype({"role": "category"})
    mentions = table.assign(entity=entity, passage=0, chosen=-1, is_doubtful=False)
    entities, gazetteer = pd.DataFrame({"name": names, "type": type}), open_gazetteer()
    entities.loc[entity[table["role"] == "Street"], "type"] = "Address"
    found = resolve_mentions(gazetteer, entities, mentions, mentions[:0], attributes({}))["place"]
    return np.where(found >= 0, gazetteer.describe(found)["label"], "").tolist()


def attributes(row):
    table = pd.DataFrame({"document": 0, "attribute": list(row), "value": list(row.values())})
    return table.astype({"attribute": "category", "value": "str"})


@pytest.mark.parametrize(
    ("text", "label"),
    [
        ("She flew to [Paris].", "Paris, Île-de-France, France"),
        ("She flew to [Paris], [Texas].", "Paris, Texas, United States"),
        ("She flew to [Paris, TX].", "Paris, Texas, United States"),
        ("[London], [Ky.] has a fair.", "London, Kentucky, United States"),
        ("[Melville], [Sask.] has a fair.", "Melville, Saskatchewan, Canada"),
        ("[Alexandria] is by [Reston], [Virginia].", "Alexandria, Virginia, United States"),
        ("[Georgia] borders on [Armenia] and [Russia].", "Georgia"),
        ("[Georgia] borders on [Alabama] and [Florida].", "Georgia, United States"),
        ("[Indiana], [Pennsylvania] and [Ohio] voted.", "Indiana, United States"),
        ("[Peru], [Chile]", "Peru"),
        ("[New York] is loud.", "New York City, New York, United States"),
        ("[Oklahoma] is flat.", "Oklahoma, United States"),
        ("[Washington] and [Florida] disagree.", "Washington, District of Columbia, United States"),
        ("[Brasilia] decides.", "Brasília, Federal District, Brazil"),
        ("[München] liegt in [Deutschland].", "Munich, Bavaria, Germany"),
        ("[Newcastle] is in the [UK].", "Newcastle upon Tyne, England, United Kingdom"),
        ("The [City of Quebec] is old.", "Québec, Quebec, Canada"),
        ("[Northern Syria] is dry.", "Syria"),
        ("[Fars Province] is dry.", "Fars, Iran"),
        ("The [District of Columbia] and [Ukraine]", "District of Columbia, United States"),
        ("The [State of Georgia] is warm.", "Georgia, United States"),
        ("The [Republic of Georgia] is unlike [Alabama].", "Georgia"),
        ("[Washington State] is wet.", "Washington, United States"),
        ("[Moscow City] is cold.", "Moscow, Russia"),
        ("[Westminster] and [Wales]", "City of Westminster, England, United Kingdom"),
        ("[Bombay] is loud.", "Mumbai, Maharashtra, India"),
        ("[Russland] ist groß.", "Russia"),
        ("[Kärnten] liegt in [Österreich].", "Carinthia, Austria"),
        ("[Whitehall] spoke.", ""),
        ("The [White House] spoke for the [United States].", ""),
        ("[New England] and [Ohio] froze.", ""),
        ("[Central America] and [Louisiana] are wet.", ""),
        ("[Berlin, Peru] is nowhere.", ""),
        ("[Springfield] is somewhere in the [United States].", ""),
        ("[Abila] is the capital of [Kronos], near [Tethys].", ""),
    ],
)  # fmt: skip
def test_the_first_name_is_chosen_by_its_context(text, label):
    assert resolve(text)[0] == label


def test_one_name_is_two_places_in_two_stories_whatever_their_order():
    stories = ["[Alexandria] and [Cairo] in [Egypt]", "[Alexandria], [Louisiana] and [Texas]"]
    labels = resolve(*stories)
    assert (labels[0], labels[3]) == ("Alexandria, Egypt", "Alexandria, Louisiana, United States")
    assert resolve(*stories[::-1]) == labels[3:] + labels[:3]


def test_a_name_keeps_the_region_that_its_document_gave_it_once():
    assert resolve("In [Moscow], [Idaho] it rained. Later [Moscow] dried.")[2].startswith(
        "Moscow, Idaho"
    )


@pytest.mark.parametrize(
    ("address", "town"),
    [
        ("12 Broadway, Denver, CO 80203", "Denver, Colorado"),
        ("13464 95th Ave NE Kirkland WA 98034", "Kirkland, Washington"),
        ("Hauptstraße 5, 10115 Berlin", "Berlin"),
        ("5 Rue de Lyon, 75012 Paris, France", "Paris, Île-de-France"),
        ("Flat 2, 12 Lincoln Road, Leeds, LS1 4AB, UK", "Leeds, England"),
        ("5 Heron Drive in Chicago", "Chicago, Illinois"),
        ("1 Main Street, St. Louis, Missouri", "St. Louis, Missouri"),
        ("PO Box 7, Xqzville, Cyprus", "Cyprus"),
        ("4 Elm Road, Billings, MT 59101", "Billings, Montana"),
        ("2 Cain Road, Bracknell, Berkshire, RG12 8HT", "Bracknell, England"),
        ("Quay House, Bangor, Gwynedd, LL57 4BL", "Bangor, Wales"),
        ("Knoll Road, Surrey, Camberley, Surrey, UK", "Camberley, England"),
        ("Hotel Sol, Tupac Amaru, Huacho, Peru", "Huacho, Lima"),
        ("Via Roma 3, 20147 Milano MI, Italy", "Milan, Lombardy"),
        ("Herengracht 5, 1017 CD Amsterdam", "Amsterdam, North Holland"),
        ("3 Rue de Mahy, 97420 Le Port, La Réunion, France", "Le Port, Réunion"),
        ("24 Lee Road, Kowloon, Hong Kong, China", "Kowloon, Hong Kong"),
        ("Российская Федерация, 426011, г. Ижевск, ул. Мира, д. 24", "Izhevsk"),
        ("127055, Moscow, Tikhy per. 3, building 2, Russia", "Moscow, Russia"),
        ("1 Main St, Peru, Indiana", "Peru, Indiana"),
        ("PO Box 9, UR, Izhevsk, Russia", "Izhevsk"),
    ],
)
def test_an_address_takes_its_town_or_else_its_country(address, town):
    assert resolve(f"[{address}]", type="Address")[0].startswith(town)


def test_a_street_called_after_a_town_is_not_there():
    streets = "[12 London Road]", "[40 Washington Avenue]", "[20 Rue Saint-Joseph]"
    assert resolve(*streets, type="Address") == ["", "", ""]


def test_a_columns_heading_and_its_other_cells_decide():
    rows = [{"City": "Paris", "State": "IL"}, {"City": "Haifa", "Country": "IL"}]
    assert resolve(*rows) == [
        *("Paris, Illinois, United States", "Illinois, United States", "Haifa, Israel", "Israel")
    ]
    towns = "Fresno,Oakland,Irvine,Anaheim,Palo Alto,Sunnyvale,Burbank,Modesto,Ontario,Valencia"
    assert all("California" in one for one in resolve(*({"City": t} for t in towns.split(","))))


@pytest.mark.parametrize(
    ("row", "label"),
    [
        ({"City": "Moscow", "State": "KS"}, ""),
        ({"City": "Berlin", "Country": "Peru"}, ""),
        ({"City": "Milan", "Province": "MI", "Country": "Italy"}, "Milan, Lombardy, Italy"),
        ({"City": "Hong Kong", "Country": "China"}, "Hong Kong"),
        ({"City": "Bali", "Country": "Indonesia"}, "Bali, Indonesia"),
        ({"City": "London", "Citizenship": "Canada"}, "London, England, United Kingdom"),
        ({"from_city": "Paris", "to_country": "US"}, "Paris, Île-de-France, France"),
        ({"Street": "Kreuzberg 1", "City": "Bamberg"}, "Bamberg, Bavaria, Germany"),
        ({"Street": "1 Elm St", "bank_city": "Bamberg"}, ""),
        ({"Born": "Xqzville, Sudan"}, "Sudan"),
        ({"Country": "United Kingdom (Wales)"}, "Wales, United Kingdom"),
        ({"State": "City"}, ""),
        ({"Country": "MT"}, "Malta"),
        ({"Region": "DE-BY"}, "Bavaria, Germany"),
    ],
)
def test_a_cell_lies_where_its_own_side_of_the_row_says(row, label):
    assert resolve(row)[0] == label


@pytest.mark.parametrize(
    ("heading", "cells", "names"),
    [
        ("State", "SD SC MT PR CQ OH", "South Dakota,South Carolina,Montana,Puerto Rico,,Ohio"),
        ("State", "SC SP RJ", "Santa Catarina,São Paulo,Rio de Janeiro"),
        ("Region", "North South Central", ",,"),
        ("Origin", "PHL FRA LHR JFK", ",,,"),
        ("Origin", "PHL FRA DEU", "Philippines,France,Germany"),
    ],
)
def test_a_code_is_read_with_the_rest_of_its_column(heading, cells, names):
    found = resolve(*({heading: cell} for cell in cells.split()))
    assert [label.partition(",")[0] for label in found] == names.split(",")


@pytest.mark.parametrize(
    ("row", "points"),
    [
        ({"Latitude": "48.85", "Longitude": "-2.35"}, [(48.85, -2.35)]),
        ({"lat": "48,85", "lng": "2,35"}, [(48.85, 2.35)]),
        ({"Lat": "33°30′S", "Long": "70.5 W"}, [(-33.5, -70.5)]),
        ({"fromLat": "1", "toLat": "3", "fromLon": "2", "toLon": "4"}, [(1, 2), (3, 4)]),
        ({"Location": "(48.85, 2.35)"}, [(48.85, 2.35)]),
        ({"geometry": "POINT (2.35 48.85)"}, [(48.85, 2.35)]),
        ({"lat": "0", "lon": "0"}, []),
        ({"plate": "48.85", "longest": "2.35", "prices": "1.5, 2.5"}, []),
    ],
)
def test_coordinates_are_read_as_people_write_them(row, points):
    found = read_coordinates(attributes(row))
    assert list(zip(found["latitude"], found["longitude"], strict=True)) == points


def test_a_search_gives_the_largest_first():
    assert search_places("Paris, Texas")["label"].tolist() == ["Paris, Texas, United States"]
    assert search_places("Albuquerq")["label"][0] == "Albuquerque, New Mexico, United States"
    assert search_places("").empty


def labels(corpus):
    found = find_places(corpus)
    titles = corpus.documents["title"].iloc[found.located["document"]]
    return sorted(zip(titles, found.places["label"].iloc[found.located["place"]], strict=True))


def test_a_person_sets_a_place_and_it_lasts_until_undone(workspace, store, tmp_path):
    stories = {"a": "Ann left Paris.", "b": "Bo loves Paris.", "c": "Cy rules Zzyland."}
    path = write_tagged(tmp_path / "s.jsonl", stories, Location=["Paris", "Zzyland"], Person=["Bo"])
    workspace.ingest(path, model="none")
    corpus = load_corpus(store)
    ids = dict(zip(corpus.entities["name"], corpus.entities["id"], strict=True))
    documents = dict(zip(corpus.documents["title"], corpus.documents["id"], strict=True))
    france, texas = "Paris, Île-de-France, France", search_places("Paris, Texas").iloc[0]
    (lost,) = find_places(corpus).unplaced.itertuples()
    assert (corpus.entities["name"][lost.entity], lost.mentions) == ("Zzyland", 1)
    for entity, place, within, cause in [
        ("Bo", None, [], "type Person"),
        ("Paris", "geonames:0", [], "no place with the id"),
        ("Paris", (95, 0), [], "latitude"),
        ("Paris", None, [documents["c"]], "does not mention"),
    ]:
        with pytest.raises(RefusedError, match=cause):
            set_place(corpus, ids[entity], place, within)

    moved = set_place(corpus, ids["Paris"], texas["id"], [documents["b"]])
    set_place(corpus, ids["Zzyland"], (-40, -120.5))
    assert moved.describe() == 'Put "Paris" in 1 document at Paris, Texas, United States.'
    expected = [("a", france), ("b", texas["label"]), ("c", "Zzyland")]
    assert labels(load_corpus(store)) == expected
    assert labels(load_corpus(store, Scope(matching="Bo"))) == expected[1:2]

    saved = decision_files.encode(corrections.list_decisions(store))
    assert json.loads(saved)["version"] == 3
    corrections.undo(store, moved.id)
    assert labels(load_corpus(store))[1] == ("b", france)
    decision_files.import_file(store, saved, "places.json")
    assert labels(load_corpus(store)) == expected
    set_place(corpus, ids["Paris"], None)
    assert labels(load_corpus(store)) == expected[2:]


def test_a_place_for_one_document_follows_its_name_through_a_split(workspace, store, tmp_path):
    stories = {"a": "Ann left Paris.", "b": "Bo loves Paris."}
    workspace.ingest(write_tagged(tmp_path / "s.jsonl", stories, Location=["Paris"]), model="none")
    b = load_corpus(store).documents.set_index("title")["id"]["b"]
    workspace.places(put="Paris", at="Paris, Texas", document=b)
    workspace.correct("split", "Paris", document=b)
    assert labels(load_corpus(store)) == [
        *(("a", "Paris, Île-de-France, France"), ("b", "Paris, Texas, United States"))
    ]


def test_a_rows_coordinates_are_used_as_given_and_nest(workspace, store, tmp_path):
    rows = [("name", "city", "lat", "lon"), ("Mill", "Paris", "33.66", "-95.55")]
    rows += [("Buoy", "", "-40.5", "-120.25"), ("Grid", "Lyon", "5412000.5", "452000.5")]
    path = write_csv(tmp_path / "sites.csv", *rows)
    workspace.ingest(path, model="none", title="name", entity=["city:Location"])
    found = find_places(load_corpus(store))
    shown = found.places.iloc[found.located["place"]].set_index("name")
    assert shown["id"].to_dict() == {
        "Paris": "point:33.66,-95.55", "Buoy": "point:-40.5,-120.25", "Lyon": "geonames:2996944"
    }  # fmt: skip
    inside = found.places["name"][found.within(np.flatnonzero(found.places["name"] == "Texas"))]
    assert inside.tolist() == ["Texas", "Lamar County", "Paris"]
    assert found.notes == ("Coordinates that are no degrees were left out in 1 row.",)
