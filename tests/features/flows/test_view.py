"""The scene of Flows: totals, drilling down, filters, finding, and the evidence for a flow."""

import json
from dataclasses import replace

import numpy as np
import pytest

from clew.app.views import codec
from clew.app.views.selection import Pick
from clew.core.corpus import load_corpus
from clew.features.flows.view import (
    VIEW,
    FlowSettings,
    apply,
    can_cluster_again,
    cluster_again,
    payload,
)
from tests.support.database import empty

# Two towns that pay their own papers, a payment between them, a refund, and three tiny payers.
PAYMENTS = """id,payer,payee,date,amount,kind
1,Ash,Argus,2020-01-01,5000,advert
2,Ash,Argus,2021-01-01,9000,grant
3,Ash,Atlas,2022-01-01,3000,advert
4,Alder,Argus,2022-01-01,2000,advert
5,Alder,Atlas,2020-01-01,4000,grant
6,Birch,Bugle,2021-01-01,7000,advert
7,Beech,Bugle,2022-01-01,3000,advert
8,Beech,Beacon,2020-01-01,2000,grant
9,Birch,Argus,2021-01-01,500,advert
10,Birch,Beacon,2022-01-01,-400,grant
11,Moss,Bugle,2020-01-01,3,advert
12,Fern,Bugle,2021-01-01,2,advert
13,Reed,Bugle,2022-01-01,1,advert
"""
START = FlowSettings(left="payer", right="payee", category="kind", k=2)


@pytest.fixture(scope="module")
def corpus(served_store, tmp_path_factory):
    from clew import Workspace

    empty(served_store)
    path = tmp_path_factory.mktemp("flows") / "payments.csv"
    path.write_text(PAYMENTS)
    entities = {"payer": "Organization", "payee": "Organization"}
    Workspace(served_store.folder).ingest(
        [path], model="none", entity=entities, id="id", date="date", weight="amount"
    )
    return load_corpus(served_store)


def act(corpus, settings, action, **more):
    """As the browser does it, and through the address."""
    path = VIEW.build(corpus, settings).data["path"]
    after = apply(settings, {"action": action, "path": path, **more})
    assert codec.decode(FlowSettings, codec.encode(after)) == after
    return after


def listed(data, name, side=0):
    """An entity's id, bar and cluster."""
    own = data["sides"][side]
    place = own["ranking"]["names"].index(name)
    bar = own["bars"][own["ranking"]["bars"][place]]
    return own["ranking"]["ids"][place], bar, own["clusters"][bar["cluster"]]


def opened(corpus, name, side="both"):
    cluster = listed(VIEW.build(corpus, START).data, name)[2]
    return act(corpus, START, "open", cluster=cluster["number"], side=side)


@pytest.mark.parametrize("method", ["links", "series", "cutoff"])
@pytest.mark.parametrize(
    ("filter", "total", "size"),
    [
        ({}, 35106, 35906),
        ({"categories": ("grant",)}, 14600, 15400),
        ({"since": "2021", "until": "2021"}, 16502, 16502),
        ({"since": "2030"}, 0, 0),
    ],
)
def test_what_is_drawn_adds_up(corpus, method, filter, total, size):
    scene = VIEW.build(corpus, replace(START, method=method, **filter))
    data = json.loads(json.dumps(scene.data, allow_nan=False))
    flows = data["flows"]
    assert (data["total"], data["size"]) == (total, size)
    assert sum(sum(weights) for _, weights in flows["series"]) == total
    for side, ends in zip(data["sides"], (flows["left"], flows["right"]), strict=True):
        through = np.bincount(np.array(ends, dtype=int), flows["size"]).tolist()
        assert through == [bar["size"] for bar in side["bars"]]
        assert sum(cluster["size"] for cluster in side["clusters"]) == size
        assert sum(side["ranking"]["weights"]) == total
        assert all(bool(one["band"]) == (method == "series") for one in side["clusters"])
    assert VIEW.tables(corpus, scene)["Flows as drawn"]()["weight"].sum() == total
    assert VIEW.tables(corpus, scene)["Entities and their clusters"]()["weight"].sum() == 2 * total
    pairs = VIEW.tables(corpus, scene)["Every pair over time"]()
    assert pairs["weight"].sum() == pairs.filter(regex=r"^\d").to_numpy().sum() == total
    assert not pairs.duplicated(["from", "to"]).any()


def test_a_cluster_lists_its_partners_by_what_it_pays_them(corpus):
    data = VIEW.build(corpus, START).data
    places, weights = listed(data, "Birch")[2]["partners"]
    names = [data["sides"][1]["ranking"]["names"][place] for place in places]
    assert (names, weights) == (["Bugle", "Beacon", "Argus"], [10006, 1600, 500])


