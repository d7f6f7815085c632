"""The command that says what to read next."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import Row, print_frame
from clew.workspace import Workspace
from graph.model.wording import shorten


@options.command("clew forage Ramazi --relevant fbi15 --irrelevant cia11 --top 5")
@click.argument("query", required=False)
@click.option(
    "--from-query",
    metavar="CYPHER",
    help="Start from this query's rows, in its order, and go on to its near misses.",
)
@click.option("--near-misses", is_flag=True, help="List only the query's near misses.")
@click.option("--relevant", multiple=True, metavar="ID", help="A document that matters.")
@click.option("--irrelevant", multiple=True, metavar="ID", help="One that does not.")
@click.option("--top", type=click.IntRange(1), default=20, metavar="N", help="Default: 20.")
@click.option(
    "--ranker", metavar="NAME", help="learning (the default), centaurus, cosmos, rocchio or bm25."
)
@click.option(
    "--meaning/--no-meaning",
    default=None,
    help="Also rank by meaning, and wait for its index. Default: yes, or as in the saved inquiry.",
)
@click.option(
    "--inquiry",
    metavar="NAME",
    help="Go on from this saved inquiry, in its scope unless you give another.",
)
@click.option("--save", metavar="NAME", help="Save the inquiry, for the Forage page too.")
@click.option("--replace", is_flag=True, help="Let --save replace an inquiry of that name.")
@options.scope_options
@options.output_options
def forage(query: str | None, form: str | None, **given: Any) -> None:
    """List the unread documents to read next, best first, each with the terms that speak for it.

    A long document is listed, and can be marked, passage by passage.

    QUERY is words or names. Mark what you have read, by id or title, and Clew finds more of what
    matters, even documents that share no word with the query. With nothing else to start from,
    `--cypher` is taken for `--from-query`.

    Result: `[{id, title, score, because, like, copies, document, page, start, end, has, misses,
    part}]`, with terms in `because` and the number of near-copies. Where meaning counts more than
    terms, `like` has the query or the relevant document that is closest. For a short document, `id`
    is `document` and `page`, `start` and `end` are empty. `has` is what a Cypher query found there.
    A near miss says in `misses` what it lacks, and has that `part` of the query. What is marked is
    left out, and so are short documents read in the app.

    See docs/foraging.md.
    """
    print_frame(
        Workspace(options.workspace_folder()).forage(query, **given),
        form,
        readable=_readable,
        empty="Nothing unread speaks to this. Try another word or name, or mark a document.",
    )


def _readable(row: Row) -> Row:
    title = f"Page {row['page']:,} of {row['title']}" if row["page"] else row["title"]
    because = [f"in meaning like “{shorten(row['like'])}”"] if row["like"] else []
    because += row["because"]
    if row["has"] or row["misses"]:
        because = [". ".join(filter(None, [row["has"], row["misses"]])).replace(".. ", ". ")]
    return {"score": row["score"], "id": row["id"], "title": title, "because": because}


COMMANDS = (forage,)
