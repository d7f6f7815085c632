"""A page's library of saved work, such as its maps: the form that saves, and the list."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Protocol

import streamlit as st

from clew.app.lines import Action, attempt, show_line, show_outcome
from clew.app.roles import editors_only, may_edit
from clew.app.undo import UndoStack, case_state
from clew.core.saved_work import SavedWork
from graph.db.store import Store
from graph.model.documents import make_id
from graph.model.errors import RefusedError
from graph.model.people import current_person
from graph.saved.library import MAX_NAME, Kind, Saved, name_key, read_authors
from graph.saved.sets import SCOPED, rename_in_scope


class Save(Protocol):
    """Saves what is on the page under `name`, and makes it the open one."""

    def __call__(self, name: str, *, replace: bool, was: str) -> None: ...


@dataclass(frozen=True)
class Library:
    kind: Kind
    verb: str = "Open"
    icon: str = "folder_open"

    def note_version(self, store: Store, name: str) -> Saved | None:
        """This tab has the version that is saved at present, and so may replace it."""
        found = self.kind.read(store, name)
        _versions(self.kind.label)[name_key(name)] = found.text if found else ""
        return found

    def seen_version(self, name: str) -> str:
        """Empty if it came from an address, as after a reload."""
        return _versions(self.kind.label).get(name_key(name), "")

    def attempt(self, work: Callable[[], str | None]) -> Callable[[], None]:
        """A callback whose outcome is shown above the list."""
        return attempt(self.kind.noun, work)

    def save_progress(
        self, store: Store, saved_work: SavedWork, opened: str, before: Sequence[object], save: Save
    ) -> str | None:
        """Save the page, which had the steps `before`, if it shows saved work. Returns what to
        tell the user."""
        if not opened or not may_edit():
            return None
        name, was = saved_work.place_for(store, opened, before)
        save(name, replace=was is not None, was=was or "")
        self.note_version(store, name)
        if was is None:
            return f"Saved as {name}, since {opened} is someone else's or has other steps."
        return None

    def show_form(
        self, store: Store, opened: str, save: Save, *, rename: Callable[[str], str] | None = None
    ) -> None:
        """`opened` names the saved one that is on the page, which alone may be replaced."""
        key = f"{self.kind.noun}.name"

        def submit(work: Callable[[str], str]) -> str:
            outcome = work(" ".join(st.session_state[key].split()))
            st.session_state[key] = ""
            return outcome

        def keep(typed: str) -> str:
            name = typed or opened
            own = name_key(name) == name_key(opened)
            if typed and not self.kind.read(store, name):
                own = False  # it was deleted, and typing its name asks for it anew
            save(name, replace=own, was=self.seen_version(name))
            self.note_version(store, name)
            return f"Saved as {name}."

        with st.form(f"{self.kind.noun}.save", border=False), st.container(gap="xsmall"):
            label = f"Name of this {self.kind.noun}"
            st.text_input(label, max_chars=MAX_NAME, placeholder=opened, key=key)
            with st.container(horizontal=True, gap="xsmall"):
                st.form_submit_button(
                    f"Save {self.kind.noun}",
                    on_click=self.attempt(partial(submit, keep)),
                    **editors_only(help="Under a new name, this saves a copy." if opened else None),
                )
                if rename:
                    st.form_submit_button(
                        "Rename",
                        on_click=self.attempt(partial(submit, rename)),
                        **editors_only(disabled=not opened),
                    )

    def show_list(
        self,
        store: Store,
        opened: str = "",
        *,
        open: Callable[[Saved], None],
        unsave: Callable[[str], None] | None = None,
        state: str = "open",
        first: tuple[str, str, Action] | None = None,
    ) -> None:
        """`unsave` gets the text of the open one when that is deleted, for it stays on the page.

        `first` is the key, text and action of a line above the saved ones.
        """
        noun = self.kind.noun
        deleted = UndoStack(f"deleted {noun}")

        def load(name: str) -> None:
            if not (found := self.note_version(store, name)):
                raise RefusedError(f'Someone has deleted or renamed "{name}".')
            open(found)

        def delete(name: str) -> None:
            if held := self.kind.delete(store, name):
                deleted.push(partial(self.kind.restore, store, held), f"Deleted: {name}")
                if unsave and name == opened:
                    unsave(held["text"])

        show_outcome(noun)
        authors = read_authors(store, self.kind.label)
        with st.container(gap="xsmall"):
            if first:
                show_line(*first)
            elif not authors:
                st.caption(f"No {noun} is saved in this case.")
            for name, (who, when) in authors.items():
                opening, deleting = (self.attempt(partial(do, name)) for do in (load, delete))
                byline = "" if who in ("", current_person().name) else f" · {who}, {when[:10]}"
                show_line(  # keyed by name, so that a late click cannot reach its neighbour
                    f"{noun}-{make_id(name)}",
                    name + f" ({state})" * (name == opened) + byline,
                    Action(f"{self.verb} this {noun}", self.icon, opening),
                    Action(f"Delete this {noun}", "delete", deleting, writes=True),
                )
            deleted.show_all()


def follow_set(old: str, new: str) -> None:
    """Renaming a set rewrites the work saved in its scope, but makes no new version of it."""
    for seen in map(_versions, SCOPED):
        seen.update({key: rename_in_scope(text, old, new) for key, text in seen.items()})


def _versions(label: str) -> dict[str, str]:
    """The texts that this tab has opened or saved, by their names' keys."""
    return case_state(f"versions.{label}", {})
