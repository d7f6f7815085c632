"""Scores Clew's names on four labelled sets, beside the same recogniser with no rules.

    python benchmarks/entities_f1.py DATA [MODEL]

DATA holds the folders wikigold, re3d, contracts and wnut17. A document belongs to the tuning part
if the first byte of its text's SHA-256 is even, and otherwise to the held-out part.
"""

import argparse
import hashlib
import json
import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate, groupby
from pathlib import Path
from typing import NamedTuple

from graph.model.documents import Document
from ingest.extract import Extractor
from ingest.recognisers import Recogniser, load_recogniser
from ingest.recognisers.catalogue import ENGLISH
from ingest.structure import read_layout

Names = set[tuple[str, str]]  # type, text
TYPES = {
    **dict.fromkeys(["PER", "PERSON", "Person", "person"], "Person"),
    **dict.fromkeys(
        ["ORG", "Organisation", "Organization", "corporation", "group"], "Organization"
    ),
    **dict.fromkeys(["LOC", "GPE", "FAC", "Location", "Address", "location"], "Location"),
}


class Sample(NamedTuple):
    text: str
    gold: Names


def wikigold(data: Path) -> Iterator[Sample]:
    source = (data / "wikigold" / "wikigold.conll.txt").read_text(encoding="utf-8")
    for article in source.split("-DOCSTART- O"):
        if article.strip():
            yield _tagged(article.strip().split("\n\n"))


def re3d(data: Path) -> Iterator[Sample]:
    """Its labels cover pronouns and phrases too: only capitalised names count, without "the"."""
    for path in sorted((data / "re3d").glob("*/documents.json")):
        gold = defaultdict(set)
        for entity in _json_lines(path.with_name("entities.json")):
            name = re.sub(r"^[Tt]he\s+", "", entity["value"].strip())
            words = name.split()
            is_name = words and not words[0].islower() and not words[-1].islower()
            is_pronoun = name in (
                "I",
                "We",
                "He",
                "She",
                "It",
                "They",
                "His",
                "Her",
                "Our",
                "Their",
            )
            if entity["type"] in TYPES and is_name and not is_pronoun:
                gold[entity["documentId"]].add((TYPES[entity["type"]], name))
        for document in _json_lines(path):
            yield Sample(document["text"], gold[document["_id"]])


def contracts(data: Path) -> Iterator[Sample]:
    """Its labels call the words "Borrower" and "Lender" people, which are left out."""
    for text, gold in _in_tens(data / "contracts" / "FIN5.txt"):
        yield Sample(text, {one for one in gold if one[1].lower() not in ("borrower", "lender")})


def wnut17(data: Path) -> Iterator[Sample]:
    return _in_tens(data / "wnut17" / "emerging.dev.conll")


def _in_tens(path: Path) -> Iterator[Sample]:
    sentences = [
        s for s in path.read_text("utf-8").split("\n\n") if s.strip() and "-DOCSTART-" not in s
    ]
    for start in range(0, len(sentences), 10):
        yield _tagged(sentences[start : start + 10])


def _tagged(sentences: list[str]) -> Sample:
    """Each line has a token first and its tag last."""
    words, gold = [], set()
    for sentence in sentences:
        rows = [line.split() for line in sentence.splitlines() if line.strip()]
        words += [row[0] for row in rows]
        names = accumulate(row[-1].startswith("B-") for row in rows)
        tagged = zip(rows, names, strict=True)
        for (tag, _), group in groupby(tagged, key=lambda pair: (pair[0][-1][2:], pair[1])):
            if tag in TYPES:
                gold.add((TYPES[tag], " ".join(row[0] for row, _ in group)))
    return Sample(" ".join(words), gold)


def _json_lines(path: Path) -> list[dict[str, str]]:
    return [json.loads(line) for line in path.read_text(encoding="utf-8").split("\n") if line]


def part_of(sample: Sample) -> str:
    return "held-out" if hashlib.sha256(sample.text.encode()).digest()[0] % 2 else "tuning"


def comparable(names: Names, *, lenient: bool = False) -> Names:
    """Case and spacing never count. Lenient scoring also forgives "the", "'s" and a full stop."""
    edges = r"^the |\s?['’]s$|\.$" if lenient else "^$"
    return {(type, re.sub(edges, "", " ".join(text.lower().split()))) for type, text in names}


def f1(samples: list[Sample], found: list[Names], *, lenient: bool = False) -> float:
    """Micro F1 over each document's set of names, in points."""
    hits = total = 0
    for sample, names in zip(samples, found, strict=True):
        gold, guess = comparable(sample.gold, lenient=lenient), comparable(names, lenient=lenient)
        hits += len(gold & guess)
        total += len(gold) + len(guess)
    return 200 * hits / total


def clew_names(extractor: Extractor, texts: list[str]) -> list[Names]:
    """The text at each mention's offsets, as for the bare model, and not its resolved name."""
    return [
        {(TYPES[m.type], d.text[m.start : m.end]) for m in d.mentions if m.type in TYPES}
        for d in extractor.annotate(Document(id="", text=text) for text in texts)
    ]


def bare_names(model: Recogniser, text: str) -> Names:
    page = read_layout(Document(id="", text=text))
    guesses = model.recognise(page.text, page.sentences)
    return {(g.type, text[g.start : g.end]) for g in guesses if g.type in TYPES}


SETS = (wikigold, re3d, contracts, wnut17)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("model", nargs="?", default=ENGLISH)
    parser.add_argument("--part", choices=["held-out", "tuning"], default="held-out")
    parser.add_argument("--capitals", action="store_true", help="put the texts in upper case")
    options = parser.parse_args()
    model, extractor = load_recogniser(options.model), Extractor(options.model)
    print("| Set | Documents | Model alone, lenient | Clew | Clew, lenient |")
    print("|---|--:|--:|--:|--:|")
    for read in SETS:
        samples = [sample for sample in read(options.data) if part_of(sample) == options.part]
        texts = [sample.text.upper() if options.capitals else sample.text for sample in samples]
        bare, found = [bare_names(model, text) for text in texts], clew_names(extractor, texts)
        print(
            f"| {read.__name__} | {len(samples)} | {f1(samples, bare, lenient=True):.1f} "
            f"| {f1(samples, found):.1f} | {f1(samples, found, lenient=True):.1f} |"
        )


if __name__ == "__main__":
    main()
