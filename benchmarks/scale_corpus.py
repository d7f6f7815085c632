"""Invents a large case, of reports and payments that share their names, and loads it.

Names are drawn with Zipf-like frequencies, mostly from within one of 200 circles, so that the views
have groups to find. The reports' names are found as known names from the tables, with no model.
"""

import csv
import json
import random
import subprocess
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import accumulate
from pathlib import Path

_CIRCLES = 200
_WITHIN = 0.8  # of the names drawn for a circle come from it
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]
_FORMS = ("Holdings", "Trading", "Logistics", "Media", "Foundation", "Partners")
_PURPOSES = ("advertising", "consulting", "freight", "grant", "licence", "loan", "rent", "salary")
_SENTENCES = (
    "{person} met {other} in {place} to discuss the {words}.",
    "A report on the {words} says that {firm} paid {second}.",
    "{person} has worked for {firm} since {day}, mostly on {words}.",
    "Records from {place} tie {firm} to the {words}.",
    "On {day}, {person} wrote to {other} about the {words}.",
)
PAYMENT_OPTIONS = (
    *("--collection", "payments", "--id", "payment", "--date", "date", "--weight", "amount"),
    *("--entity", "payer:Organization", "--entity", "payee:Organization"),
)
REPORT_OPTIONS = (
    *("--collection", "reports", "--id", "id", "--title", "title", "--text", "text"),
    *("--date", "date", "--model", "none"),
)
_STAFF_OPTIONS = (
    *("--collection", "staff", "--entity", "name:Person", "--entity", "employer:Organization"),
    *("--entity", "town:Location"),
)


class _Pool:
    def __init__(self, chance: random.Random, names: Sequence[str]) -> None:
        self.names, self._chance = list(dict.fromkeys(names)), chance
        self._weights = list(accumulate(1 / rank for rank in range(1, len(self.names) + 1)))

    def draw(self, circle: int) -> str:
        within = self._chance.random() < _WITHIN and len(self.names) > 2 * _CIRCLES
        count = len(self.names) // _CIRCLES if within else len(self.names)
        rank = self._chance.choices(
            range(count), cum_weights=self._weights[:count] if within else self._weights
        )[0]
        return self.names[rank * _CIRCLES + circle if within else rank]


@dataclass
class _World:
    chance: random.Random
    people: _Pool
    firms: _Pool
    places: _Pool
    words: _Pool

    def day(self) -> date:
        return date(2015, 1, 1) + timedelta(self.chance.randrange(3650))


def _world(documents: int, rows: int) -> _World:
    chance = random.Random(0)

    def word(syllables: int) -> str:
        return "".join(chance.choices(_SYLLABLES, k=syllables))

    people = [f"{word(2).title()} {word(4).title()}" for _ in range(max(20, documents // 5))]
    firms = [f"{word(4).title()} {chance.choice(_FORMS)}" for _ in range(max(20, rows // 25))]
    places = [f"Port {word(3).title()}" for _ in range(max(5, documents // 100))]
    words = [word(3) for _ in range(30_000)]
    return _World(chance, *(_Pool(chance, names) for names in (people, firms, places, words)))


def _reports(world: _World, count: int) -> Iterator[dict[str, str]]:
    for number in range(count):
        circle = world.chance.randrange(_CIRCLES)
        sentences = [
            sentence.format(
                person=world.people.draw(circle),
                other=world.people.draw(circle),
                firm=world.firms.draw(circle),
                second=world.firms.draw(circle),
                place=world.places.draw(circle),
                day=world.day().strftime("%d %B %Y"),
                words=" ".join(world.words.draw(circle) for _ in range(8)),
            )
            for sentence in world.chance.choices(_SENTENCES, k=world.chance.randint(2, 8))
        ]
        title, day = f"Report {number + 1}", world.day().isoformat()
        yield {"id": f"r{number}", "title": title, "date": day, "text": " ".join(sentences)}


def _payments(world: _World, count: int) -> Iterator[Sequence[object]]:
    yield "payment", "date", "payer", "payee", "purpose", "amount"
    for number in range(count):
        circle = world.chance.randrange(_CIRCLES)
        ends = world.firms.draw(circle), world.firms.draw(circle)
        amount = round(world.chance.lognormvariate(8, 1.5), 2)
        yield f"p{number}", world.day(), *ends, world.chance.choice(_PURPOSES), amount


def _staff(world: _World) -> Iterator[Sequence[object]]:
    yield "name", "employer", "town"
    for number, name in enumerate(world.people.names):
        yield name, world.firms.draw(number % _CIRCLES), world.places.draw(number % _CIRCLES)


def write_case(folder: Path, *, documents: int, rows: int) -> list[list[str]]:
    """Write the files, and return the arguments of `clew ingest` for each."""
    world = _world(documents, rows)
    for name, lines in (("staff", _staff(world)), ("payments", _payments(world, rows))):
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(lines)
    with (folder / "reports.jsonl").open("w", encoding="utf-8") as file:
        file.writelines(json.dumps(report) + "\n" for report in _reports(world, documents))
    return [
        [str(folder / "staff.csv"), *_STAFF_OPTIONS],
        [str(folder / "payments.csv"), *PAYMENT_OPTIONS],
        [str(folder / "reports.jsonl"), *REPORT_OPTIONS],
    ]


def load_case(workspace: Path, folder: Path, *, documents: int, rows: int) -> None:
    for arguments in write_case(folder, documents=documents, rows=rows):
        command = [sys.executable, "-m", "clew", "-w", str(workspace), "ingest", *arguments]
        subprocess.run(command, check=True)
