"""Do mass mail's pairs, time and memory grow with its recipients, or with their square?

    python -m benchmarks.mass_mail [--mails 10] [--recipients 285 2850] [--paragraphs 40]

Each size is a collection of one temporary workspace. Memory is the peak that the step allocates.
"""

import argparse
import random
import string
import tempfile
import time
import tracemalloc
from collections.abc import Callable
from contextlib import ExitStack
from pathlib import Path

from clew import Workspace


def write_mails(folder: Path, mails: int, recipients: int, paragraphs: int) -> None:
    chance = random.Random(recipients)

    def word() -> str:
        return "".join(chance.choices(string.ascii_lowercase, k=7))

    people = [(word(), word()) for _ in range(recipients)]
    to = ",\n ".join(f"{a.title()} {b.title()} <{a}.{b}@example.org>" for a, b in people)
    folder.mkdir()
    for n in range(mails):
        body = "\n\n".join(
            f"Call 202-555-01{chance.randrange(100):02} or write to {word()}@example.com about "
            f"{' '.join(word() for _ in range(60))}."
            for _ in range(paragraphs)
        )
        head = f"From: Ann Lee <ann@example.org>\nTo: {to}\nSubject: {word()}"
        (folder / f"{n}.eml").write_text(f"{head}\n\n{body}\n")


def measure(step: Callable[[], int]) -> str:
    tracemalloc.start()
    start, rows = time.process_time(), step()
    seconds, peak = time.process_time() - start, tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{rows:,} rows, {seconds:.1f} s, {peak / 2**20:,.0f} MB"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--mails", type=int, default=10)
    parser.add_argument("--recipients", type=int, nargs="+", default=[285, 2_850])
    parser.add_argument("--paragraphs", type=int, default=40)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as temporary, ExitStack() as stack:
        case = stack.enter_context(Workspace(Path(temporary) / "case"))
        stack.callback(case.stop)
        pairs = Path(temporary) / "pairs.csv"

        def export(name: str) -> int:
            case.export(pairs, table="connections", collection=name)
            return len(pairs.read_bytes().splitlines()) - 1

        print("| Recipients | Bundles of people and addresses | Leads | Exported pairs |")
        for size in options.recipients:
            folder, name = Path(temporary) / str(size), str(size)
            write_mails(folder, options.mails, size, options.paragraphs)
            case.ingest(folder, collection=name, model=None, workers=1)
            case.leads(collection=name, window="sentence")  # imports and compiles
            steps = (
                lambda name=name: len(case.biclusters("Person", "Email", collection=name)),
                lambda name=name: len(case.leads(collection=name)),
                lambda name=name: export(name),
            )
            print(f"| {size:,} | {' | '.join(map(measure, steps))} |", flush=True)


if __name__ == "__main__":
    main()
