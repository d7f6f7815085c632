"""Chooses among a name's candidates by the places around it.

A writer is taken to draw a place either from the whole world, by its fame, or from a country,
region or neighbourhood that is already in the passage, the document or the case, by its share of
that area. A candidate's weight is the sum of those chances. One more candidate stands for a place
that the gazetteer lacks. Every name is weighed at once, and again with what the others now mean.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pandas as pd

from clew.core.places.candidates import BESIDE, COUNTRY, LARGE, REGION, STRAY, TOWN
from clew.core.places.gazetteer import Gazetteer, distance_km

_WORLD = 0.1
_ALL_FAME = 3e11  # about that of all towns together
# For the passage, the document and the case: the weights of a country, region, cell and county.
_LAYERS = {
    "passage": (0.1, 0.15, 0.1, 0.1),
    "document": (0.1, 0.15, 0.1, 0.1),
    "case": (0.06, 0.03, 0.02, 0.01),
}
_STATED = {"document": 1.0, "case": 0.002}  # of a place whose region is named beside it elsewhere
_QUALIFIED = 1e4
_CELL_DEGREES = 1.5
_VILLAGE = 15_000  # inhabitants
_DOUBTFUL = 3  # how much likelier a coincidence is where the model was unsure of the name
_REJECTED = 10
_ROUNDS = 4
_SURE, _NEAR_KM = 0.5, 100
_USUAL_UNKNOWN = 0.25  # the share of a real case's names that the gazetteer lacks, at most

REASONS = (
    "Its region or country is named beside it",
    "Its region or country is named beside it elsewhere in the document",
    "The other places in the document",
    "The other places in the case",
    "The best known place of that name",
    "The only place of that name",
)
AMBIGUOUS = "Several places fit about equally"
UNSUPPORTED = "Nothing around it points to a real place of that name"


@dataclass(frozen=True)
class Question:
    """uses: one for each name in each passage. document, passage, name (a row of `names`),
        is_doubtful, and `weight`, which is below 1 for what only hints at a place.
    names: `word` (shared by the forms of a name, which are no context for each other), chance,
        is_qualified and is_unknown.
    fits: name, place and fit.
    beside: use and `next`, a use that may say where the first lies. `is_listed` if the two may
        as well be items of a list. `bound` is REGION or COUNTRY if the columns' headings say that
        the first lies in the next, and else TOWN.
    """

    uses: pd.DataFrame
    names: pd.DataFrame
    fits: pd.DataFrame
    beside: pd.DataFrame


def choose_places(gazetteer: Gazetteer, question: Question) -> pd.DataFrame:
    """For each use its `place` or -1, and the `reason`, which is "" if it had no candidate."""
    uses, names = question.uses, question.names
    pairs = uses[["name"]].reset_index(names="use").merge(question.fits, on="name")
    use, place = pairs["use"].to_numpy(), pairs["place"].to_numpy()
    own = names.iloc[uses["name"]].reset_index(drop=True)
    fit, is_stated = _qualify(gazetteer, pairs, question.beside)
    is_stated |= own["is_qualified"].to_numpy()[use]
    fame, areas, shares = (table[place] for table in _statistics(gazetteer))
    groups = {"passage": _codes(uses["document"], uses["passage"])}
    groups |= {"document": _codes(uses["document"]), "case": np.zeros(len(uses), dtype=np.int64)}
    word = _codes(own["word"])
    # A name counts once in a passage, once in a document, and once for each document in the case.
    weight = uses["weight"].to_numpy()
    once = weight / _totals(_codes(groups["document"], word), np.ones(len(uses)))
    layers = {
        layer: _Layer(group, word, weight if layer == "passage" else once, use, place, areas)
        for layer, group in groups.items()
    }
    chance = own["chance"].to_numpy() * _strangeness(groups["document"], once, own["is_unknown"])
    chance *= np.where(uses["is_doubtful"], _DOUBTFUL, 1)
    # That a case is set in some country is no ground for taking a name for one of its villages.
    is_village = gazetteer.places["population"].to_numpy()[place] * fit < _VILLAGE
    is_village &= gazetteer.kinds[place] < REGION
    in_cell = uses["passage"].to_numpy()[use] < 0

    def weigh(belief: np.ndarray) -> dict[str, np.ndarray]:
        sure = belief**2  # or two remote guesses would prop each other up
        support = {name: layer.support(sure) for name, layer in layers.items()}
        weights = {name: np.tile(own, (len(use), 1)) for name, own in _LAYERS.items()}
        weights["case"][is_village, 0] = 0
        # A table's cells keep to one country or region far more strictly than prose does.
        country, region = belief * in_cell @ support["case"][:, :2] / max(belief @ in_cell, 1)
        weights["case"][in_cell, :2] = max(country - region, 0.01), max(region, 0.03)
        terms = {name: (support[name] * shares * weights[name]).sum(axis=1) for name in layers}
        for name, factor in _STATED.items():
            terms[f"stated in {name}"] = factor * layers[name].agreement(belief * is_stated)
        # The more a document says of where it is set, the less the rest of the case matters.
        for name in ("case", "stated in case"):
            terms[name] /= 1 + layers["document"].others(belief)
        return terms | {"world": _WORLD * fame * (1 - 0.95 * country * in_cell)}

    terms, rejected = {"world": _WORLD * fame}, np.zeros(len(uses))
    for number in range(_ROUNDS + 1):
        score, doubt = fit * sum(terms.values()), chance * (1 + _REJECTED * rejected)
        total = np.bincount(use, score, len(uses)) + doubt + 1e-30
        belief = score / total[use]
        if number < _ROUNDS:
            terms = weigh(belief)
        if number:  # A name that is no real place elsewhere in the case is likelier none here.
            none = once * doubt / total
            rejected = (_totals(word, none) - none) / (_totals(word, once) - once + 1)
    return _decide(gazetteer, pairs.assign(belief=belief, is_stated=is_stated, **terms), len(uses))


class _Layer:
    """What the other names of each use's passage, document or case say of each candidate."""

    def __init__(
        self,
        group: np.ndarray,
        word: np.ndarray,
        weight: np.ndarray,
        use: np.ndarray,
        place: np.ndarray,
        areas: np.ndarray,
    ) -> None:
        own = _codes(group, word)
        self.weight, self.group, self.own = weight[use], group[use], own[use]
        self.areas = [(_codes(self.group, one), _codes(self.own, one)) for one in areas.T]
        self.same = _codes(self.group, place)
        self.alike = np.maximum(_totals(own, weight), 1)[use]

    def support(self, belief: np.ndarray) -> np.ndarray:
        """(pairs, 4): the share of the others in the same country, region, cell and county."""
        mass = belief * self.weight
        inside = [_totals(area, mass) - _totals(own, mass) for area, own in self.areas]
        return np.maximum(np.stack(inside, axis=1), 0) / (self.others(belief)[:, None] + 1)

    def others(self, belief: np.ndarray) -> np.ndarray:
        """How many of the others are real places."""
        mass = belief * self.weight
        return _totals(self.group, mass) - _totals(self.own, mass)

    def agreement(self, belief: np.ndarray) -> np.ndarray:
        mass = _totals(self.same, belief * self.weight)
        return mass / (mass + self.alike)


