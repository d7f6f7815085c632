"""Compares Clew's extraction with the bare spaCy model: F1 of names, and words per second.

    python benchmarks/entities_f1.py DATA MODEL

DATA holds the folders wikigold and re3d. A document belongs to the tuning part if the first byte
of its text's SHA-256 is even, and otherwise to the held-out part.
"""

import argparse
import hashlib
import json
import os
import re
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

from graph.model.documents import Document
from ingest.extract import Extractor

Names = set[tuple[str, str]]  # type, text
TYPES = {
    **dict.fromkeys(["PER", "PERSON", "Person"], "Person"),
    **dict.fromkeys(["ORG", "Organisation", "Organization"], "Organization"),
    **dict.fromkeys(["LOC", "GPE", "FAC", "Location", "Address"], "Location"),
}


class Sample(NamedTuple):
    text: str
    gold: Names


def wikigold(data: Path) -> Iterator[Sample]:
    source = (data / "wikigold" / "wikigold.conll.txt").read_text(encoding="utf-8")
    for article in source.split("-DOCSTART- O"):
        sentences, gold = [], set()
        for sentence in article.strip().split("\n\n"):
            rows = [line.split() for line in sentence.splitlines()]
            sentences.append(" ".join(row[0] for row in rows))
            for tag, group in groupby(rows, key=lambda row: row[1][2:]):
                if tag in TYPES:
                    gold.add((TYPES[tag], " ".join(row[0] for row in group)))
        if article.strip():
            yield Sample(" ".join(sentences), gold)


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


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", type=Path)
    parser.add_argument("model")
    parser.add_argument("--part", choices=["held-out", "tuning"], default="held-out")
    options = parser.parse_args()
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "1"
    import spacy

    nlp, extractor = spacy.load(options.model), Extractor(options.model)
    sides: dict[str, Callable[[list[str]], list[Names]]] = {
        "bare": lambda texts: [
            {(TYPES[e.label_], e.text) for e in doc.ents if e.label_ in TYPES}
            for doc in nlp.pipe(texts)
        ],
        "clew": lambda texts: clew_names(extractor, texts),
    }
    for find in sides.values():
        find(["Both sides load their model before the clock starts in London."])
    print("| set | documents | side | F1 | lenient F1 | F1 in capitals | words per CPU second |")
    print("|---|---|---|---|---|---|---|")
    for read in (wikigold, re3d):
        samples = [sample for sample in read(options.data) if part_of(sample) == options.part]
        texts = [sample.text for sample in samples]
        for side, find in sides.items():
            started = time.process_time()
            found = find(texts)
            rate = sum(len(text.split()) for text in texts) / (time.process_time() - started)
            shouted = f1(samples, find([text.upper() for text in texts]))
            print(
                f"| {read.__name__} | {len(samples)} | {side} | {f1(samples, found):.1f} "
                f"| {f1(samples, found, lenient=True):.1f} | {shouted:.1f} | {rate:,.0f} |"
            )


if __name__ == "__main__":
    main()
