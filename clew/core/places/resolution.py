"""Decides, for a whole case, which place each mention of a location or an address means."""

import re
from collections import Counter
from dataclasses import replace
from zlib import crc32

import numpy as np
import pandas as pd

from clew.core.places.candidates import (
    COUNTRY,
    COUNTY,
    REGION,
    STRAY,
    TOWN,
    UNKNOWN,
    Form,
    Name,
    Reading,
    abbreviated_regions,
    read_names,
    without_streets,
)
from clew.core.places.context import Question, choose_places
from clew.core.places.coordinates import heading
from clew.core.places.gazetteer import Gazetteer
from graph.model.types.places import key
from graph.model.wordlists import word_set

SET = "Set by a person"
_OF_ROW = "Its row names the town"
_NO_TOWN = "The town of its row is off the map"
_HEADINGS = {
    Form.TOWNS: re.compile(r"\b(city|cities|town|ort|stadt|ville|ciudad|cidade|municipality)\b"),
    Form.COUNTIES: re.compile(r"\bcounty\b"),
    Form.REGIONS: re.compile(r"\b(state|province|provincia|region|bundesland|[ck]anton|uf)\b"),
    Form.COUNTRIES: re.compile(
        r"\b(country|countries|nation|jurisdiction|citizenship|nationality|pays|pais)\b|\biso\d?$"
    ),
}
_APART = word_set("jurisdiction citizenship nationality")  # these are no part of an address
_PLAIN = word_set(
    """address adresse street strasse line place location post postal name code iso alpha abbr
    abbreviation full of or"""
)
_FORMS = list(Form)
_LEVELS = {Form.TOWNS: TOWN, Form.COUNTIES: COUNTY, Form.REGIONS: REGION, Form.COUNTRIES: COUNTRY}
_HINT = 0.5  # the weight of a place in an organisation's name
_COMMA, _AND = 2, 6  # characters between names, as in ", " and ", and "
_ROW_CELLS = 8  # a row with more places is a list, whose cells say nothing of each other
_USE = ["document", "passage", "name", "side", "following", "is_listed"]
_CODE = 3  # letters, at most
_KNOWN_CODES = 0.7  # the share that must be countries' or regions', or they are such as airports'


def resolve_mentions(
    gazetteer: Gazetteer,
    entities: pd.DataFrame,
    mentions: pd.DataFrame,
    bodies: pd.DataFrame,
    attributes: pd.DataFrame,
) -> pd.DataFrame:
    """For each mention its `place`, a row of the gazetteer or -1, and the `reason`.

    `mentions` are in the order of the texts, with a `chosen` row of the gazetteer or -1, and
    `is_doubtful`.
    `bodies` are the mentions of organisations, and like `attributes` are only context.
    """
    hints = _hints(entities, bodies, attributes, mentions["document"].unique())
    table = pd.concat([_named(entities, mentions), hints], ignore_index=True)
    distinct = table.groupby(["text", "form", "chosen"], sort=True)
    table["name"] = distinct.ngroup()
    keys = distinct.size().index.tolist()
    readings = read_names(gazetteer, [Name(text, _FORMS[form]) for text, form, _ in keys])
    readings = _as_columns(gazetteer, keys, readings)
    words = _words(gazetteer, readings)  # so that a place set in one document moves no other
    readings = [
        Reading({row: 1}) if row >= 0 else one
        for (_, _, row), one in zip(keys, readings, strict=True)
    ]
    table = table.assign(**_neighbours(table, len(mentions)))
    for name in np.unique(table["following"][table["following"] >= 0]):
        is_area = any(gazetteer.kinds[row] >= REGION for row in readings[name].fits)
        if not is_area and (short := abbreviated_regions(gazetteer, keys[name][0])):
            readings[name] = Reading(short | readings[name].fits, readings[name].chance or 1e-6)
    is_read = np.array([bool(one.fits) for one in readings])[table["name"]]
    table = table[is_read | (table.index < len(mentions))]
    table = table.assign(document=_first_alike(table))
    grouped = table.groupby(_USE, sort=True)
    uses = grouped.agg({"weight": "max", "is_doubtful": "min", "form": "first"}).reset_index()
    question = Question(
        uses, _describe(keys, readings).assign(word=words), _fits(readings), _beside(uses)
    )
    found = _with_streets(question, choose_places(gazetteer, question))
    found = found.iloc[grouped.ngroup()[: len(mentions)]]
    problems = np.array([one.problem for one in readings], dtype=object)
    reason = np.where(
        found["reason"] == "", problems[table["name"][: len(mentions)]], found["reason"]
    )
    is_set = mentions["chosen"] >= 0
    place = np.where(is_set, mentions["chosen"], found["place"])
    return pd.DataFrame({"place": place, "reason": np.where(is_set, SET, reason)}, mentions.index)


