"""Scores the automatic joins and the suggestions against the alias table in crescent.jig.

    python -m benchmarks.aliases CRESCENT_FOLDER [--timing WORKSPACE]

The reports are loaded from raw text. A form in the table stands for the entity that most of the
mentions written that way belong to. Recall is over the table's pairs of a primary and another
form. Precision is the share of Clew's pairs that the table lists. That is a floor, since the table
leaves out many true pairs, so the others are printed. `--timing` times the suggestions for a loaded
workspace, at first and after a merge, which is then undone.
"""

import argparse
import re
import tempfile
import time
from collections import Counter, defaultdict
from pathlib import Path

from defusedxml import ElementTree

from clew import Workspace
from clew.core import corrections
from clew.core.corpus import Corpus, load_corpus
from clew.core.suggestions import suggest
from clew.storage.stores import open_store
from graph.search.documents import read_texts

TYPES = ("Person", "Organization", "Location")  # those of the table


def form(text: str) -> str:
    return " ".join(re.findall(r"\w+", text.casefold()))


def read_table(path: Path) -> list[list[str]]:
    """The distinct forms of each alias, the primary one first."""
    aliases = ElementTree.parse(path).getroot().iter("alias")
    return [list(dict.fromkeys(form(one[0].text) for one in alias)) for alias in aliases]


def written_forms(corpus: Corpus) -> dict[str, Counter[str]]:
    """For each entity, how often the texts write it in each way."""
    ids = corpus.documents["id"].tolist()
    texts = read_texts(corpus.store, ids)
    forms: dict[str, Counter[str]] = defaultdict(Counter)
    for mention in corpus.mentions.itertuples():
        entity = corpus.entities.iloc[mention.entity]
        if entity["type"] in TYPES and mention.start >= 0:
            text = texts[ids[mention.document]].text
            forms[entity["id"]][form(text[mention.start : mention.end])] += 1
    return forms


def report(title: str, pairs: list[tuple[str, str, bool]]) -> None:
    listed = sum(known for *_, known in pairs)
    print(f"{title}: {listed} of {len(pairs)} in the table, {listed / max(len(pairs), 1):.0%}")
    for left, right, known in pairs:
        if not known:
            print(f"    not listed: {left} = {right}")


def score(corpus: Corpus, table: list[list[str]]) -> None:
    forms = written_forms(corpus)
    owner = {
        text: max(sorted(forms), key=lambda id, text=text: forms[id][text])
        for counted in forms.values()
        for text in list(counted)
    }
    groups = {text: number for number, alias in enumerate(table) for text in alias}

    def is_listed(left: str, right: str) -> bool:
        return left != right and left in groups and groups[left] == groups.get(right)

    joins = []
    for counted in forms.values():
        fullest, *others = sorted(counted, key=lambda text: (-len(text), text))
        joins += [(fullest, other, is_listed(fullest, other)) for other in others]
    report("Precision of automatic joins", joins)

    offered = [one for one in suggest(corpus) if not one.lead]
    judged = [
        (
            one.left_name,
            f"{one.right_name} ({one.kind})",
            any(is_listed(a, b) for a in forms.get(one.left, ()) for b in forms.get(one.right, ())),
        )
        for one in offered
    ]
    report("Precision of suggestions", judged)

    suggested = {frozenset((one.left, one.right)) for one in offered}
    outcomes = defaultdict(list)
    for primary, other in ((alias[0], other) for alias in table for other in alias[1:]):
        pair = frozenset((owner.get(primary), owner.get(other)))
        if None in pair:
            outcome = "a form is no mention"
        else:
            outcome = "joined" if len(pair) == 1 else "suggested" if pair in suggested else "missed"
        outcomes[outcome].append(f"{primary} = {other}")
    total = sum(map(len, outcomes.values()))
    print(f"Recall over the table's {total} pairs")
    for outcome, pairs in sorted(outcomes.items()):
        print(f"    {outcome}: {len(pairs)}, {len(pairs) / total:.0%}: {'; '.join(pairs)}")


def time_suggestions(folder: Path) -> None:
    store = open_store(folder)

    def timed(title: str) -> tuple[str, str]:
        corpus = load_corpus(store)
        wall, cpu = time.perf_counter(), time.process_time()
        found = suggest(corpus)
        wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
        size = f"{len(found):,} suggestions for {len(corpus.entities):,} entities"
        print(f"{title}: {size} in {wall:.2f} s ({cpu:.2f} s of CPU)")
        return found[0].left, found[0].right

    decision = corrections.merge(store, timed("At first"))
    try:
        timed("After a merge")
    finally:
        corrections.undo(store, decision.id)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("crescent", type=Path)
    parser.add_argument("--timing", type=Path, metavar="WORKSPACE")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, Workspace(folder) as workspace:
        try:
            workspace.ingest(arguments.crescent / "text", workers=1)
            table = read_table(arguments.crescent / "crescent.jig")
            score(load_corpus(open_store(workspace.path)), table)
        finally:
            workspace.stop()
    if arguments.timing:
        time_suggestions(arguments.timing)


if __name__ == "__main__":
    main()
