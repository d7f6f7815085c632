"""Writes decisions as a JSON file that people can edit, and reads one back."""

import io
import json
import unicodedata
from collections.abc import Iterable
from typing import Any, get_args

from clew.analysis import corrections
from clew.analysis.corpus import load_corpus
from clew.analysis.redirects import locate
from graph.decisions.record import Decision, Kind, Use
from graph.model.errors import RefusedError
from graph.model.types import BUILT_IN
from graph.model.types.folding import fold
from graph.model.wording import some
from graph.packing import Spelling
from graph.store import Store

FORMAT, VERSION = "clew-decisions", 1
MAX_BYTES = 20 * 2**20

_TEXTS = ("kind", "name", "type", "reason", "author", "made", "id")
_LISTS = ("names", "others", "documents", "within")


def as_record(decision: Decision) -> dict[str, Any]:
    """A decision under the file's keys."""
    return {
        "kind": decision.kind,
        "names": [":".join(spelling) for spelling in decision.spellings],
        "others": [":".join(spelling) for spelling in decision.others],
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
    whole = {"format": FORMAT, "version": VERSION, "decisions": records}
    return f"{json.dumps(whole, ensure_ascii=False, indent=2)}\n".encode()


def decode(data: bytes) -> list[Decision]:
    whole = _parse(data)
    if not isinstance(whole, dict) or whole.get("format") != FORMAT:
        raise RefusedError(
            f'It is no file of decisions: it lacks "format": "{FORMAT}". '
            "`clew decisions --export FILE` writes one."
        )
    version = whole.get("version")
    if type(version) is int and version > VERSION:
        raise RefusedError(f"It has version {version}, from a newer Clew. Upgrade Clew to read it.")
    if isinstance(version, bool) or version not in (VERSION, str(VERSION)):
        raise RefusedError(f'It needs "version": {VERSION}.')
    if not isinstance(whole.get("decisions"), list):
        raise RefusedError('It needs a list under "decisions".')
    _check_keys(whole, ("format", "version", "decisions"), "It")
    decisions = [_read(one, f"Correction {n:,}") for n, one in enumerate(whole["decisions"], 1)]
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
        cause = str(error).removesuffix(" Nothing was imported.")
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
        return one.kind, spellings, one.name, one.type

    for number, one in enumerate(decisions, 1):
        if one.id in standing and gist(one) != gist(standing[one.id]):
            raise RefusedError(
                f"Correction {number:,} differs from the one in force with the id {one.id}. Undo "
                'that one first, or remove "id" and "made" to add this one after it.'
            )


def _parse(data: bytes) -> object:
    from ingest import decoding

    if len(data) > MAX_BYTES:
        raise RefusedError(f"It is over {MAX_BYTES // 2**20} MB. Divide its decisions among files.")
    if not data.strip():
        raise RefusedError("It is empty.")
    if not decoding.preview(data[:4096]):
        raise RefusedError("It is not text. Give a file that `clew decisions --export` wrote.")
    doubts: list[str] = []
    encoding = decoding.detect(io.BytesIO(data), warn=doubts.append)
    if doubts:  # a misread name would match nothing, and nobody would notice
        raise RefusedError("Its encoding is unclear. Save it as UTF-8.")
    text = data.decode(encoding, decoding.FALLBACK).lstrip("\ufeff").rstrip("\x1a\x00\r\n")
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


def _check_keys(record: dict[str, Any], known: tuple[str, ...], where: str) -> None:
    if unknown := [key for key in record if key not in known]:
        raise RefusedError(
            f'{where} has the unknown key "{unknown[0][:40]}". The keys are: {", ".join(known)}.'
        )


def _read(record: object, where: str) -> Decision:
    if not isinstance(record, dict):
        raise RefusedError(f'{where} must be an object with "kind" and "names".')
    _check_keys(record, (*_TEXTS, *_LISTS), where)
    texts = {key: _text(record.get(key), f'{where}: "{key}"') for key in _TEXTS}
    lists: dict[str, tuple[str, ...]] = {}
    for key in _LISTS:
        value = record.get(key)
        items = value if isinstance(value, list) else [] if value is None else [value]
        lists[key] = tuple(_text(item, f'{where}: each of "{key}"') for item in items)
    kind: Any = texts["kind"].lower()
    if kind not in get_args(Kind):
        raise RefusedError(f'{where} needs a "kind", one of: {", ".join(get_args(Kind))}.')
    return Decision(
        id=texts["id"],
        kind=kind,
        spellings=tuple(_spelling(one, where) for one in lists["names"]),
        others=tuple(_spelling(one, where) for one in lists["others"]),
        name=texts["name"] or None,
        type=_usual(texts["type"]) or None,
        documents=lists["documents"],
        within=lists["within"],
        reason=texts["reason"],
        author=texts["author"],
        made=texts["made"],
    )


def _text(value: object, what: str) -> str:
    if value is not None and not isinstance(value, str):
        raise RefusedError(f"{what} must be text in double quotes.")
    try:
        (value or "").encode()
    except UnicodeEncodeError as error:
        raise RefusedError(f"{what} holds half of a character. Type it again.") from error
    return (value or "").strip()


def _spelling(text: str, where: str) -> Spelling:
    type, _, name = (part.strip() for part in text.partition(":"))
    if not type or not name:
        raise RefusedError(f'{where}: write "{text[:80]}" as TYPE:NAME, such as "Person:Ann Lee".')
    return _usual(type), name


def _usual(type: str) -> str:
    """A built-in type as Clew writes it, so that "LOCATION" does not become a second one."""
    return next((one for one in BUILT_IN if fold(one) == fold(type)), type)
