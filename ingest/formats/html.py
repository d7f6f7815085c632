"""Reads web pages as the text that they show. Nothing is fetched and no script is run."""

import re
from collections.abc import Iterator, Mapping

from graph.model.documents import Document
from graph.model.structure import Zone
from ingest.decoding import clean_text
from ingest.documents.assembly import assemble
from ingest.documents.metadata import Metadata
from ingest.documents.tags import is_note_mark, tagged, untagged
from ingest.formats.text import require_text
from ingest.source import Source

SUFFIXES = (".html", ".htm", ".xhtml", ".shtml")
_START = re.compile(
    r"(?:\s|<\?xml[^>]*>|<!--.*?-->)*+<(?:!doctype\s+html|html|head|body|meta)[\s>]",
    re.IGNORECASE | re.DOTALL,
)
_PUBLISHED = (  # names in <meta>, best first
    *("article:published_time", "datepublished", "dcterms.issued", "dc.date.issued", "pubdate"),
    *("citation_publication_date", "dc.date", "date"),
)
_PUBLISHED_IN_JSON = re.compile(r'"datePublished"\s*:\s*"([^"]{8,40})"')
_UNSHOWN = {"script", "style", "template", "title", "iframe", "noembed", "noframes", "xml", "rp"}
_PARAGRAPHS = {"p", "h1", "h2", "h3", "h4", "h5", "h6", "blockquote", "pre", "table", "hr"}
_PARAGRAPHS |= {"ul", "ol", "dl", "article", "section", "header", "footer", "nav", "aside", "main"}
_LINES = {"div", "li", "dt", "dd", "tr", "caption", "address", "figure", "figcaption", "form"}
_LINES |= {"center", "fieldset", "legend", "option", "details", "summary", "textarea", "button"}
_ZONES = {f"h{level}": Zone.HEADING for level in range(1, 7)}
_ZONES |= {"sup": Zone.MARK, "nav": Zone.CONTENTS, "footer": Zone.RUNNING}
_CLASSES = dict.fromkeys(("footnote", "footnotes", "endnote", "endnotes"), Zone.NOTE)
_CLASSES |= {"toc": Zone.CONTENTS, "references": Zone.CITATION, "bibliography": Zone.CITATION}
_ROLES = _CLASSES | {"noteref": Zone.MARK, "contentinfo": Zone.RUNNING}
_ROLES |= dict.fromkeys(("navigation", "index"), Zone.CONTENTS)
_DEEPEST = 200  # each zone copies the text inside it
_SPACES = re.compile(r"[ \t\r\n\f]+")


def recognises(source: Source) -> bool:
    """A page named as a workbook is a table that was exported, and Markdown may open with HTML."""
    return source.suffix not in (".xls", ".xlsx", ".md") and bool(_START.match(source.head_text))


def read(source: Source) -> Iterator[Document]:
    require_text(source)
    markup = source.markup()
    page = _parse(markup)
    named = page.meta
    dates = [named[name] for name in _PUBLISHED if name in named]
    dates += _PUBLISHED_IN_JSON.findall(markup)
    metadata = Metadata(
        title=named.get("og:title") or page.title,
        author=named.get("author", ""),
        created=named.get("created", ""),
        published=dates[0].replace("/", "-") if dates else "",
    )
    return assemble([page.text() or page.title], source, metadata, kind="html")


def html_to_text(markup: str) -> str:
    """Clean text: a blank line between paragraphs, a line per table row, a tab between cells."""
    return untagged(_parse(markup).text())


def _parse(markup: str) -> "_Page":
    from lxml import etree

    page = _Page()
    # Events, not a tree: a tree stops at a depth that unclosed tags soon reach.
    parser = etree.HTMLParser(target=page, encoding="utf-8", no_network=True, huge_tree=True)
    parser.feed(markup.replace("\x00", "").encode("utf-8", "replace") or b" ")
    parser.close()
    return page


class _Page:
    """Gathers the text from the parser's events."""

    def __init__(self) -> None:
        self.title = ""
        self.meta: dict[str, str] = {}
        self._pieces: list[str] = []
        self._breaks = 0  # line ends owed before the next word
        self._gap = ""  # else the space or tab that is
        self._unshown: list[str] = []
        self._preformatted = 0
        self._within: list[tuple[Zone, int]] = []  # for each open element, and its first piece
        self._one_line = True  # whether the last cell was, unlike one that lays out the page
        self._in_row = False  # whether a cell of the current row has ended

    def start(self, tag: str, attributes: Mapping[str, str]) -> None:
        if tag in _UNSHOWN:
            self._unshown.append(tag)
        elif tag == "meta":
            name = (
                attributes.get("property") or attributes.get("name") or attributes.get("itemprop")
            )
            self.meta.setdefault((name or "").lower(), attributes.get("content", ""))
        elif tag == "br":
            self._breaks = min(self._breaks + 1, 2)
        elif tag in ("td", "th"):
            self._gap = "\t"
            self._breaks = 0 if self._in_row and self._one_line else self._breaks
            self._one_line = True
        elif tag == "tr":
            self._breaks = 1 if self._in_row else self._breaks
            self._in_row = False
        self._open(tag, attributes)
        self._preformatted += tag in ("pre", "textarea")
        if self._gap != "\t" or tag not in ("p", "div"):
            self._edge(tag)

    def end(self, tag: str) -> None:
        if self._unshown[-1:] == [tag]:
            self._unshown.pop()
        self._in_row = tag != "table" and (self._in_row or tag in ("td", "th"))
        self._preformatted -= tag in ("pre", "textarea")
        self._shut()
        self._edge(tag)

    def data(self, text: str) -> None:
        if self._unshown:
            if self._unshown == ["title"] and not self._pieces:  # a later one is a drawing's
                self.title += text
            return
        if self._preformatted:
            self._write(text)
            return
        text = _SPACES.sub(" ", text)
        if text.startswith(" "):
            self._gap = self._gap or " "
        if words := text.strip(" "):
            self._write(words)
            self._gap = " " if text.endswith(" ") else ""

    def close(self) -> None:
        """The parser calls this last."""

    def text(self) -> str:
        return re.sub(r"\n{3,}", "\n\n", clean_text("".join(self._pieces)))

    def _open(self, tag: str, attributes: Mapping[str, str]) -> None:
        role = attributes.get("role") or attributes.get("epub:type") or ""
        zone = _ROLES.get(role.removeprefix("doc-")) or _ZONES.get(tag, Zone.BODY)
        if tag in ("ol", "ul", "div", "section", "aside") and not zone:
            names = f"{attributes.get('class', '')} {attributes.get('id', '')}".lower().split()
            zone = next((_CLASSES[name] for name in names if name in _CLASSES), zone)
        self._within.append(
            (zone if len(self._within) < _DEEPEST else Zone.BODY, len(self._pieces))
        )

    def _shut(self) -> None:
        """The parser ends every element that it starts."""
        zone, first = self._within.pop() if self._within else (Zone.BODY, 0)
        if zone == Zone.MARK and len(self._pieces) > first + 20:
            return
        if zone and first < len(self._pieces):
            text = "".join(self._pieces[first:])
            if zone != Zone.MARK or is_note_mark(text):
                self._pieces[first:] = [tagged(text, zone)]

    def _edge(self, tag: str) -> None:
        self._breaks = max(self._breaks, 2 if tag in _PARAGRAPHS else tag in _LINES)

    def _write(self, text: str) -> None:
        self._one_line &= not self._breaks or self._gap == "\t"
        self._pieces += ("\n" * self._breaks or self._gap, text)
        self._breaks, self._gap = 0, ""
