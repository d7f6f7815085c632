"""Reads OpenDocument texts, presentations and drawings (ODT, ODP, ODG), packed or flat."""

import re
from collections.abc import Iterator

from graph.model.documents import Document
from graph.model.errors import UnreadableError
from graph.model.structure import Zone
from ingest.documents.assembly import assemble
from ingest.documents.containers import ZIP, Element, Package, parse_xml, zip_names
from ingest.documents.flow import Flow, paragraphs_text, remark
from ingest.documents.metadata import Metadata
from ingest.documents.odf_lock import opened
from ingest.documents.tags import tagged
from ingest.source import Source

SUFFIXES = ()
_TYPE = re.compile(rb"application/vnd\.oasis\.opendocument\.(text|presentation|graphics)")
_FLAT = re.compile(r"\s*<\?xml[^>]*>\s*<office:document\s")
_KINDS = {b"text": "odt", b"presentation": "odp", b"graphics": "odg"}


def recognises(source: Source) -> bool:
    return _kind(source) is not None


def _kind(source: Source) -> str | None:
    declared = b""
    if "mimetype" in zip_names(source):
        try:
            declared = Package(source).read("mimetype")
        except (UnreadableError, RuntimeError):  # such as an archive that is itself locked
            return None
    elif source.head.startswith(ZIP) and source.head[30:38] == b"mimetype":  # cut short
        declared = source.head[:100]
    elif _FLAT.match(source.head_text):
        declared = source.head_text[:8000].encode()
    match = _TYPE.search(declared)
    return _KINDS[match[1]] if match else None


def read(source: Source) -> Iterator[Document]:
    package = Package(opened(source)) if source.head.startswith(ZIP) else None
    if package is None:
        content = styles = meta = parse_xml(source.markup().lstrip().encode(), encoding="utf-8")
    else:
        content = package.xml("content.xml")
        styles, meta = (
            package.xml(name) if name in package else content for name in ("styles.xml", "meta.xml")
        )
    kind, body = _kind(source) or "odt", content.find("{*}body")
    letterhead = _margins(styles, "header")
    if kind == "odt":
        margins = paragraphs_text([letterhead, _margins(styles, "footer")])
        texts = [_text(body), *_deletions(body), tagged(margins, Zone.RUNNING)]
        pages = [paragraphs_text(texts)]
    else:
        pages = [_text(page) for page in body.iterfind("*/{*}page")]
    pictured = False
    if package and not any(page.strip() for page in pages):
        from ingest.documents.pictures import pasted_scans

        scans = pasted_scans(package, source)
        pages, pictured = [paragraphs_text(scans)], bool(scans)
    title, author, created, modified = (
        meta.findtext(f"{{*}}meta/{{*}}{key}", "")
        for key in ("title", "initial-creator", "creation-date", "date")
    )
    metadata = Metadata(title, author, created, modified, inherited=True)
    return assemble(pages, source, metadata, kind=kind, letterhead=letterhead, pictured=pictured)


def _text(element: Element) -> str:
    flow = Flow(open_document=True)
    return paragraphs_text([flow.text(element), *flow.asides])


def _deletions(body: Element) -> Iterator[str]:
    for deletion in body.iterfind("*/{*}tracked-changes/*/{*}deletion"):
        yield remark("Deleted", deletion.findtext("*/{*}creator", ""), _text(deletion))


def _margins(styles: Element, name: str) -> str:
    tags = (f"{{*}}{name}{which}" for which in ("", "-first", "-left"))
    pages = list(styles.iterfind("{*}master-styles/*"))
    found = (margin for tag in tags for page in pages for margin in page.iterfind(tag))
    return paragraphs_text(dict.fromkeys(map(_text, found)))
