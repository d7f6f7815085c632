"""Says, under a document in the reader, where it came from, and hands over the original."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path, PurePosixPath

import streamlit as st

from clew.jobs.originals import original
from clew.jobs.unpacking import is_locked_in, unpack
from clew.jobs.uploads import safe_name, shorten
from clew.ui.parsing import parse
from clew.ui.state import READING, Reading
from graph.model.documents import make_id
from graph.model.errors import UnreadableError
from graph.provenance import Holder, read_provenance
from graph.store import Store


def show_provenance(store: Store, document: str, *, parents: bool = True) -> None:
    found = read_provenance(store, document)
    with st.container(gap="xsmall"):
        lines = [_describe(store.folder, holder) for holder in found.holders]
        if rest := found.places - len(found.holders):
            lines.append(f"and {rest:,} more")
        st.text("\n".join(lines))
        for id, title in found.parents.items() if parents else ():
            with st.container(horizontal=True, vertical_alignment="center", wrap=False):
                st.text(f"Part of: {title}")
                if st.button("Read it", key=f"parent.{id}", type="tertiary"):
                    READING.write(Reading(id))
                    st.rerun()
        kept = [one for one in found.holders if original(store.folder, one.hash).is_file()]
        if kept:
            _offer(store.folder, min(kept, key=lambda holder: holder.member is not None))
        elif found.holders:
            st.caption("This case has no copy of the original. Load the file again to keep one.")


def _describe(folder: Path, holder: Holder) -> str:
    place = shorten(folder, holder.path) + (f" › {holder.member}" if holder.member else "")
    return f"From {holder.collection}: {place}" + (f", row {holder.row:,}" if holder.row else "")


def _offer(folder: Path, holder: Holder) -> None:
    """The bytes are read only when a button is clicked."""
    path, member = original(folder, holder.hash), holder.member
    if member is None:
        _download("Download the original", holder.path, holder.hash, path.read_bytes)
        return
    name = PurePosixPath(holder.path).name
    if _is_locked_in(path, name, member):
        st.caption("It is in a locked archive, whose password Clew does not keep.")
        _download("Download the file that holds it", name, holder.hash, path.read_bytes)
        return
    with st.container(horizontal=True, gap="xsmall"):
        _download(
            "Download the original",
            member,
            make_id(holder.hash, member),
            lambda: parse(unpack, path, name, member)[0],
        )
        _download("Download the file that holds it", name, holder.hash, path.read_bytes)


@lru_cache(maxsize=1_000)
def _is_locked_in(path: Path, name: str, member: str) -> bool:
    """Only a ZIP locks its members, and a mailbox takes long to look through, so few are asked."""
    with path.open("rb") as stream:
        if stream.read(2) != b"PK" and ".zip/" not in f"{name}/{member}".lower():
            return False
    try:
        return parse(is_locked_in, path, name, member)[0]
    except UnreadableError:
        return False


def _download(label: str, name: str, stamp: str, data: Callable[[], bytes]) -> None:
    st.download_button(
        label,
        data,
        safe_name(PurePosixPath(name).name),
        # Streamlit takes large files of one name, type and length for the same file.
        mime=f"application/octet-stream; version={stamp}",
        icon=":material/download:",
        on_click="ignore",
    )
