"""Converts Reuters-21578 from SGML to JSON Lines, which Clew reads.

    python benchmarks/convert_reuters.py FOLDER reuters.jsonl
    clew ingest reuters.jsonl --id id --title title --text text --date date

FOLDER holds reut2-000.sgm and the rest, gzipped or not. Stories with no body are left out.
"""

import argparse
import gzip
import html
import json
import re
from collections.abc import Iterable, Iterator
from datetime import datetime
from itertools import islice
from pathlib import Path
from typing import Any

Story = dict[str, Any]

_RECORD = re.compile(r'<REUTERS [^>]*NEWID="(\d+)".*?</REUTERS>', re.DOTALL)
_CONTROL = re.compile(r"&#\d+;|[\x00-\x08\x0b-\x1f\x7f]")
_DATE = re.compile(r"\d+-[A-Z]{3}-\d{4} +\d\d:\d\d:\d\d")


def read_stories(folder: Path) -> Iterator[Story]:
    """The stories that have a body, in the order of their ids."""
    paths = sorted(folder.glob("reut2-*.sgm*"))
    if not paths:
        raise SystemExit(f"{folder} has no file such as reut2-000.sgm.")
    for path in paths:
        data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
        for match in _RECORD.finditer(data.decode("latin-1")):
            record = match[0]
            if body := _plain(_element(record, "BODY")):
                yield {
                    "id": int(match[1]),
                    "title": " ".join(_plain(_element(record, "TITLE")).split()),
                    "text": body,
                    "date": _date(_element(record, "DATE")),
                    "topics": re.findall("<D>(.*?)</D>", _element(record, "TOPICS")),
                    "places": re.findall("<D>(.*?)</D>", _element(record, "PLACES")),
                }


def write_stories(stories: Iterable[Story], path: Path) -> int:
    count = 0
    with path.open("w", encoding="utf-8") as file:
        for story in stories:
            print(json.dumps(story, ensure_ascii=False), file=file)
            count += 1
    return count


def _element(record: str, name: str) -> str:
    return record.partition(f"<{name}>")[2].partition(f"</{name}>")[0]


def _plain(text: str) -> str:
    return html.unescape(_CONTROL.sub("", text)).strip()


def _date(text: str) -> str | None:
    """A few stories have a garbled time of day, and keep only the day."""
    if found := _DATE.search(text):
        return datetime.strptime(found[0], "%d-%b-%Y %H:%M:%S").isoformat()
    day = re.search(r"\d+-[A-Z]{3}-\d{4}", text)
    return datetime.strptime(day[0], "%d-%b-%Y").date().isoformat() if day else None


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("output", type=Path)
    parser.add_argument("--stories", type=int, help="convert only the first so many")
    arguments = parser.parse_args()
    stories = islice(read_stories(arguments.folder), arguments.stories)
    print(f"{write_stories(stories, arguments.output):,} stories in {arguments.output}")


if __name__ == "__main__":
    main()
