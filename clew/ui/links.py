"""Keeps addresses short: long fields go into the case's graph, and a key stands in for them."""

import json
from urllib.parse import urlencode

import streamlit as st

from clew.cases import find_case
from clew.stores import choose_folder, open_store
from clew.views.codec import Fields
from graph.addresses import keep_address, read_address
from graph.model.errors import ClewError
from graph.store import Store

_LONGEST = 4_000  # characters; mail, chat and proxies cut longer links
_KEY = "more"
_CASE = "case.name"


def shorten(fields: Fields) -> Fields:
    sizes = {name: len(urlencode({name: texts}, doseq=True)) + 1 for name, texts in fields.items()}
    moved: Fields = {}
    while sum(sizes.values()) > _LONGEST:
        name = max(sizes, key=sizes.__getitem__)
        moved[name] = fields[name]
        del sizes[name]
    if not moved:
        return fields
    try:
        key = keep_address(_store(fields), json.dumps(moved))
    except ClewError:  # the page gives the cause, and a long address still works
        return fields
    return {**{name: fields[name] for name in sizes}, _KEY: [key]}


def expand(address: Fields) -> Fields:
    fields = {name: texts for name, texts in address.items() if name != _KEY}
    if not address.get(_KEY):
        return fields
    try:
        text = read_address(_store(fields), address[_KEY][-1])
    except ClewError:  # keep the key for a reload
        return address
    if text is None:
        st.toast("Part of this address is not known in this case. Showing the rest.")
    return json.loads(text or "{}") | fields


def _store(fields: Fields) -> Store:
    return open_store(find_case(choose_folder(None), fields.get(_CASE, [None])[-1]))
