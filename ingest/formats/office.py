"""Reads Word and PowerPoint files since 2007 (DOCX, PPTX), with the parts beside the body."""

import email
import email.policy
import io
import zipfile
import zlib
from collections.abc import Iterator

from graph.model.documents import Document
from graph.model.errors import UnreadableError
from graph.model.structure import Zone
from ingest.documents.assembly import assemble
from ingest.documents.containers import ZIP, Package, attribute, local_name, zip_names
from ingest.documents.flow import Flow, paragraphs_text, remark
from ingest.documents.metadata import Metadata
from ingest.documents.pages import read_pages
from ingest.documents.tags import tagged
from ingest.source import Source

SUFFIXES = ()
_STYLES = {
    "heading": Zone.HEADING,
    **dict.fromkeys(("toc", "table of figures", "table of authorities", "index"), Zone.CONTENTS),
    "bibliography": Zone.CITATION,
}
_NAMED = (".docx", ".docm", ".dotx", ".pptx", ".pptm", ".ppsx")


def recognises(source: Source) -> bool:
    names = zip_names(source)
    if not names:  # so that one that is cut short is called that
        return source.head.startswith(ZIP) and source.suffix in _NAMED
    return "[content_types].xml" in names and any(n.startswith(("word/", "ppt/")) for n in names)


def read(source: Source) -> Iterator[Document]:
    package = Package(source)
    usual = [name for name in ("word/document.xml", "ppt/presentation.xml") if name in package]
    if not (mains := package.parts("", "officeDocument") or usual):
        raise UnreadableError("it is damaged: its main part is missing. Get another copy")
    letterhead = ""
    if mains[0].startswith("ppt/"):
        kind, pages = "pptx", _slides(package, mains[0], source)
    else:
        letterhead = _margins(package, mains[0], "header")
        kind, pages = "docx", [_word_text(package, mains[0], letterhead, source)]
    pictured = False
    if not any(page.strip() for page in pages):
        from ingest.documents.pictures import pasted_scans

        scans = pasted_scans(package, source)
        pages, pictured = [paragraphs_text(scans)], bool(scans)
    metadata = _metadata(package)
    return assemble(pages, source, metadata, kind=kind, letterhead=letterhead, pictured=pictured)


def _word_text(package: Package, main: str, letterhead: str, source: Source) -> str:
    flow = Flow(styles=dict(_zoned_styles(package, main)))
    texts = [flow.text(package.xml(main))]
    texts += (_imported(package, name, source) for name in package.parts(main, "aFChunk"))
    for type_ in ("diagramData", "footnotes", "endnotes"):
        zone = Zone.BODY if type_ == "diagramData" else Zone.NOTE
        texts += (tagged(flow.text(package.xml(n)), zone) for n in package.parts(main, type_))
    for name in package.parts(main, "comments"):
        for comment in package.xml(name):
            texts.append(remark("Comment", attribute(comment, "author"), flow.text(comment)))
    margins = paragraphs_text([letterhead, _margins(package, main, "footer")])
    return paragraphs_text([*texts, *flow.asides, tagged(margins, Zone.RUNNING)])


def _zoned_styles(package: Package, main: str) -> Iterator[tuple[str, Zone]]:
    """A style's id is in its writer's language, but the name of a built-in one is not."""
    for part in package.parts(main, "styles"):
        for style in package.xml(part).iterfind("{*}style/{*}name"):
            name = attribute(style, "val").lower().rstrip(" 123456789")
            if name in _STYLES:
                yield attribute(style.getparent(), "styleId"), _STYLES[name]


def _margins(package: Package, main: str, type_: str) -> str:
    """The page headers or footers, each once, and none that is only a page number."""
    texts = (Flow().text(package.xml(name)) for name in package.parts(main, type_))
    return paragraphs_text(text for text in dict.fromkeys(texts) if not text.strip().isdigit())


def _imported(package: Package, name: str, source: Source) -> str:
    """Report generators put a whole web page or RTF file inside, for Word to convert."""
    from ingest.read import read_source

    data = package.read(name)
    if name.endswith((".mht", ".mhtml")):
        body = email.message_from_bytes(data, policy=email.policy.default).get_body()
        name, data = "page.html", body.get_content().encode() if body else b""
    try:
        return paragraphs_text(d.text for d in read_source(source.child(name, io.BytesIO(data))))
    except UnreadableError as error:
        source.services.fail(name, str(error))
        return ""


def _slides(package: Package, main: str, source: Source) -> list[str]:
    related = package.related(main)
    ids = [attribute(slide, "id") for slide in package.xml(main).iterfind("{*}sldIdLst/{*}sldId")]
    authors = {
        author.get("id"): author.get("name", "")
        for name in (*package.parts(main, "commentAuthors"), *package.parts(main, "authors"))
        for author in package.xml(name)
    }

    def read_slide(index: int) -> str:
        slide, flow = related[ids[index]][1], Flow()
        parts = [slide, *package.parts(slide, "diagramData"), *package.parts(slide, "notesSlide")]
        texts = [flow.text(package.xml(name)) for name in parts]
        for name in package.parts(slide, "comments"):
            for comment in package.xml(name).iter("{*}cm", "{*}reply"):
                body = comment.find("{*}txBody")
                text = comment.findtext("{*}text", "") if body is None else flow.text(body)
                texts.append(remark("Comment", authors.get(comment.get("authorId"), ""), text))
        return paragraphs_text(texts)

    return read_pages(source, len(ids), read_slide)


def _metadata(package: Package) -> Metadata:
    from lxml.etree import XMLSyntaxError

    try:
        core = package.xml("docProps/core.xml") if "docProps/core.xml" in package else ()
    except (XMLSyntaxError, zipfile.BadZipFile, zlib.error):  # the text may still be sound
        core = ()
    values = {local_name(element): element.text or "" for element in core}
    title, author, created, modified = (
        values.get(key, "") for key in ("title", "creator", "created", "modified")
    )
    return Metadata(title, author, created, modified, inherited=True)
