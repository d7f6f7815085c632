"""A chain of models that makes a picture from data, and reads interactions back into it.

The models are listed from the data to the picture. An interaction enters at the picture's end
and goes back through their inverse steps until one settles it. The forward steps then run from
that model on, so whatever lies nearer the data is not computed again.
"""

from dataclasses import dataclass
from typing import Generic, Protocol, TypeVar

S = TypeVar("S")


@dataclass(frozen=True)
class Passed(Generic[S]):
    """The model before this one has to see `interaction`, which may be a translation."""

    state: S
    interaction: object


@dataclass(frozen=True)
class Settled(Generic[S]):
    """Nothing further back is needed: run forward, beginning with this model."""

    state: S


@dataclass(frozen=True)
class Finished(Generic[S]):
    """Nothing at all needs computing: `state` is the result."""

    state: S


Outcome = Passed[S] | Settled[S] | Finished[S]


class Model(Protocol[S]):
    """One stage. It keeps nothing between calls, and never changes a state in place."""

    def forward(self, state: S) -> S:
        """Compute this model's output from its parameters and the output of earlier models."""

    def inverse(self, state: S, interaction: object) -> Outcome[S]:
        """Learn from an interaction, or pass it on unchanged if it is meant for another model."""


class Pipeline(Generic[S]):
    """Models over one immutable state, listed from the data to the picture."""

    def __init__(self, *models: Model[S]) -> None:
        self.models = models

    def start(self, state: S) -> S:
        """Run every forward step."""
        return self._forward(state, 0)

    def step(self, state: S, interaction: object) -> S:
        """The state after an interaction. Raises `ValueError` if no model settles it."""
        message = interaction
        for place in reversed(range(len(self.models))):
            outcome = self.models[place].inverse(state, message)
            if isinstance(outcome, Finished):
                return outcome.state
            if isinstance(outcome, Settled):
                return self._forward(outcome.state, place)
            state, message = outcome.state, outcome.interaction
        raise ValueError(f"No model of this pipeline handles {type(message).__name__}.")

    def _forward(self, state: S, first: int) -> S:
        for model in self.models[first:]:
            state = model.forward(state)
        return state
