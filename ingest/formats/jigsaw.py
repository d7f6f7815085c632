"""Reads Jigsaw's XML files: documents with their entities listed, and a table of aliases."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, ParseError

from graph.model.documents import Document, RawMention, Value, When, make_id
from graph.model.errors import UnreadableError
from graph.model.notes import Remedy
from graph.model.types.dates import AmbiguousDateError, day_order, parse_date
from ingest.decoding import clean_text
from ingest.given import given_type, locate
from ingest.headers import read_heading
from ingest.source import Source

SUFFIXES = (".jig",)
_DECLARATION = re.compile(r"<\?xml[^>]*\?>")
Aliases = dict[tuple[str, str], str]


def recognises(source: Source) -> bool:
    head = source.head_text
    return head.lstrip().startswith("<") and "<documents" in head[:2000] and "<docText" in head


def read(source: Source) -> Iterator[Document]:
    root = _parse(source)
    elements = list(root.iter("document"))
    if not elements:
        raise UnreadableError("it has no <document> elements, as a Jigsaw file does")
    aliases = _aliases(root)
    orders = {day_order(_text(element.find("docDate"))) for element in elements} - {None}
    date_format = source.mapping.date_format or (orders.pop() if len(orders) == 1 else None)
    for number, element in enumerate(elements, 1):
        yield _document(number, element, aliases, date_format, source)


def _parse(source: Source) -> Element:
    from defusedxml import DefusedXmlException
    from defusedxml.ElementTree import fromstring

    markup = source.markup()
    try:
        return fromstring(_DECLARATION.sub("", markup, count=1))
    except DefusedXmlException as error:
        raise UnreadableError("it defines XML entities, which is unsafe. Remove them") from error
    except ParseError as error:
        raise UnreadableError(f"it is not well-formed XML: {error}") from error


def _document(
    number: int, element: Element, aliases: Aliases, date_format: str | None, source: Source
) -> Document:
    fields: dict[str, str] = {}
    listed = []
    for child in element:
        if not (value := _text(child)):
            continue
        if re.match("doc[A-Z]", child.tag):
            fields[child.tag] = value
        else:
            listed.append(RawMention(given_type(child.tag), " ".join(value.split())))
    text = fields.pop("docText", "")
    heading = read_heading(text, date_format=date_format)
    date = _date(fields.get("docDate", ""), date_format, source)
    names = {(mention.type, mention.name) for mention in listed}
    mentions = [
        mention._replace(name=aliases.get((mention.type, mention.name), mention.name))
        for mention in locate(text, listed)
    ]
    attributes: dict[str, Value] = {**heading.attributes, **fields}
    content = [*fields.values(), *(f"{type_}:{name}" for type_, name in sorted(names))]
    return Document(
        id=make_id(text, *content),
        text=text,
        title=fields.get("docTitle") or heading.title or fields.get("docID"),
        kind="jigsaw",
        row=number,
        date=date or heading.date,
        date_source="field docDate" if date else heading.date_source,
        attributes=attributes,
        mentions=tuple(mentions),
        tagged=bool(listed),
    )


def _date(text: str, date_format: str | None, source: Source) -> When | None:
    try:
        return parse_date(text, date_format)
    except AmbiguousDateError as error:
        source.warn(f"a docDate was not used: {error}. {Remedy.DATE_ORDER}")
        return None


def _aliases(root: Element) -> Aliases:
    """The main name for each other name of the same type."""
    aliases = {}
    for alias in root.iter("alias"):
        if main := " ".join(_text(alias.find("alias_primary_id/*")).split()):
            for other in alias.iterfind("alias_other_id/*"):
                aliases[given_type(other.tag), " ".join(_text(other).split())] = main
    return aliases


def _text(element: Element | None) -> str:
    return "" if element is None else clean_text("".join(element.itertext()))
