"""Writes decisions as a JSON file that people can edit, and reads one back."""

import json
import re
import unicodedata
from collections.abc import Iterable
from typing import Any

from clew.core import corrections
from clew.core.corpus import load_corpus
from clew.core.redirects import locate
from graph.db.store import Store
from graph.decisions.record import Decision, Use
from graph.decisions.validation import check_tie_kind
from graph.model import charsets
from graph.model.errors import RefusedError
from graph.model.notes import Note, Remedy
from graph.model.versions import check_format
from graph.model.wording import some

FORMAT, VERSION = "clew-decisions", 3
_SINCE = {"ties": 2, "place": 3}  # the version that brought each key
MAX_BYTES = 20 * 2**20


def as_record(decision: Decision) -> dict[str, Any]:
    """A decision under the file's keys."""
    return {
        "kind": decision.kind,
        "names": [":".join(spelling) for spelling in decision.spellings],
        "others": [":".join(spelling) for spelling in decision.others],
        "ties": list(decision.ties),
        "place": decision.place,
        "name": decision.name,
        "type": decision.type,
        "documents": list(decision.documents),
        "within": list(decision.within),
        "reason": decision.reason,
        "author": decision.author,
        "made": decision.made,
        "id": decision.id,
    }


def encode(decisions: Iterable[Decision]) -> bytes:
    records = [{key: value for key, value in as_record(one).items() if value} for one in decisions]
    # The lowest version that has all of its keys, so that an earlier Clew can read what it knows.
    version = max((_SINCE.get(key, 1) for one in records for key in one), default=1)
    whole = {"format": FORMAT, "version": version, "decisions": records}
    return f"{json.dumps(whole, ensure_ascii=False, indent=2)}\n".encode()


def decode(data: bytes) -> list[Decision]:
    from clew.features.identity.analysis.decision_schema import DecisionFile
    from graph.model.validation import validate

    whole = _parse(data)
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise RefusedError(
            Note(
                f'It is no file of decisions: it lacks "format": "{FORMAT}".', Remedy.DECISIONS_FILE
            )
        )
    if type(version := whole.get("version")) is int:
        check_format("It", version, VERSION)
    decisions = [one.build() for one in validate(DecisionFile, whole).decisions]
    first: dict[str, Decision] = {}
    for number, one in enumerate(decisions, 1):
        if one.id and first.setdefault(one.id, one) != one:
            raise RefusedError(
                f'Correction {number:,} has the id of an earlier one. Remove its "id".'
            )
    return decisions


def import_file(store: Store, data: bytes, file_name: str) -> str:
    """Add a file's decisions, all or none, and say what happened."""
    try:
        decisions = decode(data)
        with corrections.batch(store):
            before = {one.id: one for one in corrections.list_decisions(store)}
            _check_unedited(decisions, before)
            added = corrections.import_decisions(store, decisions)
            absent = _absent(store, {use for one in added for use in one.subjects})
    except RefusedError as error:
        cause = re.sub(r" Nothing was (imported|changed)\.$", "", str(error))
        raise RefusedError(f"{file_name}: {cause} Nothing was imported.") from error
    said = f"Decisions: {len(added):,} imported, {len(decisions) - len(added):,} already in force."
    # A hidden name is there only before the import, and an added one only after it.
    if names := sorted({":".join(use.spelling) for use in _absent(store, absent)}):
        said += f" Not in this case, so waiting for a later load: {some(names, 5)}."
    return said


def _absent(store: Store, uses: set[Use]) -> set[Use]:
    return uses - set(locate(load_corpus(store), list(uses))) if uses else uses


def _check_unedited(decisions: list[Decision], standing: dict[str, Decision]) -> None:
    """An edit under a known id would be passed over as already in force."""

    def gist(one: Decision) -> object:
        spellings = [(type, *name.split()) for type, name in (*one.spellings, *one.others)]
        ties = [check_tie_kind(kind) for kind in one.ties]
        return one.kind, spellings, one.name, one.type, ties, one.place

    for number, one in enumerate(decisions, 1):
        if one.id in standing and gist(one) != gist(standing[one.id]):
            raise RefusedError(
                f"Correction {number:,} differs from the one in force with the id {one.id}. Undo "
                'that one first, or remove "id" and "made" to add this one after it.'
            )


def _parse(data: bytes) -> object:
    if len(data) > MAX_BYTES:
        raise RefusedError(f"It is over {MAX_BYTES // 2**20} MB. Divide its decisions among files.")
    if not data.strip():
        raise RefusedError("It is empty.")
    text = charsets.decode_config(data).rstrip("\x1a\x00\r\n")
    try:
        return json.loads(unicodedata.normalize("NFC", text), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise RefusedError(
            f"It is not valid JSON at line {error.lineno:,}, column {error.colno:,} ({error.msg}). "
            "Correct that, or export it again."
        ) from error
    except (RecursionError, ValueError) as error:
        raise RefusedError("It is no file of decisions.") from error


def _without_repeats(pairs: list[tuple[str, object]]) -> dict[str, object]:
    found: dict[str, object] = {}
    for key, value in pairs:
        if key in found:
            raise RefusedError(f'It has the key "{key[:40]}" twice in one object. Remove one.')
        found[key] = value
    return found
