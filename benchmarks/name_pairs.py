"""Scores the matcher, the suggestions and the automatic joins on labelled pairs of names.

    python -m benchmarks.name_pairs PAIRS.CSV [--held-out]

The file is from OpenSanctions' name benchmark, and holds the score of its matcher, logic-v2. A hash
of the names halves it. The rules were written with one half at hand, whose errors are printed. With
`--held-out` the other half is scored, and fails under an F1 of 0.87, or if the automatic joins have
a precision under 0.99. Each pair is judged alone, as if a case held just those two names.
"""

import argparse
import csv
import hashlib
from pathlib import Path

from clew.core.suggestions.short_forms import short_forms
from clew.core.suggestions.spellings import written_alike
from clew.core.suggestions.vocabulary import make_name
from graph.identity.joins import join_keys
from graph.model.types import entity_key
from graph.names import NameIndex

LEAST_F1, LEAST_PRECISION = 0.87, 0.99
PEER_MATCH = 0.7
TYPES = {"Person": "Person", "LegalEntity": "Party"}
JOINED, OFFERED = "Automatic joins", "Joined or suggested"


def is_held_out(row: dict[str, str]) -> bool:
    return hashlib.sha256(f"{row['name1']}\n{row['name2']}".encode()).digest()[0] % 2 == 1


def is_joined(type: str, texts: list[str]) -> bool:
    """As two cells of a table would be."""
    keys = [(type, entity_key(type, text)) for text in texts]
    spellings: dict[tuple[str, str], dict[str, int]] = {}
    for key, text in zip(keys, texts, strict=True):
        spellings.setdefault(key, {})[text] = 1
    heads = join_keys(spellings, (), ())
    return len({heads.get(key, key) for key in keys}) == 1


def judge(row: dict[str, str]) -> dict[str, bool]:
    type, texts = TYPES.get(row["schema"], "Organization"), [row["name1"], row["name2"]]
    names = [make_name(type, entity_key(type, text), text) for text in texts]
    joined = is_joined(type, texts)
    suggested = names[0].key != names[1].key and any([*written_alike(names), *short_forms(names)])
    return {
        "logic-v2": float(row["logic_v2_score"]) >= PEER_MATCH,
        "The matcher": bool(NameIndex(texts, [type, type]).pairs()),
        OFFERED: joined or suggested,
        JOINED: joined,
    }


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("pairs", type=Path)
    parser.add_argument("--held-out", action="store_true")
    arguments = parser.parse_args()
    with arguments.pairs.open(encoding="utf-8", newline="") as file:
        rows = [row for row in csv.DictReader(file) if is_held_out(row) == arguments.held_out]
    truth = [row["is_match"].lower() == "true" for row in rows]
    verdicts = [judge(row) for row in rows]
    print(f"{len(rows)} pairs, {sum(truth)} of them matches")
    precision, f1 = {}, {}
    for who in verdicts[0]:
        said = sum(verdict[who] for verdict in verdicts)
        right = sum(verdict[who] and true for verdict, true in zip(verdicts, truth, strict=True))
        precision[who], f1[who] = right / max(said, 1), 2 * right / (said + sum(truth))
        print(
            f"{who:20} precision {precision[who]:.3f} ({right} of {said}), "
            f"recall {right / sum(truth):.3f}, F1 {f1[who]:.3f}"
        )
    if not arguments.held_out:
        for row, verdict, true in zip(rows, verdicts, truth, strict=True):
            if verdict[OFFERED] != true:
                print(f"    {'missed' if true else 'wrong'}: {row['name1']} = {row['name2']}")
    elif min(f1["The matcher"], f1[OFFERED]) < LEAST_F1 or precision[JOINED] < LEAST_PRECISION:
        raise SystemExit("A target is missed.")


if __name__ == "__main__":
    main()
