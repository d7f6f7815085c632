"""`python -m clew.provision`: fetches now, in parallel, what would be fetched on first use."""

import argparse
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from clew.defaults import DEFAULT_MODEL, chosen_model
from clew.provision.encoders import fetch_encoder, needed_encoders
from clew.provision.gazetteer import ensure_gazetteer
from clew.provision.models import ensure_model
from clew.provision.neo4j import ensure_runtime
from clew.provision.tesseract import ensure_tesseract
from graph.model.errors import ClewError, RefusedError
from ingest.recognisers.catalogue import models_for


def main(arguments: list[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m clew.provision",
        description="Fetch Java, Neo4j and the language model, unless they are present.",
    )
    parser.add_argument(
        "--model", action="append", help='may be repeated; default: "auto", the one for English'
    )
    parser.add_argument(
        "--language",
        action="append",
        default=[],
        metavar="CODE",
        help="also fetch the model for a language, such as de; may be repeated",
    )
    parser.add_argument(
        "--asking",
        action="store_true",
        help="also fetch the models that answer questions; with --language, the multilingual too",
    )
    parser.add_argument("--model-only", action="store_true", help="leave out Java and Neo4j")
    parser.add_argument("--tesseract", action="store_true", help="also fetch Tesseract")
    options = parser.parse_args(arguments)

    named = filter(None, map(chosen_model, options.model or [DEFAULT_MODEL]))
    models = {models_for("en")[0] if name == DEFAULT_MODEL else name for name in named}
    models |= {models_for(code.lower())[0] for code in options.language}
    jobs: list[Callable[[], object]] = [partial(ensure_model, name, _report) for name in models]
    if options.asking:
        foreign = {code.lower() for code in options.language} - {"en"}
        english, own = (needed_encoders(one, answering=True) for one in (False, bool(foreign)))
        jobs += [partial(fetch_encoder, name, _report) for name in {*english, *own}]
    if not options.model_only:
        jobs += [lambda: ensure_runtime(_report), lambda: ensure_gazetteer(_report)]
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