def _qualify(
    gazetteer: Gazetteer, pairs: pd.DataFrame, beside: pd.DataFrame
) -> tuple[np.ndarray, np.ndarray]:
    """The fits, with "Paris, Texas" raising that Paris and that Texas. And which were raised so."""
    fit, place = pairs["fit"].to_numpy(copy=True), pairs["place"].to_numpy()
    kind = gazetteer.kinds[place]
    weight = pd.Series(fit * _statistics(gazetteer)[0][place])
    is_best = (weight == weight.groupby(pairs["use"]).transform("max")).to_numpy()
    listed = pairs[["use", "place"]].reset_index(names="pair")
    areas = listed[kind > TOWN].rename(columns={"use": "next", "pair": "outer"})
    # In "Indiana, Ohio and Iowa" and in "Peru, Chile" the first is no town.
    is_area = _totals(pairs["use"].to_numpy(), (kind >= REGION) & (fit == 1) & is_best) > 0
    offered = beside.merge(areas, on="next")
    above = np.column_stack([gazetteer.lineage[place], gazetteer.sovereigns[place]])
    inner = pd.concat(listed.assign(place=one)[(one != place) & (fit > BESIDE)] for one in above.T)
    met = offered.merge(inner.drop_duplicates(), on=["use", "place"])
    # Among US states, WA is Western Australia only beside a large town there, or that country.
    is_large = gazetteer.places["population"].to_numpy()[place] >= LARGE
    is_stray = fit <= STRAY
    is_stray[met["pair"][met["bound"] == COUNTRY]] = False
    met = met[~((met["bound"] == REGION) & is_stray[met["outer"]] & ~is_large[met["pair"]])]
    met = _keep_inside(fit, kind, pairs["use"].to_numpy(), offered, met)
    is_item = met["is_listed"] | (kind[met["outer"]] == COUNTRY)
    met = met[~(is_item & is_area[met["pair"]] & (kind[met["pair"]] < REGION))]
    steps = met.drop_duplicates(["pair", "next"])["pair"]
    raised = np.bincount(steps, minlength=len(fit))
    # A region that follows a name and holds no place so called means one that the gazetteer lacks.
    regions = offered[(kind[offered["outer"]] == REGION) & (fit[offered["outer"]] == 1)]
    unmet = np.setdiff1d(regions["use"][~regions["is_listed"]], met["use"])
    fit[np.isin(pairs["use"], unmet) & ~is_area] *= 1e-3
    fit *= _QUALIFIED**raised
    fit[met["outer"]] = np.maximum(fit[met["outer"]], 100)
    return fit, raised > 0


