"""What a page has left behind in this tab, for its Undo."""

from dataclasses import dataclass
from typing import Generic, TypeVar

import streamlit as st

T = TypeVar("T")

_MOST_KEPT = 100


@dataclass(frozen=True)
class Trail(Generic[T]):
    """A stack in the session, which forgets its oldest entries."""

    key: str

    def __len__(self) -> int:
        return len(st.session_state.get(self.key, ()))

    @property
    def last(self) -> T:
        return st.session_state[self.key][-1]

    def push(self, entry: T) -> None:
        st.session_state[self.key] = [*st.session_state.get(self.key, ()), entry][-_MOST_KEPT:]

    def pop(self) -> T:
        return st.session_state[self.key].pop()
