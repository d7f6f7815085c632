"""`python -m clew.provision`: fetches now, in parallel, what would be fetched on first use."""

import argparse
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

from clew.defaults import DEFAULT_MODEL
from clew.provision.models import ensure_model
from clew.provision.neo4j import ensure_runtime
from clew.provision.tesseract import ensure_tesseract
from graph.model.errors import ClewError, RefusedError


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m clew.provision",
        description="Fetch Java, Neo4j and the language model, unless they are present.",
    )
    parser.add_argument("--model", default=DEFAULT_MODEL, help="default: %(default)s")
    parser.add_argument("--model-only", action="store_true", help="leave out Java and Neo4j")
    parser.add_argument("--tesseract", action="store_true", help="also fetch Tesseract")
    options = parser.parse_args(arguments)

    jobs: list[Callable[[], object]] = []
    if options.model != "none":
        jobs.append(lambda: ensure_model(options.model, _report))
    if not options.model_only:
        jobs.append(lambda: ensure_runtime(_report))
    if options.tesseract:
        jobs.append(lambda: ensure_tesseract(_report))

    status = 0
    pool = ThreadPoolExecutor()
    for future in [pool.submit(job) for job in jobs]:
        try:
            future.result()
        except ClewError as error:
            _report(f"Error: {error}")
            status = max(status, 2 if isinstance(error, RefusedError) else 3)
    return status


def _report(message: str) -> None:
    sys.stderr.write(message + "\n")  # one write, so that threads do not mix their lines


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        os._exit(130)  # a normal exit would wait for the downloads; the next run tidies up
