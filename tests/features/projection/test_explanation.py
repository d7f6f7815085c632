"""What the page says of groups, whether it found them or they were dragged together."""

import numpy as np
import pandas as pd
import pytest

from clew import Workspace
from clew.features.projection.analysis.builder import file_table
from clew.features.projection.analysis.explanation import (
    explain_colour,
    explain_step,
    followed_column,
    name_groups,
)
from clew.features.projection.analysis.replay import replay
from clew.features.projection.analysis.source import TableSource, file_source
from clew.features.projection.analysis.steps import MapStep

# The swimmers agree best on Stripes, which they lack, as do most others.
ZOO = pd.DataFrame(
    [
        ["Seal", 70, 20, 0, 30],
        ["Whale", 90, 0, 0, 95],
        ["Dolphin", 80, 10, 0, 50],
        ["Zebra", 0, 90, 90, 60],
        ["Tiger", 10, 80, 80, 60],
        ["Cow", 0, 80, 0, 80],
        ["Mouse", 0, 70, 0, 5],
        ["Dog", 10, 90, 0, 30],
        ["Horse", 0, 90, 0, 70],
        ["Pig", 0, 60, 0, 50],
    ],
    columns=["Name", "Water", "Legs", "Stripes", "Size"],
).astype(dict.fromkeys(["Water", "Legs", "Stripes", "Size"], float))


def gather(*names, **fields):
    table = file_table(file_source("zoo.csv", ZOO), ZOO)
    step = MapStep.together("items", [[f"item:{n}" for n in names]])
    return replay(table, "sliders", [step._replace(**fields)])


def test_a_heap_that_an_earlier_release_saved_teaches_what_it_taught():
    """The weights are those that the solver of f5f6ea4 gives."""
    weights = gather("Seal", "Whale", "Dolphin", version=1).state.attributes.weights
    assert weights == pytest.approx([0.153, 0.123, 0.724, 0], abs=0.005)


def test_one_group_is_explained_by_what_sets_it_apart_with_its_direction():
    steered = gather("Seal", "Whale", "Dolphin")
    assert explain_step(steered).startswith(
        "Seal, Whale and Dolphin stand apart, high in Water (80 against 3 on average), "
        "and low in Legs. Water (25% to "
    )
    water, _, stripes, _ = steered.state.attributes.weights
    assert water > 0.5 and stripes < 0.1


def test_a_group_that_nothing_sets_apart_is_given_no_reason():
    assert explain_step(gather("Whale", "Zebra", "Mouse")) == (
        "Nothing sets Whale, Zebra and Mouse apart from the rest."
    )


@pytest.mark.parametrize("subset", ["Andromeda", "study"])
def test_sea_animals_are_explained_by_the_sea(shared, tmp_path, subset):
    path = shared / f"data/animals/Animal_Data_{subset}.csv"
    found = Workspace(tmp_path).project(path, together="Dolphin,Blue Whale,Killer Whale,Seal")
    assert found.attributes["name"][0] in ("Water", "Flippers")
    assert not {"Fierce", "Grazer", "Jungle"} & set(found.attributes["name"][:5])
    assert "low in Quadrupedal" in found.notes[-1]


def planted(kinds):
    """Sixty items, each high in one of three columns, beside a kind that is left out."""
    random = np.random.default_rng(0)
    values = 10 * np.eye(3)[np.arange(60) % 3] + random.random((60, 3))
    frame = pd.DataFrame(values, columns=["a", "b", "c"]).assign(kind=kinds)
    source = TableSource("file", file_source("t", frame).of, "t", ("kind",))
    return replay(file_table(source, frame), "both")


def test_groups_on_the_first_map_are_named_and_a_column_that_it_follows_colours_it():
    steered = planted(["x", "y", "z"] * 20)
    table, state = steered.table, steered.state
    assert {one.caption: one.rows.tolist() for one in name_groups(table, state)} == {
        f"High {name}": list(range(first, 60, 3)) for first, name in enumerate("abc")
    }
    assert followed_column(table, state) == "kind"
    assert "100% of near neighbours have the same, against 32%" in explain_colour(
        table, state, "kind"
    )
    unrelated = planted(["x", "y"] * 30)
    assert followed_column(unrelated.table, unrelated.state) == ""


def test_noise_has_no_groups():
    frame = pd.DataFrame(np.random.default_rng(0).random((200, 30))).rename(columns=str)
    steered = replay(file_table(file_source("noise", frame), frame), "both")
    assert name_groups(steered.table, steered.state) == []
