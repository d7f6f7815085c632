"""The zones of a mail."""

import re

from graph.model.documents import Document
from graph.model.structure import Stretch, Zone
from ingest.mail import quotes
from ingest.mail.signatures import boilerplate_spans

_HEADER = re.compile(r"(?:(?:From|To|Cc|Bcc|Subject): .*\n?)*")


def mail_zones(document: Document) -> tuple[Stretch, ...]:
    text = document.text
    top = len(_HEADER.match(text)[0].rstrip())  # type: ignore[index]
    body = " " * top + text[top:]
    quoted: list[quotes.Span] = []
    for start, end in sorted(
        quotes.quoted_spans(body, quotes.introductions(quotes.unmarked(body)))
    ):
        if quoted and not body[quoted[-1][1] : start].strip():
            quoted[-1] = (quoted[-1][0], max(end, quoted[-1][1]))
        else:
            quoted.append((start, end))
    zones = [Stretch(0, top, Zone.HEADER)] * bool(top)
    zones += [Stretch(*span, Zone.QUOTED) for span in quoted]
    edges = [top, *(edge for span in quoted for edge in span), len(body)]
    for start, end in zip(edges[::2], edges[1::2], strict=True):
        zones += [Stretch(*span, Zone.SIGNATURE) for span in boilerplate_spans(body, start, end)]
    apart: list[Stretch] = []
    for zone in sorted(zones):
        if not apart or zone.start >= apart[-1].end:
            apart.append(zone)
    return tuple(apart)
