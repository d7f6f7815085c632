"""Turns a tab's fields into an address that is short and spells nothing, and back.

An address has `case`, a digest of the case's name, and `view`, the other fields encrypted. Fields
that are written out beside them are read too, and take precedence.
"""

import json

import streamlit as st

from clew.app.views.codec import Fields
from clew.storage.cases import find_case, list_cases
from clew.storage.stores import choose_folder, open_store
from graph.db.store import Store
from graph.model.documents import make_id
from graph.model.errors import ClewError
from graph.saved.urls import decrypt_address, encrypt_address, keep_address, read_address

_LONGEST = 4_000  # characters; mail, chat and proxies cut longer links
_CASE, _VIEW = "case", "view"
_MORE = "more"  # the id under which the graph keeps fields that are too long
_CASE_NAME = "case.name"


def to_address(fields: Fields) -> Fields:
    address = {_CASE: [_digest(fields[_CASE_NAME][-1])]} if fields.get(_CASE_NAME) else {}
    if not (rest := {name: texts for name, texts in fields.items() if name != _CASE_NAME}):
        return address
    try:
        store, text = _store(fields), json.dumps(rest, sort_keys=True, separators=(",", ":"))
        if len(view := encrypt_address(store, text)) > _LONGEST:
            view = encrypt_address(store, json.dumps({_MORE: [keep_address(store, text)]}))
    except ClewError:  # the page gives the cause, and the session still has the fields
        return address
    return address | {_VIEW: [view]}


def plain_fields(address: Fields) -> Fields:
    """What can be read without the case's database."""
    fields = {name: texts for name, texts in address.items() if name not in (_CASE, _VIEW, _MORE)}
    if digests := address.get(_CASE):
        names = {_digest(name): name for name in list_cases(choose_folder(None))}
        fields.setdefault(_CASE_NAME, [names.get(digests[-1], digests[-1])])
    return fields


def from_address(address: Fields) -> Fields:
    """Raises `ClewError` if the case cannot be opened."""
    plain = plain_fields(address)
    with st.spinner("Opening the case"):
        store, fields = _store(plain), dict(address)
    for name, read in ((_VIEW, decrypt_address), (_MORE, read_address)):
        if given := fields.pop(name, None):
            fields |= _parse(read(store, given[-1]))
    fields.pop(_CASE, None)
    return fields | plain


def _parse(text: str | None) -> Fields:
    if text is None or not text.startswith("{"):
        st.toast("Part of this address is not known in this case. Showing the rest.")
        return {}
    return json.loads(text)


def _digest(name: str) -> str:
    return make_id("case", name)[:12]


def _store(fields: Fields) -> Store:
    return open_store(find_case(choose_folder(None), fields.get(_CASE_NAME, [None])[-1]))
