"""The order in which a pipeline runs its models, and the example in its manual."""

import re
from dataclasses import dataclass
from pathlib import Path

import pytest

from mining.pipeline import Finished, Passed, Pipeline, Settled


@dataclass
class Logging:
    """Writes its calls into the state, and settles the interaction that is its name."""

    name: str

    def forward(self, state):
        return f"{state} {self.name}>"

    def inverse(self, state, interaction):
        state = f"{state} <{self.name}"
        if interaction == f"stop {self.name}":
            return Finished(state)
        if interaction == self.name:
            return Settled(state)
        return Passed(state, "b" if interaction == "for b" else interaction)


PIPELINE = Pipeline(Logging("a"), Logging("b"), Logging("c"))


def test_a_start_runs_every_forward_step():
    assert PIPELINE.start("") == " a> b> c>"


@pytest.mark.parametrize(
    ("interaction", "calls"),
    [("a", "<c <b <a a> b> c>"), ("c", "<c c>"), ("for b", "<c <b b> c>"), ("stop b", "<c <b")],
)
def test_an_interaction_goes_back_only_as_far_as_it_must(interaction, calls):
    assert PIPELINE.step("", interaction).strip() == calls


def test_an_interaction_that_nobody_handles_is_refused():
    with pytest.raises(ValueError, match="handles int"):
        PIPELINE.step("", 7)


def test_the_manuals_example_does_what_it_says():
    manual = (Path(__file__).parents[3] / "docs/extending.md").read_text(encoding="utf-8")
    (code,) = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    names = {}
    exec(code, names)
    first, second = names["first"], names["second"]
    assert second.attributes.weights[1] == pytest.approx(0.6)
    for side in "items", "attributes":
        assert (second.layout(side).positions != first.layout(side).positions).any()
    assert names["third"] is second