def test_opening_a_cluster_keeps_its_outside_partners_and_the_way_back(corpus):
    inside = opened(corpus, "Ash")
    data = VIEW.build(corpus, inside).data
    assert data["total"] == 23500
    assert listed(data, "Birch")[2]["kind"] == "others"
    (context,) = data["context"]
    assert context["weights"][0][context["opened"][0]] == 23000
    assert act(corpus, inside, "back", depth=0) == START
    assert VIEW.build(corpus, opened(corpus, "Ash", "left")).data["total"] == 23000


def test_a_repeated_click_opens_a_cluster_once():
    click = {"action": "open", "cluster": 1, "side": "both", "path": []}
    assert apply(apply(START, click), click).path == ((1, "both"),)


def test_clustering_again_holds_for_its_level_only(corpus):
    filtered = act(corpus, opened(corpus, "Ash"), "category", key="grant")
    again = cluster_again(filtered)
    assert can_cluster_again(filtered)
    assert not can_cluster_again(again)
    assert again.clustering == START.clustering
    assert again.steps[0].filter.categories == ("grant",)
    assert act(corpus, again, "back", depth=0).clustered == ()


def test_a_gathered_entity_is_found_and_reached(corpus):
    id, bar, _ = listed(VIEW.build(corpus, START).data, "Fern")
    assert (bar["gathered"], bar["weight"]) == (True, 6)
    found = act(corpus, START, "find", side=0, id=id)
    assert VIEW.build(corpus, found).data["found"]["deeper"]
    reached = act(corpus, found, "reach")
    data = VIEW.build(corpus, reached).data
    assert data["sides"][0]["bars"][data["found"]["bar"]]["name"] == "Fern"
    filtered = VIEW.build(corpus, act(corpus, reached, "category", key="grant")).data
    assert filtered["path"] == data["path"]
    assert filtered["found"]["where"] == "has nothing under these filters"


def test_a_gathered_entity_tells_its_total_partners_and_series(corpus, monkeypatch):
    def details(data):
        own = data["sides"][0]["ranking"]
        return {own["names"][int(place)]: one for place, one in own["details"].items()}

    monkeypatch.setattr("clew.features.flows.view.payload._MOST_DETAILED", 1)
    data = VIEW.build(corpus, START).data
    assert list(details(data)) == ["Moss"]
    data = VIEW.build(corpus, replace(START, found=listed(data, "Reed")[0])).data
    assert data["found"]["weight"] == 1
    assert details(data) == {
        "Moss": {"series": [[0], [3]], "partners": [("Bugle", 3)], "partnerCount": 1},
        "Reed": {"series": [[2], [1]], "partners": [("Bugle", 1)], "partnerCount": 1},
    }


def test_a_search_reaches_past_the_end_of_a_list(corpus, monkeypatch):
    monkeypatch.setattr(payload, "MOST_LISTED", 1)
    inside = opened(corpus, "Ash")
    before, after = (
        VIEW.build(corpus, settings).data["sides"][0]["ranking"]
        for settings in (inside, act(corpus, inside, "search", side=0, text="RÉE"))
    )
    assert before["cut"]
    assert set(after["names"]) - set(before["names"]) == {"Reed"}


def test_a_flow_opens_its_rows_largest_first_and_under_the_filter(corpus):
    def panel(settings, limit=20):
        scene = VIEW.build(corpus, settings)
        (ash, *_), (argus, *_) = listed(scene.data, "Ash"), listed(scene.data, "Argus", 1)
        (id,) = [id for id in scene.data["flows"]["id"] if ash in id and argus in id]
        assert scene.groups[id].members == (ash, argus)
        return scene.explain(scene.groups[id], limit)

    def years(panel):
        return [quote["source"].split(" · ")[1][:4] for quote in panel.quotes]

    assert years(panel(START)) == ["2021", "2020"]
    assert panel(START).summary.endswith(": 14,000. 2 records, largest first.")
    assert (years(panel(START, 1)), panel(START, 1).more) == (["2021"], True)
    assert years(panel(replace(START, categories=("advert",)))) == ["2020"]
    assert years(panel(replace(START, categories=("advert",), weight="count"))) == ["2020"]


def test_a_pick_from_another_level_is_not_taken_for_one_here(corpus):
    top = VIEW.build(corpus, START)
    id = listed(top.data, "Ash")[2]["id"]
    below = VIEW.build(corpus, opened(corpus, "Ash"))
    assert id in top.groups
    assert id not in below.groups
    assert below.explain(Pick(id, top.groups[id].parts), 20) is None
