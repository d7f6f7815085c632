"""Proposes a mapping from the names and the contents of a table's columns."""

import re
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from statistics import mean

from graph.model.types.dates import COUNTED_FORMATS, AmbiguousDateError, parse_date
from graph.model.wording import some
from ingest.headers import DATE_KEYS, TITLE_KEYS
from ingest.mapping import EntityMap, TableMap, column_key
from ingest.tables import tie_words
from ingest.tables.amount_columns import holds_amounts, propose_amounts, rank_amounts
from ingest.tables.amounts import complete
from ingest.tables.area_columns import area_columns
from ingest.tables.direction import propose_ties
from ingest.tables.headings import read_heading
from ingest.tables.profile import Profile
from ingest.tables.table import ITEMS, Table
from ingest.tables.ties import outline_table
from ingest.tables.values import Values

TEXT_KEYS = (
    *("text", "body", "content", "contents", "fulltext", "doctext", "article", "articlebody"),
    *("message", "abstract", "transcript"),
)
_GIVEN = {"first", "firstname", "given", "givenname", "forename", "vorname", "prénom"}
_FAMILY = {"last", "lastname", "family", "familyname", "surname", "nachname"}
_DATES = "date datum fecha day time timestamp when on at quarter quartal month year jahr"
_DATES += " buchungstag buchungsdatum paid posted booked data dato дата"
_NOT_WHEN = re.compile(
    r"birth|dob|geburt|\bdue\b|duedate|deadline|expir|maturity|f(ä|ae)llig|[ée]ch[ée]ance|vencim"
    r"|scadenza|vervaldat|splatnost|förfall"
)
_SECOND_DATES = re.compile(r"\bval(ue|eur|or)\b|valuta|wertstell|rentedat|invoice|updated|modified")
_SURE_DATES = {"date", "datum", "timestamp", "created", "on", "at"}
_TYPE_WORDS = {
    "Email": "email mail",
    "Phone": "phone telephone tel mobile fax msisdn caller callee",
    "Account": "iban account konto",
    "Address": "address street adresse",
    "Organization": "company companies organization organizations organisation organisations org "
    "firm employer bank agency vendor supplier contractor affiliation institution firma",
    "Location": "city country place places location locations town region county land ort stadt",
    "Person": "person persons people author authors employee director officer passenger member",
}
_PARTIES = "payer payee sender recipient receiver from to source target buyer seller owner holder "
_PARTIES += "name beneficiary customer client donor shareholder counterparty "
_PARTIES += "cardholder accountholder kontoinhaber titulaire intestatario rekeninghouder"
_NOT_NAMES = "id code type status note notes comment comments description title url link count "
_NOT_NAMES += "keywords tags category field fields file iso"
_OWNER_ROWS = 200
_EMAIL = re.compile(r"[^@\s]+@[^@\s]+\.\w+")
_PHONE = re.compile(r"\+?[\d ()./\-]{7,20}")
_LEGAL_FORM = re.compile(
    r"\b(?:Ltd|Limited|Inc|LLC|LLP|PLC|Corp|Co|GmbH|AG|KG|SA|BV|Bank|Group|Holdings?)\b|&"
)


def propose(values: Values, *, warn: Callable[[str], None], entities: bool = True) -> TableMap:
    """The mapping in `values`, with what it leaves open filled in where the table suggests it.

    An id is never proposed: it would make rows of two files with one name replace each other.
    """
    mapping, columns, profiles = values.mapping, values.table.columns, values.profiles
    taken = {values.table.index(name) for name in mapping.named_columns()}
    free = [i for i, profile in enumerate(profiles) if profile.sample and i not in taken]

    def take(candidates: list[int]) -> str | None:
        if not candidates:
            return None
        free.remove(candidates[0])
        return columns[candidates[0]]

    def named(keys: tuple[str, ...]) -> list[int]:
        return [i for key in keys for i in free if column_key(columns[i]) == key]

    def clear(candidates: list[int], problem: Callable[[int], str | None], lost: str) -> list[int]:
        if candidates and (message := problem(candidates[0])):
            warn(f"{lost}: {message}")
            return []
        return candidates

    if not mapping.text:
        texts = [i for i in named(TEXT_KEYS) if not entities or _length(profiles[i]) > 40]
        text = take(texts or [i for i in free if _is_prose(profiles[i])])
        mapping = replace(mapping, text=(text,) if text else ())
    if not mapping.title:
        mapping = replace(mapping, title=take(named(TITLE_KEYS) if mapping.text else []))
    if not mapping.date:
        dated = [i for i in named(DATE_KEYS) if _has_dates(values, i)]
        if entities:
            dated += [i for i in _by_words(_DATES, columns, free) if _has_dates(values, i)]
            dated += [i for i in free if profiles[i].is_surely_dated]
        dated = [i for i in dated if not _NOT_WHEN.search(_spaced(columns[i]))]
        dated.sort(key=lambda i: bool(_SECOND_DATES.search(_spaced(columns[i]))))
        mapping = replace(mapping, date=take(clear(dated, values.date_problem, "left undated")))
    if entities and not mapping.amounts:
        found = propose_amounts(
            values, [*free, *(i for i, p in enumerate(profiles) if not p.sample)]
        )
        if all(clear([i], values.weight_problem, "left without weights") for i in found.values()):
            mapping = replace(mapping, **{key: columns[i] for key, i in found.items()})  # type: ignore[arg-type]
    if entities:
        mapping = complete(replace(values, mapping=mapping))
        used = {
            values.table.find(name) for name in (*mapping.named_columns(), mapping.currency or "")
        }
        free = [i for i in free if i not in used]
        mapping = replace(mapping, entities=_entities(values, free))
        mapping = _with_narrative(replace(values, mapping=mapping), free)
    return mapping


