"""Writes a table of 200,000 names, on which to time the suggestions.

    python -m benchmarks.many_names SDN.CSV FOLDER
    clew -w WORKSPACE ingest FOLDER/names.csv --map FOLDER/map.toml --model none

Words are drawn from the US Treasury's SDN list, as often as they occur there. Most surnames and
firms' first words are spliced from two real ones, which gives the long tail of a register.
"""

import csv
import random
import re
import sys
from pathlib import Path

PEOPLE, FIRMS = 140_000, 60_000
FORMS = ("Ltd", "LLC", "Inc.", "S.A.", "GmbH", "", "")
MAP = """version = 1
[[tables]]
file = "names.csv"
[[tables.entities]]
column = "person"
type = "Person"
[[tables.entities]]
column = "firm"
type = "Organization"
"""


def main(sdn: Path, folder: Path) -> None:
    given, surnames, trades = [], [], []
    with sdn.open(encoding="latin-1", newline="") as file:
        for _, name, kind, *_ in (row for row in csv.reader(file) if len(row) > 2):
            last, _, first = name.title().partition(",")
            if kind == "individual":
                given += re.findall(r"\w{3,}", first)
                surnames += re.findall(r"\w{4,}", last)
            else:
                trades += re.findall(r"[A-Za-z]{4,}", last)[1:]
    dice = random.Random(0)

    def family() -> str:
        one, other = dice.choices(surnames, k=2)
        return one[: len(one) // 2 + 1] + other[len(other) // 2 :] if dice.random() < 0.7 else one

    people: dict[str, None] = {}
    while len(people) < PEOPLE:
        people[" ".join([*dice.choices(given, k=dice.choice((1, 1, 1, 2))), family()])] = None
    firms: dict[str, str] = {}
    while len(firms) < FIRMS:
        firms[" ".join([family(), *dice.choices(trades, k=dice.choice((1, 1, 2)))])] = dice.choice(
            FORMS
        )
    named = [f"{name} {form}".strip() for name, form in firms.items()] + [""] * (PEOPLE - FIRMS)
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "map.toml").write_text(MAP)
    with (folder / "names.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("person", "firm"), *zip(people, named, strict=True)])


if __name__ == "__main__":
    if len(sys.argv) != 3:
        raise SystemExit(__doc__)
    main(Path(sys.argv[1]), Path(sys.argv[2]))
