"""Times `clew ingest` on Reuters stories against the same model in its makers' own pipeline.

    python benchmarks/load_text.py REUTERS_FOLDER [--peer PYTHON] [--only transformer|spacy]

PYTHON is that of an environment with transformers and PyTorch, which Clew does not need. Without
it the transformer has no peer. Clew is timed from the command's start to its exit, into an empty
workspace whose server is running. A peer is timed from its first text to its last, with its model
loaded, on an even sample of the stories. The exit status is 1 if a target is missed.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from itertools import islice
from pathlib import Path

from convert_reuters import read_stories, write_stories
from loading import STORY_OPTIONS, Cost, empty_workspace, ingest, scratch

from clew.defaults import DEFAULT_MODEL
from clew.provision.models import ensure_model
from ingest.recognisers.catalogue import ENGLISH, FAST_ENGLISH

TRANSFORMER_TARGET, SPACY_TARGET = 7.0, 2.7
TRANSFORMER_STEP, SPACY_STEP = 20, 4  # A peer reads one story in so many.


def run_spacy(texts: list[str]) -> Cost:
    import spacy

    nlp = spacy.load(ensure_model(FAST_ENGLISH, print))
    wall, cpu = time.perf_counter(), time.process_time()
    for _ in nlp.pipe(texts):
        pass
    return Cost(time.perf_counter() - wall, time.process_time() - cpu)


def run_transformers(python: Path, texts: list[str]) -> Cost:
    command = [python, Path(__file__).with_name("peer_transformers.py"), ENGLISH]
    done = subprocess.run(command, input=json.dumps(texts), capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(f"The peer failed.\n{done.stderr}")
    wall_s, cpu_s, names = json.loads(done.stdout.splitlines()[-1])
    if not names:
        raise SystemExit("The peer found no names.")
    return Cost(wall_s, cpu_s)


def run_clew(stories: list[dict[str, str]], model: str) -> Cost:
    with scratch() as folder, empty_workspace() as store:
        write_stories(stories, path := folder / "reuters.jsonl")
        cost = ingest(store, path, [*STORY_OPTIONS, "--model", model], documents=len(stories))
        query = "MATCH (d:Document) RETURN d.read_by AS model, count(*) AS n ORDER BY n DESC"
        print("Read by", ", ".join(f"{r['model']} ({r['n']:,})" for r in store.read(query)))
        return cost


def rate(name: str, texts: list[str], cost: Cost) -> float:
    words = sum(len(text.split()) for text in texts)
    print(f"  {name:14}{words:9,} words{words / cost.wall_s:8,.0f} a second {cost.describe()}")
    return words / cost.wall_s


def meets(ratio: float, target: float) -> bool:
    print(f"  {ratio:.2f}x the peer's rate; the target is {target}x", flush=True)
    return ratio >= target


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("folder", type=Path)
    parser.add_argument("--stories", type=int, default=2_000)
    parser.add_argument("--peer", type=Path, metavar="PYTHON")
    parser.add_argument("--only", choices=["transformer", "spacy"])
    arguments = parser.parse_args()
    stories = list(islice(read_stories(arguments.folder), arguments.stories))
    texts = [story["text"] for story in stories]
    print(f"{len(stories):,} stories, {os.cpu_count()} cores, load {os.getloadavg()[0]:.1f}")

    met = []
    if arguments.only != "spacy":
        ensure_model(ENGLISH, print)
        own = rate("clew ingest", texts, run_clew(stories, DEFAULT_MODEL))
        if arguments.peer:
            sample = texts[::TRANSFORMER_STEP]
            peer = rate("transformers", sample, run_transformers(arguments.peer, sample))
            met.append(meets(own / peer, TRANSFORMER_TARGET))
    if arguments.only != "transformer":
        sample = texts[::SPACY_STEP]
        cost = run_spacy(sample)
        own = rate("clew ingest", texts, run_clew(stories, FAST_ENGLISH))
        met.append(meets(own / rate("nlp.pipe", sample, cost), SPACY_TARGET))
    return int(not all(met))


if __name__ == "__main__":
    sys.exit(main())
