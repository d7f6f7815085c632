"""Makes a flow table of any relation in a corpus: its weights, bins of time and categories."""

from dataclasses import replace
from typing import Literal

import numpy as np
import pandas as pd

from clew.core.attribute_values import first_moments
from clew.core.bins.edges import fitting_period, period_of, start_of
from clew.core.bins.labels import date_label, iso_dates
from clew.core.corpus import Corpus
from clew.core.currencies import Amounts, in_one_currency
from clew.core.domains import Domain, Members, are_payment_ends, attribute_domains, find_domain
from clew.core.lookup import find_name
from clew.core.relations import Relation, list_links, relate
from clew.core.tie_support import list_support
from clew.core.ties import lone_ends
from clew.core.units import is_divided
from clew.core.weights import cells_of, count_cells
from clew.features.flows.analysis.measures import (
    COUNT,
    WEIGHT,
    kind_of,
    read_measure,
)
from clew.features.flows.analysis.table import End, FlowTable
from graph.model.errors import RefusedError
from graph.model.wording import count

_BINS = 40
_CATEGORIES = 12
_ENOUGH_PAIRS = 50
_NONE, _REST = "(none)", "(all others)"


def flow_table(
    corpus: Corpus,
    left: str,
    right: str,
    *,
    weight: str | None = None,
    category: str | None = None,
    window: str | None = None,
) -> FlowTable:
    """`left` and `right` name domains.

    `weight` is one of `weight_choices`: by default the rows' own weights if most have one, else
    the count. `category` is an attribute: by default one with few values, and "" for none.
    """
    if not isinstance(weight, str | None):
        raise RefusedError(f'The weight is the name of a column, or "count", not {weight!r}.')
    relation = relate(corpus, find_domain(corpus, left), find_domain(corpus, right), window=window)
    sides = relation.left.domain, relation.right.domain
    key = ("flow table", *relation.key, weight, category)

    def make() -> FlowTable:
        links = list_links(corpus, relation)
        related = links["document"].to_numpy()
        unit, amounts, notes = _weigh(corpus, links, weight)
        weights = amounts.values
        if relation.tied and unit != COUNT:  # the tie says the sign
            weights = np.where(links["paid"], np.abs(weights), weights)
        if amounts.left_out.any():
            links, weights = links[~amounts.left_out], weights[~amounts.left_out]
        if any(are_payment_ends(corpus, side) for side in sides):  # the side says the sign
            weights = np.abs(weights)
        if unit != COUNT:
            notes += _cautions(unit, weights)
            notes += _one_sided(corpus, relation, unit, related)
        if unit == COUNT and is_divided(corpus) and not relation.tied:
            # Passages are counted, whereas an amount belongs to a whole document.
            links = list_links(corpus, relation, passages=True)
            weights = np.ones(len(links))
        document = links["document"].to_numpy()
        record = _number_records(corpus, links, unit)
        if record is not None and (several := int((np.bincount(record[weights != 0]) > 1).sum())):
            notes.append(
                f"Messages, passages or rows that relate several pairs: {several:,}. Each counts "
                "once in any figure, so figures do not add up, but is drawn for each pair."
            )
        time, times, starts = bin_times(links["time"])
        if times and (undated := int((time < 0).sum())):
            notes.append(f"Rows with no date, which a filter on time leaves out: {undated:,}.")
        if len(links) and relation.is_symmetric:
            notes.append("Both sides are the same, so each pair counts once in each direction.")
        if category is None:
            name = _default_category(corpus, document, time, {unit, *(s.name for s in sides)})
        else:
            name = category and find_name(category, count_cells(corpus), "attribute")
        codes, categories = _categorise(corpus, name, document)
        return FlowTable(
            key=(corpus.key, key),
            left=_end(corpus, relation.left, links["left"].to_numpy(), document),
            right=_end(corpus, relation.right, links["right"].to_numpy(), document),
            weight=weights,
            time=time,
            category=codes,
            document=document,
            times=times,
            starts=starts,
            categories=categories,
            unit=unit,
            currency=amounts.currency,
            category_name=name,
            counted=_say_counted(corpus, relation, links, record) if unit == COUNT else COUNT,
            window=relation.window,
            notes=(*corpus.notes, *relation.notes, *notes),
            statement=links["statement"].to_numpy() if relation.tied else None,
            record=record,
        )

    return corpus.remember(key, make)