def _with_narrative(values: Values, free: list[int]) -> TableMap:
    """Many statements name the other side only in each row's description."""
    mapping, columns = values.mapping, values.table.columns
    texts = [
        i
        for i in free
        if values.profiles[i].is_text
        and (columns[i] in tie_words.NARRATIVES or columns[i] == f"column {i + 1}")
    ]
    if not (texts and mapping.amounts and mapping.date) or mapping.ties is not None:
        return mapping
    if any(role in tie_words.PARTIES for role in mapping.roles()):
        return mapping
    variety = {i: len(set(values.profiles[i].sample)) for i in texts}
    best = next(i for i in texts if variety[i] > 0.7 * max(variety.values()))
    others = (one for one in mapping.entities if one.columns != (columns[best],))
    other = EntityMap((columns[best],), "Party", role="counterparty")
    described = replace(mapping, entities=(*others, other))
    outline = outline_table(replace(values, mapping=described))
    is_signed = outline.is_marked or outline.share_negative >= 0.5 or outline.has(tie_words.CARDS)
    is_signed |= outline.has(tie_words.BALANCES) and bool(outline.side or outline.is_statement)
    is_tied = bool(propose_ties(outline_table(values)))
    return described if is_signed and outline.has_money and not is_tied else mapping


def describe_rivals(values: Values) -> list[str]:
    """Sentences on the columns that were not taken for the date and the amount."""
    mapping, columns = values.mapping, values.table.columns
    taken = {values.table.index(name) for name in mapping.named_columns()}
    free = [i for i in range(len(columns)) if i not in taken]
    numbers = [i for i in free if holds_amounts(values, i)]
    ranked = rank_amounts(values, numbers)
    amounts = ranked + [i for i in numbers if read_heading(columns[i]).is_balance]
    dates = [i for i in free if values.profiles[i].is_dated]

    def listed(found: list[int]) -> str:
        return some([f'"{columns[i]}"' for i in found], 5, between=", ")

    remarks = []
    if dates and (mapping.date or not any(map(values.date_problem, dates))):
        remarks.append(f"Passed over for the date: {listed(dates)}.")
    if mapping.amounts and amounts:
        remarks.append(f"Passed over for the amount: {listed(amounts)}.")
    elif not (mapping.amounts or mapping.text or any(map(values.weight_problem, ranked))):
        passed = f" Passed over: {listed(numbers)}." if numbers else ""
        remarks.append(f"No column of amounts was found.{passed}")
    return remarks


def _entities(values: Values, free: list[int]) -> tuple[EntityMap, ...]:
    columns, profiles = values.table.columns, values.profiles
    given = [i for i in free if column_key(columns[i]) in _GIVEN and profiles[i].is_text][:1]
    family = [i for i in free if column_key(columns[i]) in _FAMILY][:1]
    joined = given + family if given and family else []
    found = [EntityMap(tuple(columns[i] for i in joined), "Person", role="name")] if joined else []
    types = {i: _type_of(columns[i], profiles[i]) for i in free if i not in joined}
    places = [columns[i] for i in types if types[i] == "Location"]
    texts = {columns[i]: profiles[i].sample for i in types if profiles[i].is_text}
    types |= dict.fromkeys(map(columns.index, area_columns(texts, places)), "Location")
    for i, type_ in types.items():
        if type_:
            split = None if values.mapping.split else _separator(type_, profiles[i].sample)
            found.append(EntityMap((columns[i],), type_, split=split))
    # One type for all the parties, or a payer who is also a payee would be two entities.
    parties = [one for one in found if one.type == "Party"]
    cells = [c for one in parties for c in profiles[values.table.index(one.columns[0])].sample]
    personal = _share(cells, _is_personal) if cells else 0
    firms = any(map(_LEGAL_FORM.search, cells))
    shared = "Person" if personal > 0.9 and not firms else "Party"
    if firms and personal < 0.1:
        shared = "Organization"
    found = [replace(one, type=shared) if one in parties else one for one in found]
    addresses = [one.columns[0] for one in found if one.type == "Email" and not one.split]
    return tuple(_with_own_addresses(one, addresses, values.table) for one in found)


