import json

import pytest

from clew import RefusedError, Workspace
from clew.cli.main import run
from clew.core.corpus import load_corpus
from clew.core.entity_lookup import resolve_entity, search_entities
from clew.core.meetings import describe
from clew.core.scope import Scope
from clew.features import load_hook, pages
from clew.features.entity import view
from clew.features.network import view as network
from clew.features.overview.view.next_steps import next_steps
from tests.support.cases import write_csv, write_tagged
from tests.support.database import empty
from tests.support.entities import id_of

ODD = "O'Hara\") MATCH (n) /* AND [a TO b]~"


@pytest.fixture(scope="module")
def case(served_store, tmp_path_factory):
    empty(served_store)
    folder = tmp_path_factory.mktemp("desk")
    texts = {
        "lunch": ("2020-01-05", "It rained. Ann Lee met José Ruiz."),
        "lease": ("2021-03-01", "José Ruiz signed. The rent is low. Cyd Moss paid."),
        "trip": ("2020-02-01", "Ann Lee flew to Jordan."),
        "tour": ("2020-03-01", "Cyd Moss left Jordan."),
        "alone": ("2020-04-01", f"{ODD} kept apart."),
        "deal": ("2020-05-01", "Dee Fox and Eli Orr own Acme Inc. and Brio."),
        "audit": ("2020-06-01", "Acme Inc. and Brio were audited with Dee Fox and Eli Orr."),
    }
    texts |= {f"news {n}": ("2019", f"Story {n} is from Jordan.") for n in range(20)}
    path = write_tagged(
        folder / "case.jsonl",
        {title: {"date": date, "text": text} for title, (date, text) in texts.items()},
        Person=["Ann Lee", "José Ruiz", "Cyd Moss", "Dee Fox", "Eli Orr", ODD],
        Organization=["Acme Inc.", "Brio"],
        Location=["Jordan"],
    )
    workspace = Workspace(served_store.folder)
    workspace.ingest(path, model=None)
    rows = [("Jordan", "(419) 555-0147"), ("LEE, Ann", "419-555-0199")]
    table = write_csv(folder / "phones.csv", ("owner", "phone"), *rows)
    workspace.ingest(table, model=None, entity=["owner:Person", "phone:Phone"])
    return workspace


def test_connect_gives_paths_best_first_with_a_quotation_for_each_step(case, capsys):
    assert run(["-w", str(case.path), "connect", "ann lee", "Cyd Moss", "--hubs", "--json"]) == 0
    rare, hub = json.loads(capsys.readouterr().out)
    assert rare["entities"] == ["Ann Lee", "José Ruiz", "Cyd Moss"]
    assert hub["entities"] == ["Ann Lee", "Jordan", "Cyd Moss"]
    assert [step["quote"] for step in rare["steps"]] == [
        "Ann Lee met José Ruiz.",
        "José Ruiz signed. The rent is low. Cyd Moss paid.",
    ]
    assert len(rare["documents"]) == 2
    again = case.connect(rare["entity_ids"][0], rare["entity_ids"][-1], top=1)
    assert again["documents"].tolist() == [rare["documents"]]


def test_connect_keeps_to_the_scope_and_says_why_there_is_no_path(case):
    early = case.connect("Ann Lee", "Cyd Moss", until="2020")
    assert early.empty and "only through a country" in early.attrs["notes"][0]
    (path,) = case.connect("Ann Lee", "Cyd Moss", until="2020", hubs=True).entities
    assert path[1] == "Jordan"
    assert case.connect("Ann Lee", "Location:Jordan").entities[0] == ["Ann Lee", "Jordan"]
    assert (
        'mentions "Ann Lee"' in case.connect("Ann Lee", "Cyd Moss", since="2021").attrs["notes"][0]
    )
    assert "No chain" in case.connect(ODD, "Ann Lee").attrs["notes"][0]


def test_a_query_can_supply_the_links(case):
    query = (
        "MATCH (a:Entity {name: 'Ann Lee'}), (b:Entity {name: 'Brio'}) RETURN a AS left, b AS right"
    )
    (steps,) = case.connect("Ann Lee", "Brio", cypher=query)["steps"]
    assert steps[0]["quote"] == "left: Ann Lee\nright: Brio"


