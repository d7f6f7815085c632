"""The commands that suggest and make corrections, and that list, undo and carry the decisions."""

from typing import Any

import click

from clew.cli import options
from clew.cli.output import Row, print_frame, say
from clew.workspace import Workspace


@options.command("clew suggestions --kind alias")
@click.option(
    "--kind",
    metavar="KIND",
    help="Only one of: alias, address, identifier, spelling, nickname, short, type, surname.",
)
@click.option("--name", metavar="TEXT", help="Only pairs with these words in their names.")
@click.option("--merge", metavar="sure|all", help="Merge the sure pairs, or all, as one step.")
@options.top_option
@options.scope_options
@options.output_options
def suggestions(form: str | None, **given: Any) -> None:
    """List pairs of entities that may be one, best first, each with its reason.

    Only --merge changes anything. A shared rare surname comes last, as a lead to a relative.

    Result: `[{left, right, reason, documents, kind, score, lead, sure, quote, left_id, right_id,
    page, sheet, row, place}]`.

    See docs/corrections.md#suggestions and docs/corrections.md#accepting-many.
    """
    table = Workspace(options.workspace_folder()).suggestions(**given)
    print_frame(table, form, readable=_readable_suggestion, empty="There is nothing to suggest.")


def _readable_suggestion(row: Row) -> Row:
    return {
        "left": row["left"],
        "right": row["right"],
        "kind": "lead" if row["lead"] else row["kind"] + ", sure" * row["sure"],
        "reason": row["reason"] + (f" Quoted: “{row['quote']}”" if row["quote"] else ""),
    }


def _readable(row: Row) -> Row:
    return {"id": row["id"], "made": row["made"], "by": row["author"], "decision": row["sentence"]}


@options.command('clew correct merge "Ann Lee" "A. Lee" --reason "Same passport"')
@click.argument("kind")
@click.argument("names", metavar="NAME...", nargs=-1, required=True)
@click.option("--name", metavar="TEXT", help="The new name, for rename, merge or split.")
@click.option("--type", metavar="TYPE", help="The type, for retype or add.")
@click.option("--spelling", multiple=True, metavar="TEXT", help="A spelling to split off.")
@click.option("--document", multiple=True, metavar="ID", help="A document to split off or assign.")
@click.option("--reason", metavar="TEXT", help="Why, for a merge.")
@options.output_options
def correct(kind: str, names: tuple[str, ...], form: str | None, **given: Any) -> None:
    """Correct who is who. It holds for later loads too, and can be undone.

    KIND is merge, different, split, assign, rename, retype, hide, confirm or add. A NAME is a name
    or alias, TYPE:NAME, or an id; for add, it is the words to mark. After a retype or a hide, a
    hint lists the like cases.

    Result: the new decisions, as for `decisions`.

    See docs/corrections.md#commands.
    """
    table = Workspace(options.workspace_folder()).correct(kind, *names, **given)
    hint = table.attrs.pop("notes")
    print_frame(table, form, readable=_readable, empty="Nothing needed changing.")
    for line in hint:
        say(line)


@options.command('clew alike --accept "Security Documents"')
@click.argument("decisions", metavar="[DECISION]...", nargs=-1)
@click.option("--accept", multiple=True, metavar="NAME|all", help="Correct these too, as one step.")
@options.output_options
def alike(decisions: tuple[str, ...], form: str | None, **given: Any) -> None:
    """List the names that may need the same retype or hide as one that you corrected.

    A DECISION is an id. Without one, it is your last retype or hide. Only --accept changes
    anything.

    Result: `[{id, name, type, new_type, reason, mentions, quote, document, page, sheet, row,
    place}]`. With no `new_type`, the name would be hidden.

    See docs/corrections.md#like-cases.
    """
    table = Workspace(options.workspace_folder()).alike(*decisions, **given)
    print_frame(table, form, readable=_readable_case, empty="There is no like case.")


def _readable_case(row: Row) -> Row:
    change = f"to {row['new_type']}" if row["new_type"] else "hide"
    return {"name": row["name"], "type": row["type"], "change": change} | {
        key: row[key] for key in ("reason", "quote")
    }


@options.command('clew undecided "Ann Lee"')
@click.argument("name", required=False)
@options.top_option
@options.scope_options
@options.output_options
def undecided(form: str | None, **given: Any) -> None:
    """List the documents that use a name without saying which of its bearers they mean.

    Settle one with `clew correct assign CANDIDATE --document ID`.

    Result: `[{id, name, candidates, candidate_ids, quote, document, page, sheet, row, place}]`.

    See docs/entities.md#namesakes.
    """
    table = Workspace(options.workspace_folder()).undecided(**given)
    print_frame(table, form, readable=_readable_choice, empty="No mention is undecided.")


def _readable_choice(row: Row) -> Row:
    return {
        "document": row["document"],
        "may be": "; ".join(row["candidates"]),
        "quote": row["quote"],
    }


@options.command("clew decisions --export decisions.json")
@click.option("--undo", multiple=True, metavar="ID", help="Withdraw this decision, or your `last`.")
@click.option("--export", metavar="FILE", help="Write the decisions to a file.")
@click.option("--import", "import_", metavar="FILE", help="Add the decisions in a file.")
@options.output_options
def decisions(form: str | None, **given: Any) -> None:
    """List the corrections in force, oldest first, or undo, export or import them.

    Result: `[{id, made, sentence, kind, names, others, name, type, documents, reason, author}]`.

    See docs/corrections.md#the-file-of-decisions.
    """
    table = Workspace(options.workspace_folder()).decisions(**given)
    if form or not any(given.values()):
        print_frame(table, form, readable=_readable, empty="No correction is in force.")
    else:
        for note in table.attrs["notes"]:
            say(note)


COMMANDS = (suggestions, correct, alike, undecided, decisions)
