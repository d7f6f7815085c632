"""Sets a report as one HTML file, which runs no script and fetches nothing."""

from base64 import b64encode
from html import escape
from importlib.resources import files

from clew.exports.report.blocks import Block, Figure, Heading, Line, Report, Span, Table

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'"
_TAGS = {"strong": "strong", "hash": "code"}


def render(report: Report) -> bytes:
    title = escape(report.title)
    lines = [
        "<!doctype html>",
        '<html lang="en"><head><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{title}</title>",
        f"<style>\n{files(__package__).joinpath('report.css').read_text('utf-8')}</style>",
        f'</head><body><main><h1 dir="auto">{title}</h1>',
        *map(_block, report.blocks),
        "</main></body></html>\n",
    ]
    return "\n".join(lines).encode()


def data_address(figure: Figure) -> str:
    """As an image, an SVG can neither run a script nor fetch anything."""
    return f"data:{figure.media_type};base64,{b64encode(figure.data).decode()}"


def _block(block: Block) -> str:
    if isinstance(block, Figure):
        caption = escape(block.caption)
        picture = f'<img src="{data_address(block)}" alt="{caption}">'
        return f"<figure>{picture}<figcaption>{caption}</figcaption></figure>"
    if isinstance(block, Table):
        head = "".join(
            f'<th style="width:{width}%">{name}</th>' for name, width in block.columns.items()
        )
        rows = ("".join(f"<td>{_line(cell)}</td>" for cell in row) for row in block.rows)
        body = "".join(f"<tr>{row}</tr>\n" for row in rows)
        return f"<table><thead><tr>{head}</tr></thead><tbody>\n{body}</tbody></table>"
    if isinstance(block, Heading):
        tag, classes, content = f"h{block.level + 1}", "page" * block.new_page, escape(block.text)
    else:
        tag = "blockquote" if block.style == "quote" else "p"
        classes, content = block.style + " keep" * block.keep, _line(block.spans)
    anchor = f' id="{block.anchor}"' if block.anchor else ""
    return f'<{tag}{anchor} class="{classes}" dir="auto">{content}</{tag}>'


def _line(spans: Line) -> str:
    return "".join(map(_span, spans))


def _span(span: Span) -> str:
    text = escape(span.text)
    if tag := _TAGS.get(span.kind):
        text = f"<{tag}>{text}</{tag}>"
    return f'<a href="#{span.target}">{text}</a>' if span.target else text