def opening_window(corpus: Corpus, left: str, right: str) -> Literal["auto", "sentence"]:
    """For two types in long documents, the sentence, if enough names share one.

    A passage also joins neighbours in a glossary, and such links run through every cluster.
    """
    sides = [find_domain(corpus, side) for side in (left, right)]
    if corpus.result or not is_divided(corpus) or any(side.kind != "type" for side in sides):
        return "auto"
    pairs = relate(corpus, sides[0], sides[1], window="sentence").matrix.nnz
    return "sentence" if pairs >= _ENOUGH_PAIRS else "auto"


def category_choices(corpus: Corpus) -> list[str]:
    """The attributes whose values repeat, those with the fewest values first."""

    def make() -> list[str]:
        cells, sizes = count_cells(corpus), _count_values(corpus)
        return sorted((n for n in cells if 1 < sizes[n] < cells[n]), key=sizes.__getitem__)

    return corpus.remember("flow categories", make)


def bin_times(dates: pd.Series) -> tuple[np.ndarray, tuple[str, ...], tuple[str, ...]]:
    """Each date's bin or -1, the bins' labels, and their starts."""
    codes, found = pd.factorize(dates)
    moments = first_moments(pd.Series(found))
    known = ~np.isnat(moments)
    bins = np.full(len(found) + 1, -1, dtype=np.int32)
    if not known.any():
        return bins[codes], (), ()
    period, times = fitting_period(moments[known], _BINS)
    numbers = period_of(moments[known], period, times)
    bins[:-1][known] = numbers - numbers.min()
    starts = start_of(np.arange(numbers.min(), numbers.max() + 1), period, times)
    labels = [date_label(start, period) for start in starts]
    if times > 1 and period == "year":
        labels = [f"{label}–{int(label) + times - 1}" for label in labels]
    return bins[codes], tuple(labels), tuple(iso_dates(starts))


def _end(corpus: Corpus, members: Members, member: np.ndarray, document: np.ndarray) -> End:
    """Without the members that have no partner."""
    used = np.bincount(member, minlength=len(members)) > 0
    entity = (np.cumsum(used) - 1).astype(np.int32)[member]
    ids, names = members.ids[used], members.names[used]
    former = _former(corpus, members.domain, ids, entity, document) if corpus.followed else None
    return End(members.domain.key, members.domain.name, ids, names, entity, former)


def _former(
    corpus: Corpus, domain: Domain, ids: np.ndarray, entity: np.ndarray, document: np.ndarray
) -> pd.DataFrame | None:
    """`End.former`."""
    mentions = corpus.mentions[corpus.mentions["written"] != corpus.mentions["entity"]]
    if domain.kind == "role" and not are_payment_ends(corpus, domain):
        mentions = mentions[mentions["role"] == domain.name]
    own = pd.Index(ids).get_indexer(corpus.entities["id"].iloc[mentions["entity"]])
    earlier = mentions[["document", "written"]].assign(entity=own).drop_duplicates()
    rows = pd.DataFrame({"document": document, "entity": entity}).reset_index().merge(earlier)
    found = corpus.entities[["id", "name"]].iloc[rows["written"]].set_axis(pd.Index(rows["index"]))
    return found if len(found) else None


def _say_counted(
    corpus: Corpus, relation: Relation, links: pd.DataFrame, record: np.ndarray | None
) -> str:
    if relation.tied or corpus.result:
        return "statements" if relation.tied else "rows"
    documents = links["document"].unique()
    if len(documents) < (len(links) if record is None else record.max() + 1):
        within = relation.window in ("sentence", "paragraph")
        return f"passages with both in a {relation.window}" if within else "passages that name both"
    return "rows" if (corpus.documents["kind"].iloc[documents] == "row").all() else "documents"


def _count_values(corpus: Corpus) -> dict[str, int]:
    return {domain.name: domain.size for domain in attribute_domains(corpus)}


def _weigh(
    corpus: Corpus, links: pd.DataFrame, wanted: str | None
) -> tuple[str, Amounts, list[str]]:
    """The amounts are by link, and 0 where there is none."""
    record = links["record"].to_numpy()
    if wanted is None:
        wanted = WEIGHT if 2 * links["weight"].count() > len(links) else COUNT
    stated = np.zeros(len(links), dtype=bool)  # in words, which have no amount to add
    if "has_amount" in links and wanted.strip().casefold() != COUNT:
        stated = ~links["has_amount"].to_numpy()
    measure = read_measure(corpus, wanted, record[~stated])
    found = Amounts(measure.values, "", np.zeros(len(measure.values), dtype=bool), ())
    if measure.currencies is not None:
        found = in_one_currency(corpus.scope, measure.values, measure.currencies, record[~stated])
    values, left_out = found.values[record], found.left_out[record] | stated
    notes = [*measure.notes, *found.notes]
    if stated.any():
        notes.append(
            "Left out, as only the amounts of rows are added: "
            f"{count(int(stated.sum()), 'statement')} in sentences, headers and links. "
            "Weigh by count to see them."
        )
    if missing := int((np.isnan(values) & ~left_out).sum()):
        notes.append(f"Rows with no {measure.unit}, which count as 0: {missing:,}.")
    return measure.unit, replace(found, values=np.nan_to_num(values), left_out=left_out), notes


