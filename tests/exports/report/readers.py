"""Reads each format back, with libraries that had no part in writing it."""

import io
import zipfile
from base64 import b64decode
from typing import NamedTuple

from lxml import etree, html
from markdown_it import MarkdownIt

W = "{http://schemas.openxmlformats.org/wordprocessingml/2006/main}"
FORMATS = ("docx", "html", "md")


class Read(NamedTuple):
    blocks: list  # the text of each heading, paragraph and cell, with its spaces collapsed
    bold: list
    pictures: list
    anchors: list
    links: set
    tags: set

    def under(self, heading):
        return self.blocks[self.blocks.index(heading) + 1 :]


def flat(text):
    return " ".join(text.split())


def read_back(data, format):
    if format == "docx":
        return _docx(data)
    text = data.decode()
    if format == "md":
        text = MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text)
        text = text.replace("<p><strong>Warning:</strong> ", "<p>")
    body = html.document_fromstring(text).body
    for line_break in body.iter("br"):
        line_break.text = "\n"
    blocks = body.xpath(".//h1|.//h2|.//h3|.//p|.//blockquote[not(p)]|.//figcaption|.//th|.//td")
    return Read(
        [text for one in blocks if (text := flat(one.text_content()))],
        [one.text_content() for one in body.iter("strong")],
        [b64decode(one.partition(",")[2]) for one in body.xpath(".//img/@src")],
        body.xpath(".//@id"),
        {one.removeprefix("#") for one in body.xpath(".//@href")},
        {one.tag for one in body.iterdescendants()},
    )


def _docx(data):
    package = zipfile.ZipFile(io.BytesIO(data))
    names = package.namelist()
    parts = {name: etree.fromstring(package.read(name)) for name in names if name.endswith(".xml")}
    body = parts["word/document.xml"]

    def words(node):
        return flat("".join(one.text or " " for one in node.iter(W + "t", W + "br", W + "tab")))

    styled = body.iter(W + "rStyle")
    return Read(
        [text for one in body.iter(W + "p") if (text := words(one))],
        [words(one.getparent().getparent()) for one in styled if one.get(W + "val") == "Strong"],
        [package.read(name) for name in names if name.startswith("word/media/")],
        [one.get(W + "name") for one in body.iter(W + "bookmarkStart")],
        {one.get(W + "anchor") for one in body.iter(W + "hyperlink")},
        {one.tag for one in body.iter()},
    )