def _keep_inside(
    fit: np.ndarray, kind: np.ndarray, use: np.ndarray, offered: pd.DataFrame, met: pd.DataFrame
) -> pd.DataFrame:
    """Rules out what lies outside its row's country or region, and gives what is left of `met`.

    A Moscow in Kansas that the gazetteer lacks is not the one in Russia.
    """
    for level in (COUNTRY, REGION):
        bounds = offered[(offered["bound"] == level) & offered["use"].isin(use)]
        bounds = bounds[(kind[bounds["outer"]] >= REGION) & (fit[bounds["outer"]] > 0)]
        inside = met[met["bound"] == level]
        # If most lie outside, the column is about something else,
        if 2 * inside["use"].nunique() + 2 >= bounds["use"].nunique():
            is_outside = np.isin(use, bounds["use"])
            is_outside[inside["pair"]] = False
            fit[is_outside] = 0
        elif level == REGION:  # or has other regions: TO is Turin's province, and not Tocantins.
            fit[np.setdiff1d(bounds["outer"], inside["outer"])] = 0
        met = met[fit[met["outer"]] > 0]
    return met


def _strangeness(document: np.ndarray, weight: np.ndarray, is_unknown: pd.Series) -> np.ndarray:
    """Where most places are unknown, as in fiction, a known name is likelier a coincidence."""
    known, unknown = weight * (is_unknown == 0), weight * (is_unknown == 1)
    usual = _USUAL_UNKNOWN
    in_case = (unknown.sum() + 5 * usual) / (unknown.sum() + known.sum() + 5)
    near = _totals(document, unknown.to_numpy())
    share = (near + 8 * in_case) / (near + _totals(document, known.to_numpy()) + 8)
    return np.clip(share / (1 - share) / (usual / (1 - usual)), 1, 10) ** 2


