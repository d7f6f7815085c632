"""Accuracy must not drop. The floors lie a little under what is measured, as CPUs round apart."""

import random
import re

import pytest

from benchmarks.entities_f1 import SETS, Sample, clew_names, f1, part_of

# Model-labelled: P is a person, O an organisation and L a place.
SAMPLE = """
[P Ingrid Halvorsen] left [O Nordvik Shipping AS] in March and moved to [L Lisbon].
The auditor, [P Tunde Afolabi], told the [O Serious Fraud Office] that the invoices were false.
[P Mei-Ling Zhou] and [P Rafael de la Cruz] flew from [L Singapore] to [L Panama City] on Monday.
A lawyer for [O Brightwater Capital LLC] said that [P Okonkwo] had never visited [L Cyprus].
[O Deutsche Bank] froze the account after [O Interpol] wrote to its branch in [L Frankfurt].
Dr. [P Samira al-Khatib] teaches at the [O University of Leeds] and advises [O Oxfam].
Police in [L Rotterdam] arrested [P Pieter van Dongen], who drove for [O Maas Logistics BV].
i saw [P kevin] in [L amsterdam] and he still owes me. ask him about it.
The script is written in Python and runs on Linux, so it needs no licence.
The Borrower shall deliver the Loan Documents to the Agent, and each Lender shall sign hereunder.
[P HELEN MARSH] MET [P VIKTOR ORLOV] IN [L GENEVA] AND PAID HIM IN CASH.
Senator [P Alan Whitcombe] asked the [O Department of Justice] why [O Halberd Inc.] won the bid.
The Russian and French delegates met at 9:OOAM to discuss the Geneva Convention.
[P Marta Kowalczyk]'s brother owns a warehouse near [L Gdansk] that [O Maersk] once leased.
According to [O Reuters], [P Chidi Eze] resigned from the [O Nigerian Ports Authority] in [L Lagos].
"""
LABEL = re.compile(r"\[([POL]) ([^\]]+)\]")
TYPES = {"P": "Person", "O": "Organization", "L": "Location"}
FLOORS = {"wikigold": 82, "re3d": 63.5, "contracts": 49, "wnut17": 57.5}
WORDS = 4_000  # from each set


def score(extractor, samples):
    return f1(samples, clew_names(extractor, [sample.text for sample in samples]), lenient=True)


@pytest.mark.parametrize(("model", "floor"), [("transformer", 90), ("spacy_model", 90)])
def test_a_sample_of_sentences(request, model, floor):
    samples = [
        Sample(LABEL.sub(r"\2", line), {(TYPES[type], name) for type, name in LABEL.findall(line)})
        for line in SAMPLE.strip().splitlines()
    ]
    assert score(request.getfixturevalue(model), samples) >= floor


@pytest.mark.parametrize("read", SETS)
def test_the_labelled_sets(transformer, shared, read):
    held_out = [sample for sample in read(shared / "data") if part_of(sample) == "held-out"]
    random.Random(0).shuffle(held_out)
    samples, words = [], 0
    while words < WORDS:
        samples.append(held_out.pop())
        words += len(samples[-1].text.split())
    assert score(transformer, samples) >= FLOORS[read.__name__]
