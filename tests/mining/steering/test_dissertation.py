"""The dissertation's examples (chapter 4), on its own data."""

import csv

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from mining.steering import Slide, Table, start, step, together

GROUPS = [["Tiger", "Wolf"], ["Blue Whale", "Dolphin"], ["Cow", "Sheep"]]
SCORES = ["Clump", "Size", "Shape", "Adhesion", "Epithelial", "Nuclei", "Chromatin"]
SCORES += ["Nucleoli", "Mitoses", "Class"]


class Named:
    """Steering and measuring by name."""

    def __init__(self, items, attributes, values, *, one_unit):
        self.names = {"items": items, "attributes": attributes}
        self.table = Table(values, one_unit=one_unit)

    def find(self, name):
        side = "items" if name in self.names["items"] else "attributes"
        return side, self.names[side].index(name)

    def slide(self, name, weight, mode="both"):
        return step(start(self.table, mode), Slide(*self.find(name), weight))

    def drag(self, groups, mode="both"):
        piles = [[self.find(name)[1] for name in group] for group in groups]
        return step(start(self.table, mode), together(piles, side=self.find(groups[0][0])[0]))

    def weight(self, state, name):
        side, index = self.find(name)
        return state.panel(side).weights[index]

    def leaders(self, state, side, count):
        return {self.names[side][i] for i in np.argsort(-state.panel(side).weights)[:count]}

    def apart(self, state, one, other):
        (side, i), (_, j) = self.find(one), self.find(other)
        positions = state.layout(side).positions
        return np.linalg.norm(positions[i] - positions[j])


@pytest.fixture
def animals(shared):
    text = (shared / "data/animals/Animal_Data_paper.csv").read_text(encoding="utf-8-sig")
    header, *rows = csv.reader(text.splitlines())
    values = np.array([row[1:] for row in rows], dtype=float)
    return Named([row[0] for row in rows], header[1:], values, one_unit=True)


@pytest.fixture
def tumours(shared):
    path = shared / "data/breast-cancer-wisconsin/breast-cancer-wisconsin.data"
    values = np.genfromtxt(path, delimiter=",")[:, 1:]
    return values[~np.isnan(values).any(axis=1)]


def test_the_shepherd_is_near_the_wolf_and_strength_near_size(animals):
    state = start(animals.table)
    for one, near, far in ("German Shepherd", "Wolf", "Elephant"), ("Strength", "Size", "Grazer"):
        assert animals.apart(state, one, near) < animals.apart(state, one, far) / 2


@pytest.mark.parametrize("mode", ["both", "sliders", "two-maps"])
def test_the_water_slider_brings_the_otter_to_the_dolphin_and_whale(animals, mode):
    state = animals.slide("Water", 0.5, mode)
    for swimmer in "Dolphin", "Blue Whale":
        assert animals.apart(state, "Otter", swimmer) < animals.apart(state, "Otter", "Siamese Cat")
    assert animals.leaders(state, "items", 3) == {"Otter", "Dolphin", "Blue Whale"}


def test_the_round_trip_erases_the_water_slider(animals):
    state = animals.slide("Water", 0.5, "round-trip")
    assert animals.weight(state, "Water") == pytest.approx(0.08, abs=0.01)
    assert animals.apart(state, "Otter", "Siamese Cat") < animals.apart(state, "Otter", "Dolphin")


def test_the_cow_slider_puts_walks_size_and_strength_far_from_stripes(animals):
    state = animals.slide("Cow", 0.5)
    cowlike = ["Walks", "Size", "Strength"]
    widest = max(animals.apart(state, one, other) for one in cowlike for other in cowlike)
    assert widest < min(animals.apart(state, one, "Stripes") for one in cowlike)


def test_dolphin_and_whale_against_elephant_raises_walks_and_grazer(animals):
    state = animals.drag([["Dolphin", "Blue Whale"], ["Elephant"]])
    gained = [animals.names["attributes"][s.index] for s in state.changes["attributes"].gained]
    assert gained[:2] == ["Walks", "Grazer"]


def test_grazer_and_size_against_water_raises_the_horse(animals):
    state = animals.drag([["Grazer", "Size"], ["Water"]])
    assert animals.weight(start(animals.table), "Horse") < 0.11
    assert animals.weight(state, "Horse") > 0.5


@pytest.mark.parametrize("mode", ["both", "sliders", "two-maps", "round-trip"])
def test_water_grazer_and_hunter_separate_the_three_groups(animals, mode):
    state = animals.drag(GROUPS, mode)
    assert animals.leaders(state, "attributes", 3) == {"Water", "Grazer", "Hunter"}


def test_the_other_seven_animals_join_their_groups(animals):
    state = animals.drag(GROUPS)
    joiners = ["Siamese Cat", "German Shepherd"], ["Otter"], ["Horse", "Deer", "Elephant"]
    joiners[2].append("Squirrel")
    for group, names in zip(GROUPS, joiners, strict=True):
        for name in names:
            nearest = min(GROUPS, key=lambda g: sum(animals.apart(state, name, m) for m in g))
            assert nearest == group, name


def test_most_attributes_lie_by_hunter_or_grazer_as_stated(animals):
    state = animals.drag(GROUPS)
    stated = dict.fromkeys(["Furry", "Active", "Speed", "Smart", "Strength", "Size"], "Hunter")
    stated |= dict.fromkeys(["Stripes", "Walks", "Forager", "Spots"], "Grazer")
    agree = [
        name
        for name, leader in stated.items()
        if leader == min(["Hunter", "Grazer"], key=lambda to: animals.apart(state, name, to))
    ]
    assert len(agree) >= 6


def test_quadrupedal_leads_the_full_set(shared):
    folder = shared / "data/animals/awa"
    names = (folder / "predicates.txt").read_text().split()[1::2]
    state = start(Table(np.loadtxt(folder / "predicate-matrix-continuous.txt"), one_unit=True))
    assert names[state.attributes.weights.argmax()] == "quadrapedal"  # The file's spelling.


def test_benign_tumours_group_without_the_class_column(tumours):
    positions = start(Table(tumours[:, :-1])).layout("items").positions
    benign = tumours[:, -1] == 2
    apart = cdist(positions, positions)
    np.fill_diagonal(apart, np.inf)
    votes = benign[np.argsort(apart, axis=1)[:, :5]].mean(axis=1) > 0.5
    assert (votes == benign).mean() > 0.96


def test_clump_thickness_leads_and_chromatin_and_epithelial_size_lie_nearest_class(tumours):
    named = Named([], SCORES, tumours, one_unit=True)
    state = start(named.table)
    assert named.leaders(state, "attributes", 1) == {"Clump"}
    nearest = sorted(SCORES[:-1], key=lambda name: named.apart(state, name, "Class"))
    assert set(nearest[:2]) == {"Chromatin", "Epithelial"}
