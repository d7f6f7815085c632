"""Sets a report as one Markdown file, with its pictures at the foot as data addresses."""

import re
from itertools import groupby

from clew.exports.report.blocks import Figure, Heading, Line, Paragraph, Report, Span, Table
from clew.exports.report.web import data_address

# Also what common dialects read as mathematics, attributes, citations and bare links.
_MARKUP = re.compile(r"[\\`*_\[\]<>&#|~$^{}@!]|:(?=[^\s\d])|(?<=www)\.")
_OPENS_BLOCK = re.compile(r"^(\d+(?=[.)](?:\s|\\?$))|(?=[-+=:]))")


def render(report: Report) -> bytes:
    parts = [f"# {_escape(report.title)}"]
    pictures: list[str] = []
    for block in report.blocks:
        if isinstance(block, Figure):
            label, caption = f"picture-{len(pictures) + 1}", _escape(block.caption)
            pictures.append(f"[{label}]: {data_address(block)}")
            parts += [f"![{caption}][{label}]", caption]
        elif isinstance(block, Table):
            rows = [list(block.columns), ["---"] * len(block.columns)]
            rows += [[_line(cell) for cell in row] for row in block.rows]
            parts.append("\n".join(f"| {' | '.join(row)} |" for row in rows))
        elif isinstance(block, Heading):
            parts.append(f"#{'#' * block.level} {_anchor(block.anchor)}{_escape(block.text)}")
        else:
            parts.append(_paragraph(block))
    return ("\n\n".join(parts + pictures) + "\n").encode()


def _paragraph(block: Paragraph) -> str:
    lines = _line(block.spans).strip().split("\n")
    lines = [_OPENS_BLOCK.sub(r"\1\\", line.strip()) for line in lines]
    lead = {"quote": "> ", "warning": "**Warning:** "}.get(block.style, "")
    between = "\\\n> " if block.style == "quote" else "\\\n"
    return lead + _anchor(block.anchor) + between.join(lines)


def _anchor(name: str) -> str:
    return f'<a id="{name}"></a>' if name else ""


def _line(spans: Line) -> str:
    """Like neighbours are joined first, since `**a****b**` is not bold."""
    runs = groupby(spans, lambda span: (span.kind, span.target))
    return "".join(_span(Span("".join(one.text for one in run), *key)) for key, run in runs)


def _span(span: Span) -> str:
    text = _escape(span.text)
    if span.kind == "hash":
        return f"`{text}`"
    if span.kind == "strong" and text.strip():
        # Asterisks do not count as marks between punctuation and a letter.
        plain = text[0].isalnum() and text[-1].isalnum()
        return f"**{text}**" if plain else f"<strong>{text}</strong>".replace("\n", "<br>")
    return f"[{text}](#{span.target})" if span.target else text


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", text)