def _with_own_addresses(entity: EntityMap, addresses: list[str], table: Table) -> EntityMap:
    """A column of addresses that spell out these people's names is theirs, and not a manager's."""
    if entity.type not in ("Person", "Party") or entity.split or not addresses:
        return entity
    rows = [cells for _, cells in islice(table.rows(), _OWNER_ROWS)]
    names = [" ".join(cells[table.index(column)] for column in entity.columns) for cells in rows]

    def is_own(column: str) -> bool:
        at = table.index(column)
        spelt = [
            any(len(word) > 2 and word in cells[at].partition("@")[0].casefold() for word in words)
            for cells, words in zip(rows, map(_words, names), strict=True)
            if cells[at] and words
        ]
        return sum(spelt) > 0.7 * len(spelt)

    return replace(entity, identifiers=tuple(filter(is_own, addresses)))


def _type_of(column: str, profile: Profile) -> str | None:
    """`Party` stands for people and organisations alike."""
    words, cells = _words(column), profile.sample
    if profile.is_dated:
        return None
    if _share(cells, lambda cell: _EMAIL.match(cell)) > 0.8:
        return "Email"
    hinted = [name for name, hints in _TYPE_WORDS.items() if words & set(hints.split())]
    is_end = column in tie_words.STARTS or column in tie_words.ENDS
    numbered = column in tie_words.NUMBERS or _share(cells, lambda cell: cell[0] == "+") > 0.8
    is_account = column in tie_words.ACCOUNT_COLUMNS
    if column in tie_words.CALLS or (is_end and numbered and not is_account):
        hinted.append("Phone")
    if is_account:
        hinted.append("Account")
    if "Phone" in hinted and _share(cells, _PHONE.fullmatch) > 0.8:
        return "Phone"
    if "Account" in hinted and _share(cells, lambda cell: re.search(r"\d{4}", cell)) > 0.8:
        return "Account"
    if not profile.is_text or words & set(_NOT_NAMES.split()) or _is_prose(profile):
        return None
    hinted = [name for name in hinted if name not in ("Email", "Phone", "Account")]
    # A "bank country" is a country, and so is a "country of employer".
    head = re.findall(r"[^\W\d_]+", _spaced(column).partition(" of ")[0].removesuffix(" name"))[-1:]
    if set(head) & set(_TYPE_WORDS["Location"].split()):
        return "Location"
    if "Location" not in hinted and hinted and set(head) & {"state", "province", "postcode", "zip"}:
        return None
    if hinted:
        return hinted[0]
    if words & set(_PARTIES.split()) or (
        column in tie_words.PARTIES and column not in tie_words.DETAILS
    ):
        return "Party"
    names = _share(cells, lambda cell: _LEGAL_FORM.search(cell) or _is_name(cell))
    return "Party" if names > 0.5 and len(set(cells)) > min(10, len(cells) // 2) else None


def _is_name(cell: str) -> bool:
    words = cell.split()
    return 1 < len(words) < 12 and words[0][0].isupper() and words[-1][0].isupper()


def _is_personal(cell: str) -> bool:
    name = re.split(f"[;|{ITEMS}]", cell)[0]
    plain = not re.search(r"\d", name) and not _LEGAL_FORM.search(name)
    return plain and _is_name(name) and name.count(" ") < 4


def _separator(type_: str, cells: list[str]) -> str | None:
    for mark in (";", "|", ",") if type_ == "Email" else (";", "|"):
        if _share(cells, re.compile(re.escape(mark)).search) > 0.05:
            return mark
    return None


def _has_dates(values: Values, column: int) -> bool:
    date_format = values.date_format(column)
    called_date = _words(values.table.columns[column]) & _SURE_DATES
    if date_format in COUNTED_FORMATS and not (values.mapping.date_format or called_date):
        return False

    def is_date(cell: str) -> bool:
        try:
            return parse_date(cell, date_format) is not None
        except AmbiguousDateError:
            return True

    return _share(values.profiles[column].sample[:50], is_date) >= 0.5


def _is_prose(profile: Profile) -> bool:
    lists = _share(profile.sample, lambda cell: ITEMS in cell or cell.count(";") * 80 > len(cell))
    spaces = mean(cell.count(" ") for cell in profile.sample)
    return _length(profile) > 150 and spaces * 10 > _length(profile) and lists < 0.5


def _length(profile: Profile) -> float:
    return mean(map(len, profile.sample))


def _share(cells: list[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(cell)) for cell in cells) / len(cells)


def _words(column: str) -> set[str]:
    return set(re.findall(r"[^\W\d_]+", _spaced(column)))


def _spaced(column: str) -> str:
    return re.sub(r"(?<=[a-z])(?=[A-Z])|_", " ", column).casefold()


def _by_words(words: str, columns: list[str], among: list[int]) -> list[int]:
    split = {i: _words(columns[i]) for i in among}
    return [i for word in words.split() for i in among if word in split[i]]