@pytest.mark.parametrize(
    ("typed", "name", "type"),
    [
        ("JOSE  RUIZ", "José Ruiz", "Person"),
        ("Lee, Ann", "Ann Lee", "Person"),
        ("Acme Incorporated", "Acme Inc.", "Organization"),
        ("419.555.0147", "(419) 555-0147", "Phone"),
        ("CydMoss", "Cyd Moss", "Person"),
        ("location:jordan", "Jordan", "Location"),
        (ODD, ODD, "Person"),
    ],
)
def test_a_name_is_found_however_it_is_written(corpus, typed, name, type):
    assert describe(corpus, [resolve_entity(corpus, typed)])[0][1:3] == (name, type)


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("Jordan", r"(?s)names 2 entities.*Location:Jordan.*Person:Jordan"),
        ("Moss", r"(?s)no entity.*Person:Cyd Moss"),
        ("Cyd Mosse", r"(?s)Did you mean.*Cyd Moss"),
        ("Сид Мосс", r"(?s)Did you mean.*Cyd Moss"),
        ("Руис", r"(?s)Did you mean.*José Ruiz"),
        ("Zyzzy (", "clew entities"),
        ("*", "no entity"),
        (" ", "1 to 500"),
        ("LEE, Ann", "same entity"),
    ],
)
def test_an_unclear_name_is_refused_with_candidates(case, typed, message):
    with pytest.raises(RefusedError, match=message):
        case.connect(typed, "Ann Lee")


def test_typing_finds_the_starts_of_words(corpus):
    def names(text):
        return [one.name for one in describe(corpus, search_entities(corpus, text))]

    assert names("ru jo") == ["José Ruiz"]
    assert names("jo") == ["Jordan", "José Ruiz", "Jordan"]
    assert names("0147") == ["(419) 555-0147"]
    assert names("iz") == names(".*") == []
    assert names("Ruis") == ["José Ruiz"]  # no word starts so, and the matcher is asked


def test_a_page_has_aliases_activity_associates_and_groups(corpus):
    ann = view.build(corpus, view.EntitySettings(id_of(corpus, "Ann Lee"))).data
    assert ann["about"] == "Person · 3 documents · 2020-01-05 to 2020-02-01"
    assert ann["facts"] == [("Also written", "LEE, Ann"), ("Appears as", "owner (1)")]
    assert ann["activity"]["period"] == ["2020-01-05", "2020-02-01"]
    assert {row["name"] for row in ann["associates"]["rows"]} == {"419-555-0199", "José Ruiz"}
    (group,) = view.build(corpus, view.EntitySettings(id_of(corpus, "Brio"))).data["bundles"]
    assert [sorted(name for name, _ in side) for side in group["sides"]] == [
        ["Acme Inc.", "Brio"],
        ["Dee Fox", "Eli Orr"],
    ]


@pytest.mark.parametrize("scope", [Scope(), Scope(until="2019"), Scope(matching="apart")])
def test_every_entity_has_both_pages_in_any_scope(corpus, scope):
    corpus = load_corpus(corpus.store, scope)
    for id in ["", "gone", *corpus.entities["id"]]:
        start = network.NetworkSettings(start=(id,) if id else ())
        for scene in (
            view.build(corpus, view.EntitySettings(id)),
            network.build(corpus, start),
        ):
            assert scene.empty or json.dumps(scene.data, allow_nan=False)


def test_a_network_grows_is_filtered_and_says_what_it_left_out(corpus):
    ann, jose = id_of(corpus, "Ann Lee"), id_of(corpus, "José Ruiz")

    def draw(**settings):
        return network.build(corpus, network.NetworkSettings(start=(ann,), **settings))

    def names(**settings):
        return {node["label"] for node in draw(**settings).data["nodes"]} - {"Ann Lee"}

    assert names(types=("Person",)) == {"José Ruiz"}
    assert names(types=("Person",), expanded=(jose,)) == {"José Ruiz", "Cyd Moss"}
    assert names(hidden=(jose,)) == {"419-555-0199"}
    assert names(hidden=(jose,), hubs=True) == {"Jordan", "419-555-0199"}
    assert names(types=("Location",)) == {"Jordan"}
    assert names(least=2) == set()
    assert draw(neighbours=1).notes == ("Showing 2 of 3 entities, most strongly linked first.",)
    sizes = {node["label"]: node["size"] for node in draw().data["nodes"]}
    assert max(sizes, key=sizes.get) == "Ann Lee"


def test_next_steps_follow_from_the_documents_in_scope(corpus):
    steps = {step.page: step for step in next_steps(corpus)}
    assert list(steps) == ["identity", "leads", "network", "chronology", "flows"]
    assert steps["network"].reason == "Ann Lee is in 3 documents."
    assert steps["network"].settings["start"] == (id_of(corpus, "Ann Lee"),)
    for step in (step for step in steps.values() if step.settings is not None):
        load_hook(step.page, pages()[step.page].settings)(**step.settings)  # refuses a wrong field
    # The 20 stories of "2019" are not a busy 1 January.
    assert steps["chronology"].reason == "27 documents with a date, 2019 to 2021."
    assert steps["flows"].reason == "“owner” meets “phone” in 2 documents."
    alone = load_corpus(corpus.store, Scope(matching="apart"))
    assert next_steps(alone) == []
