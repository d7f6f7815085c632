"""Reads the manual's Markdown: its code blocks, commands, links and anchors."""

import re
import shlex
from collections import Counter
from functools import cache
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
PAGES = [
    "README.md",
    "CONTRIBUTING.md",
    *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md")),
]


def text(page):
    return (ROOT / page).read_text("utf-8")


@cache
def tokens(page):
    return MarkdownIt().enable("table").parse(text(page))


def inline(page, *kinds):
    return [part for token in tokens(page) for part in token.children or () if part.type in kinds]


def blocks(page):
    """Each fenced block as (the words after its fence, its code)."""
    return [(token.info, token.content) for token in tokens(page) if token.type == "fence"]


def commands(code):
    """The commands of a shell block, as lists of words. A quotation may span lines."""
    found, pending = [], ""
    for line in code.replace("\\\n", " ").splitlines(keepends=True):
        pending += line
        try:
            words = shlex.split(pending, comments=True)
        except ValueError:
            continue
        found += [words] if words else []
        pending = ""
    assert not pending, f"a quotation is not closed: {pending}"
    return found


def shell_commands(page):
    return [words for info, code in blocks(page) if info == "sh" for words in commands(code)]


def links(page):
    return [
        part.attrGet("href") or part.attrGet("src") for part in inline(page, "link_open", "image")
    ]


@cache
def anchors(page):
    """The anchors that GitHub gives to the page's headings."""
    seen, found, all_tokens = Counter(), set(), tokens(page)
    for position, token in enumerate(all_tokens):
        if token.type == "heading_open":
            title = "".join(part.content for part in all_tokens[position + 1].children)
            slug = re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-")
            found.add(f"{slug}-{seen[slug]}" if seen[slug] else slug)
            seen[slug] += 1
    return found


def section(page, heading):
    """The text under a heading, such as "## Limits", down to the next that is not below it."""
    level = heading.index(" ")
    found = re.search(rf"(?ms)^{re.escape(heading)}\n(.*?)(?=^#{{1,{level}}} |\Z)", text(page))
    assert found, f"{page} lacks the heading {heading}"
    return found[1]
