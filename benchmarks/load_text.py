"""Times `clew ingest` on Reuters stories against spaCy's plain `nlp.pipe`.

    python benchmarks/load_text.py REUTERS_FOLDER [--stories N]

Clew is timed from the command's start to its exit, into an empty workspace whose server is
running. The peer is timed from its first text to its last, with its model already loaded.
The exit status is 1 if Clew has under twice the peer's words per second.
"""

import argparse
import sys
import time
from itertools import islice
from pathlib import Path

from convert_reuters import read_stories, write_stories
from loading import STORY_OPTIONS, Cost, empty_workspace, ingest, scratch

from clew.defaults import DEFAULT_MODEL
from clew.provision.models import ensure_model

TARGET = 2.0


def run_pipe(model: str, texts: list[str]) -> Cost:
    import spacy

    nlp = spacy.load(model)
    wall, cpu = time.perf_counter(), time.process_time()
    for _ in nlp.pipe(texts):
        pass
    return Cost(time.perf_counter() - wall, time.process_time() - cpu)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--stories", type=int, default=2_000)
    parser.add_argument("--model", default=DEFAULT_MODEL)
    arguments = parser.parse_args()
    model = ensure_model(arguments.model, report=print)
    stories = list(islice(read_stories(arguments.folder), arguments.stories))
    texts = [story["text"] for story in stories]
    words = sum(len(text.split()) for text in texts)
    print(f"{len(stories):,} stories, {words:,} words, {arguments.model}")

    with scratch() as folder, empty_workspace() as store:
        path = folder / "reuters.jsonl"
        write_stories(stories, path)
        options = [*STORY_OPTIONS, "--model", arguments.model]
        clew = ingest(store, path, options, documents=len(stories))
    peer = run_pipe(model, texts)
    for name, cost in (("clew ingest", clew), ("nlp.pipe", peer)):
        print(f"  {name:12}{words / cost.wall_s:8,.0f} words/s {cost.describe()}")
    ratio = peer.wall_s / clew.wall_s
    print(f"  {ratio:.2f}x the peer's rate; the target is {TARGET}x")
    return int(ratio < TARGET)


if __name__ == "__main__":
    sys.exit(main())