def _form(column: str) -> Form | None:
    found = [form for form, words in _HEADINGS.items() if words.search(heading(column))]
    return found[0] if len(found) == 1 else None


def _side(column: str) -> int:
    """A number that "payer city" shares with "payer country". It is 0 for a mere "city"."""
    rest = re.sub(r"\d", "", heading(column))
    for words in _HEADINGS.values():
        rest = words.sub(lambda found: found[0] if found[0] in _APART else "", rest)
    return crc32(" ".join(sorted(set(rest.split()) - _PLAIN)).encode())


def _named(entities: pd.DataFrame, mentions: pd.DataFrame) -> pd.DataFrame:
    codes, rows = pd.factorize(mentions["entity"])
    own = entities.iloc[rows].reset_index(drop=True)
    is_address = (own["type"] == "Address").to_numpy()
    text = own["name"].mask(is_address, without_streets(own["name"][is_address]))
    roles = mentions["role"].cat
    of_role = [_FORMS.index(_form(role) or Form.CELL) for role in roles.categories]
    form = np.array([*of_role, _FORMS.index(Form.PROSE)])[roles.codes]
    form[is_address[codes]] = _FORMS.index(Form.ADDRESS)
    kept = mentions[["document", "passage", "start", "end", "chosen", "is_doubtful"]].copy()
    kept.loc[roles.codes >= 0, ["passage", "start", "end"]] = -1  # a cell is of its whole row
    side = np.array([*map(_side, roles.categories), 0])[roles.codes]
    return kept.assign(text=text.array[codes], form=form, side=side, weight=1.0)


def _hints(
    entities: pd.DataFrame, bodies: pd.DataFrame, attributes: pd.DataFrame, documents: np.ndarray
) -> pd.DataFrame:
    """Organisations in prose, and a row's columns of towns, regions and countries."""
    bodies = bodies[bodies["role"].isna() & bodies["document"].isin(documents)]
    bodies = bodies[["document", "passage", "entity"]].drop_duplicates()
    names = entities["name"].array[bodies.pop("entity").to_numpy()]
    tables = [bodies.assign(text=names, form=_FORMS.index(Form.BODY), side=0, weight=_HINT)]
    for column in attributes["attribute"].cat.categories:
        if form := _form(column):
            cells = attributes[attributes["attribute"] == column]
            cells = cells[cells["document"].isin(documents)]
            kept = cells[["document"]].assign(passage=-1, text=cells["value"])
            tables.append(kept.assign(form=_FORMS.index(form), side=_side(column), weight=_HINT))
    return pd.concat(tables).assign(start=-1, end=-1, chosen=-1, is_doubtful=False)


def _as_columns(
    gazetteer: Gazetteer, keys: list[tuple[str, int, int]], readings: list[Reading]
) -> list[Reading]:
    """Cells are read with those above and below: SD among US states, PHL among airports."""
    readings = list(readings)
    codes = [
        at
        for at, (text, form, _) in enumerate(keys)
        if _FORMS[form] is Form.CELL and text.isupper() and len(key(text)) <= _CODE
    ]
    known = [any(gazetteer.kinds[row] >= REGION for row in readings[at].fits) for at in codes]
    for at in codes if sum(known) < _KNOWN_CODES * len(codes) else ():
        readings[at] = UNKNOWN
    left = {
        at: {gazetteer.sovereigns[row] for row in one.fits if gazetteer.kinds[row] >= REGION}
        for at, one in enumerate(readings)
        if _FORMS[keys[at][1]] is Form.REGIONS
    }
    is_first = True
    # The country that has most of the regions takes them, and so on with the rest.
    while counts := Counter(country for own in left.values() for country in own):
        most = max(counts.values())
        best = {country for country, count in counts.items() if count == most}
        for at in [at for at, own in left.items() if own & best]:
            is_stray = most == 1 and not is_first and len(keys[at][0]) <= _CODE
            fits = {
                row: fit * (STRAY if is_stray or gazetteer.sovereigns[row] not in best else 1)
                for row, fit in readings[at].fits.items()
            }
            readings[at] = replace(readings[at], fits=fits)
            del left[at]
        is_first = False
    return readings