def _decide(gazetteer: Gazetteer, pairs: pd.DataFrame, count: int) -> pd.DataFrame:
    best = pairs.sort_values(["belief", "place"], ascending=[False, True]).drop_duplicates("use")
    chosen = np.full(count, -1)
    chosen[best["use"]] = best["place"]
    use, place, belief = (pairs[name].to_numpy() for name in ("use", "place", "belief"))
    top = chosen[use]
    is_alike = distance_km(gazetteer.points[place], gazetteer.points[top]) < _NEAR_KM
    for inner, outer in ((place, top), (top, place)):
        is_alike |= (gazetteer.lineage[inner] == outer[:, None]).any(axis=1)
    sure, real = (np.bincount(use, belief * part, count)[best["use"]] for part in (is_alike, 1))
    rivals = np.bincount(use, (pairs["fit"] > BESIDE) & ~is_alike, count)[best["use"]]
    grounds = [best["stated in document"], best["passage"] + best["document"]]
    grounds += [best["case"] + best["stated in case"], best["world"]]
    ground = np.where(rivals > 0, np.argmax(grounds, axis=0) + 1, len(REASONS) - 1)
    said = np.array(REASONS, dtype=object)[np.where(best["is_stated"], 0, ground)]
    reason = np.full(count, "", dtype=object)
    doubt = np.where(real > _SURE, AMBIGUOUS, UNSUPPORTED)
    reason[best["use"]] = np.where(sure > _SURE, said, doubt)
    chosen[best["use"][sure <= _SURE]] = -1
    return pd.DataFrame({"place": chosen, "reason": reason})


@cache
def _statistics(gazetteer: Gazetteer) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each place's fame, its country, region, cell and county, and its share of each of those."""
    kind, places = gazetteer.kinds, gazetteer.places
    people = np.maximum(places["population"].to_numpy(), 500.0)
    is_town, is_capital = kind == TOWN, places["is_capital"].to_numpy()
    # From afar large places are named more than their share of people, and from nearby less.
    # A town that many languages have a name for is better known than its size says.
    renown = (1 + np.minimum(places["other_names"].to_numpy(), 75) / 15) ** 2 / 4
    known = people * np.choose(kind, [np.where(is_capital, 5, 1), 0.05, 0.5, 3])
    known = np.where(kind == COUNTRY, np.clip(known, 3e7, 3e8), known) ** 1.25
    known *= np.where(is_town, renown, 3)
    size = whole = np.where(is_town, people**0.75, 0)
    for above in gazetteer.lineage.T:
        whole = whole + np.bincount(above[above >= 0], size[above >= 0], len(size))
    cell = _codes(*(gazetteer.points // _CELL_DEGREES).astype(np.int64).T)
    county, region, country = gazetteer.lineage.T
    areas = np.stack([country, region, cell, county], axis=1)
    areas[kind >= REGION, 2] = -1
    nearby = (whole + 2_000 * ~is_town) * np.choose(kind, [1, 0.5, 0.3, 1])
    shares = [known / (_totals(areas[:, 0], known * is_town) + 1e6)]
    shares += [(one >= 0) * nearby / (_totals(one + 1, size) + 5_000) for one in areas.T[1:]]
    return known / _ALL_FAME, areas, np.minimum(np.stack(shares, axis=1), 1)


def _codes(*columns: "np.ndarray | pd.Series") -> np.ndarray:
    """A small number for each combination of values."""
    codes = np.zeros(len(columns[0]), dtype=np.int64)
    for column in columns:
        own, values = pd.factorize(column)
        codes = pd.factorize(codes * len(values) + own)[0]
    return codes


def _totals(codes: np.ndarray, values: np.ndarray) -> np.ndarray:
    """For each item, the sum over those with its code."""
    return np.bincount(codes, values)[codes]