def _number_records(corpus: Corpus, links: pd.DataFrame, unit: str) -> np.ndarray | None:
    """`FlowTable.record`. Of ties, those of one row or header share a record."""
    keys = links["record"].to_numpy(np.int64) << 32
    if "passage" in links:
        keys += links["passage"].to_numpy()
    elif "statement" in links and unit == COUNT:
        stated = list_support(corpus)[["origin", "source_at"]].iloc[links["statement"]]
        keys += stated["source_at"].to_numpy() + 1  # a mail may quote other mails' headers
        keys = np.where(stated["origin"].isin(("row", "header")), keys, -1 - np.arange(len(keys)))
    numbers, distinct = pd.factorize(keys)
    return numbers if len(distinct) < len(keys) else None


def _cautions(unit: str, values: np.ndarray) -> list[str]:
    negative = int((values < 0).sum())
    said = (
        f"Rows with a negative {unit}: {negative:,}. Totals are net of them; clusters and "
        "the sizes of marks go by the amount without its sign."
    )
    return [said] * bool(negative)


def _one_sided(corpus: Corpus, relation: Relation, unit: str, related: np.ndarray) -> list[str]:
    """Says why the flows add up to less than the table does."""
    if lone_ends(corpus).empty:
        return []
    lone = np.zeros(len(corpus.documents), dtype=bool)
    lone[lone_ends(corpus)["document"]] = True
    lone[related] = False
    rows = np.concatenate(
        [side.occurrences["document"] for side in (relation.left, relation.right)]
    )
    rows = np.unique(rows[lone[rows]])
    said = f"Payments with a blank payer or payee, whose {unit} is in no flow: {len(rows):,}."
    return [said] * bool(len(rows))


def _default_category(
    corpus: Corpus, document: np.ndarray, time: np.ndarray, taken: set[str]
) -> str:
    """Of the attributes that most rows have, the one that splits them most evenly into few parts.

    One that holds dates, or only repeats the time as a column of years does, is passed over.
    """
    best, chosen = 0.0, ""
    for name in category_choices(corpus):
        if _count_values(corpus)[name] > _CATEGORIES:
            break
        if name in taken or kind_of(cells_of(corpus, name)) == "date":
            continue
        codes, labels = _categorise(corpus, name, document)
        shares = np.bincount(codes) / max(1, len(codes))
        if _NONE in labels and shares[labels.index(_NONE)] > 0.5:
            continue
        bins = len(pd.unique(time))
        if 1 < bins <= len(time) / 3 and len(pd.unique(time * len(labels) + codes)) == bins:
            continue
        if len(labels) > 1 and (evenness := 1 - float(shares @ shares)) > best:
            best, chosen = evenness, name
    return chosen


def _categorise(
    corpus: Corpus, name: str, document: np.ndarray
) -> tuple[np.ndarray, tuple[str, ...]]:
    """Commonest first. Of several values a document's first counts, so that totals add up."""
    if not name:
        return np.full(len(document), -1, dtype=np.int32), ()
    column = cells_of(corpus, name).drop_duplicates("document")
    codes, values = pd.factorize(column["value"].astype(str), sort=True)
    by_document = np.full(len(corpus.documents) + 1, len(values))  # the last is for -1
    by_document[column["document"]] = codes
    codes = by_document[document]
    counts = np.bincount(codes, minlength=len(values) + 1)
    order = np.argsort(-counts[:-1], kind="stable")[: np.count_nonzero(counts[:-1])]
    labels = list(values[order[:_CATEGORIES]])
    place = np.full(len(counts), len(labels), dtype=np.int32)
    place[order[:_CATEGORIES]] = np.arange(len(labels))
    labels += [_REST] * (len(order) > _CATEGORIES)
    place[-1] = len(labels)
    return place[codes], (*labels, *[_NONE] * bool(counts[-1]))