def _with_streets(question: Question, found: pd.DataFrame) -> pd.DataFrame:
    """Beside a column of towns, an address that names no region is a street in the row's town."""
    row = ["document", "side"]
    cells = question.uses.join(found)[question.uses["passage"] < 0]
    towns = cells[cells["form"] == _FORMS.index(Form.TOWNS)].drop_duplicates(row, keep=False)
    streets = cells[cells["form"] == _FORMS.index(Form.ADDRESS)]
    is_whole = question.names["is_qualified"].to_numpy()[streets["name"]] & (streets["place"] >= 0)
    taken = streets[row][~is_whole].reset_index(names="use").merge(towns, on=row)
    found.loc[taken["use"], "place"] = taken["place"].to_numpy()
    found.loc[taken["use"], "reason"] = np.where(taken["place"] >= 0, _OF_ROW, _NO_TOWN)
    return found


def _neighbours(table: pd.DataFrame, count: int) -> dict[str, np.ndarray]:
    """The name that follows each after a comma, or -1, and whether a list may go on from there."""
    document, start, end, name = (table[k].to_numpy() for k in ("document", "start", "end", "name"))
    gap = np.where((document[1:] == document[:-1]) & (end[:-1] >= 0), start[1:] - end[:-1], -1)
    gap = np.append(gap, -1)
    gap[count - 1 :] = -1
    is_beside = (gap > 0) & (gap <= _COMMA)
    in_list = (gap > 0) & (gap <= _AND)
    is_listed = is_beside & (np.roll(in_list, -1) | np.roll(in_list, 1))
    return {"following": np.where(is_beside, np.roll(name, -1), -1), "is_listed": is_listed}


def _first_alike(table: pd.DataFrame) -> np.ndarray:
    """One number for the documents that name the same places, as most rows of a large table do."""
    hashes = pd.util.hash_pandas_object(table[[*_USE[1:], "weight", "is_doubtful"]], index=False)
    return pd.factorize(hashes.groupby(table["document"]).transform("sum"), sort=True)[0]


def _words(gazetteer: Gazetteer, readings: list[Reading]) -> list[int]:
    """Names that mean the same place at first sight count as one word."""
    people = gazetteer.places["population"].to_numpy()
    sizes = ({row: fit * (people[row] + 1) for row, fit in one.fits.items()} for one in readings)
    return [max(own, key=own.__getitem__, default=-1 - at) for at, own in enumerate(sizes)]


def _describe(keys: list[tuple[str, int, int]], readings: list[Reading]) -> pd.DataFrame:
    """`is_unknown` is -1 for what says nothing of whether the case is set in the real world."""
    rows = []
    for (_, form, _), one in zip(keys, readings, strict=True):
        is_telling = _FORMS[form] is not Form.BODY and (one.fits or one is UNKNOWN)
        rows.append((one.chance, one.is_qualified, int(not one.fits) if is_telling else -1))
    return pd.DataFrame(rows, columns=["chance", "is_qualified", "is_unknown"])


def _fits(readings: list[Reading]) -> pd.DataFrame:
    rows = [(name, *fit) for name, one in enumerate(readings) for fit in one.fits.items()]
    types = {"name": np.int64, "place": np.int64, "fit": float}
    return pd.DataFrame(rows, columns=list(types)).astype(types)


def _beside(uses: pd.DataFrame) -> pd.DataFrame:
    """In prose the next name may qualify a name, and in a row the other cells of its side."""
    uses = uses.reset_index(names="use")
    others = uses[["document", "passage", "name", "use"]]
    others = others.rename(columns={"name": "following", "use": "next"})
    in_prose = uses.merge(others, on=["document", "passage", "following"])
    cells = uses[uses["passage"] < 0][["document", "use", "side", "form"]]
    cells = cells[cells.groupby("document")["use"].transform("size") <= _ROW_CELLS]
    pairs = cells.merge(cells.add_prefix("next_"), left_on="document", right_on="next_document")
    is_same = pairs["side"] == pairs["next_side"]
    levels = np.array([_LEVELS.get(form, -1) for form in _FORMS])
    inner, outer = levels[pairs["form"]], levels[pairs["next_form"]]
    is_bound = is_same & (inner >= 0) & (outer > inner) & (outer >= REGION)
    pairs = pairs.assign(next=pairs["next_use"], is_listed=True, bound=outer * is_bound)
    pairs = pairs[(pairs["use"] != pairs["next"]) & (is_same | (pairs["next_side"] == 0))]
    return pd.concat([in_prose.assign(bound=TOWN), pairs])[["use", "next", "is_listed", "bound"]]
