"""Whom a sentence gives another name."""

import re

import pytest

from clew.core.suggestions.phrases import SEARCHES, find_cues
from clew.core.suggestions.statements import Named, Passage, read_inset, read_statement

TYPES = {
    **dict.fromkeys(("Ann Lee", "Eva Roth", "Ida Kern", "Tom Fry"), "Person"),
    **dict.fromkeys(("Acme", "Zenith", "Interpol"), "Organization"),
    **dict.fromkeys(("Leeds", "Malta"), "Location"),
}


def stated(text):
    """`|` stands where a sentence starts."""
    starts = [0, *(found.end() for found in re.finditer(r"\|", text))]
    text = text.replace("|", " ")
    names = [Named(*m.span(), m[0], TYPES[m[0]]) for m in re.finditer("|".join(TYPES), text)]
    pairs = []
    for cue in find_cues(text):
        passage = Passage(0, text, tuple(at for at in starts if at <= cue.start), cue)
        subject, others = read_statement(passage, names)
        pairs += [(subject.entity, other.entity) for other in others if subject]
    return pairs


@pytest.mark.parametrize(
    "text",
    [
        "Ann Lee, alias Eva Roth, left.",
        "Ann Lee [alias: Eva Roth] left.",
        "Ann Lee (a.k.a. Eva Roth) left.",
        "Ann Lee, also called Eva Roth, left.",
        "Ann Lee is also called Eva Roth by her friends.",
        "Ann Lee, née Eva Roth, left.",
        "Ann Lee of Leeds, also known\nas Eva Roth, left.",
        'Ann Lee, a nurse, is known to the police as "Eva Roth".',
        "Ann Lee, who works with Tom Fry, goes by Eva Roth.",
        "Tom Fry said that Ann Lee uses the name Eva Roth.",
        "Tom Fry met Ann Lee, who calls herself Eva Roth.",
        "Ann Lee holds a Malta passport in the name of Eva Roth.",
        "Ann Lee travelled under the assumed name of Eva Roth.",
        "Ann Lee, whose real name is Eva Roth, left.",
        "Ann Lee is an alias of Eva Roth.",
        "Ann Lee has changed her name to Eva Roth.",
        "Ann Lee met Tom Fry.|It rained.|She has been posing as Eva Roth.",
        "A woman gave the name Ann Lee.|Interpol identified her as Eva Roth.",
        "ANN: Ann Lee, ALSO KNOWN AS Eva Roth.",
    ],
)
def test_a_phrasing_gives_a_person_another_name(text):
    assert stated(text) == [("Ann Lee", "Eva Roth")]
    indexed = " ".join(re.findall(r"\w+", text.lower().replace("é", "e")))
    assert any(f" {search} " in f" {indexed} " for search in SEARCHES)


@pytest.mark.parametrize(
    "text",
    [
        "Acme, formerly Zenith, grew.",
        "Acme d/b/a Zenith grew.",
        "Acme said it will change its name to Zenith.",
        "Acme grew.|In May the company was renamed Zenith.",
    ],
)
def test_a_phrasing_gives_a_firm_another_name(text):
    assert stated(text) == [("Acme", "Zenith")]


def test_a_person_whom_the_model_took_for_a_firm_is_still_the_subject():
    assert stated("It was a Dane named Acme.|He uses the alias Tom Fry.") == [("Acme", "Tom Fry")]


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ("They met Ann [alias Eva] Lee, a nurse.", ["Ann Lee", "Eva Lee"]),
        ('Omar (a.k.a. "Sam") al Hadi left.', ["Omar al Hadi", "Sam al Hadi"]),
        ("Ann Lee [alias Eva Roth] left.", []),
    ],
)
def test_an_alias_inside_a_name_shares_its_surname(text, names):
    (cue,) = find_cues(text)
    assert [name for name, _, _ in read_inset(Passage(0, text, (0,), cue)) or ()] == names


@pytest.mark.parametrize(
    "text",
    [
        "Acme also called Tom Fry the next morning.",
        "Ann Lee, who also called Tom Fry, left.",
        "Ann Lee, a nurse, also called Tom Fry.",
        "Ann Lee had previously named Tom Fry.",
        "According to Ann Lee, it was rented by a man who gave the name Tom Fry.",
        "They spoke of towns, which Ann Lee identified as Leeds.",
        "It built a port in Malta known as Leeds.",
    ],
)
def test_a_phrase_about_someone_or_something_else_gives_no_alias(text):
    assert stated(text) == []


def test_each_alias_in_a_list_counts():
    text = "Ann Lee [aliases: Eva Roth, Ida Kern] met Tom Fry."
    assert stated(text) == [("Ann Lee", "Eva Roth"), ("Ann Lee", "Ida Kern")]


@pytest.mark.parametrize(
    "text",
    [
        "Ann Lee has never used the name Eva Roth.",
        "Ann Lee [no recorded aliases] met Eva Roth.",
        "Ann Lee, formerly of Acme, left.",
        "Ann Lee paid an account in the name of Eva Roth.",
        "Ann Lee left.|A man used a Malta passport in the name Tom Fry.",
        "Ann Lee saw a man using the name Tom Fry.",
        "Ann Lee found a body.|The victim was identified as Tom Fry.",
        "Ann Lee is known as Tom Fry's lawyer.",
        "Acme praised the treaty, known as Malta.",
        "Acme won approval.|It said the holding company, to be known as Zenith, will grow.",
        "After a suit by Acme in May, the company, formerly Zenith, closed.",
        "The Tom Fry stores will be renamed Ida Kern.",
    ],
)
def test_a_denial_or_a_stranger_gives_no_alias(text):
    assert stated(text) == []
