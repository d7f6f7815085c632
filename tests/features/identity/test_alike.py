"""After a retype or a hide, like cases are offered, and change only when they are accepted."""

import pytest

from clew import RefusedError
from clew.cli import main as cli
from clew.core.suggestions import telling_words
from clew.core.suggestions.telling_words import Lesson, Name
from tests.support.guesses import load_guesses

TYPES = {"P": "Person", "O": "Organization", "L": "Location", "V": "Vessel"}
ORDINARY = {"documents", "loan", "party", "secured", "dear", "page", "title", "tower", "bank"}


def name(text, row=-1):
    return Name.of(row, text[2:], TYPES[text[0]])


@pytest.mark.parametrize(
    ("corrected", "type", "offered", "others"),
    [
        (
            "O:Loan Documents",
            None,
            ["L:Loan Documents", "O:Loan Document", "O:Security Documents"],
            ["O:Documents Storage Inc", "O:Loan Star Bank"],
        ),
        ("O:Loan Party", None, ["O:Secured Party"], ["O:Republican Party"]),
        ("O:Acme Bank", None, [], ["O:Deutsche Bank", "O:Acme Bank Holdings", "O:Acme Ltd"]),
        ("P:John Smith", None, [], ["P:Ann Smith", "P:John Roth", "P:John Smiths"]),
        ("P:Jeff", None, ["O:Jeff"], ["P:Jeff Bone"]),
        ("O:Dear Manafort", None, ["O:Dear Sirs"], ["P:Paul Manafort", "O:Davis Manafort"]),
        ("O:Title Page", None, [], ["P:Carter Page"]),
        ("L:New York", None, [], ["L:New Jersey"]),
        ("P:260Caputo", None, ["O:31Gates"], ["O:3M", "P:Michael Caputo"]),
        ("O:Form 10", None, ["L:Form 8"], ["O:Studio 54"]),
        (
            "O:Manafort",
            "Person",
            ["L:Manafort", "O:Paul Manafort Jr.", "O:Manafort's"],
            ["O:Manafort Ltd", "O:Friends of Manafort"],
        ),
        ("P:Trump Tower", "Location", ["P:Sears Tower"], ["P:Donald Trump", "O:Ivory Tower"]),
        ("O:USS Cole", "Vessel", ["O:USS Liberty"], ["P:Nat Cole"]),
        ("O:Party", None, [], ["O:Secured Party", "O:Labour Party"]),
        ("L:Gold Tower", "Organization", [], ["L:Sears Tower"]),
        ("O:Yale University", "School", ["O:University of Cork"], ["O:Friends of the University"]),
        ("O:Acme Inc", "Vessel", [], ["O:Zephyr Inc"]),
    ],
)
def test_wording_offers_the_same_mistake_and_no_true_name(corrected, type, offered, others):
    texts, lesson = offered + others, Lesson(name(corrected), type)
    names = [name(text, row) for row, text in enumerate(texts)]
    found = [
        *telling_words.same_words(lesson, names),
        *telling_words.same_surname(lesson, names),
        *telling_words.same_form(lesson, names),
        *telling_words.same_word(lesson, names, ORDINARY.__contains__),
    ]
    assert {texts[row] for row, _ in found} == set(offered)


def offers(workspace, *ids):
    return dict(workspace.alike(*ids)[["name", "reason"]].to_numpy())


def test_like_cases_are_hinted_accepted_and_undone_in_one_step(workspace, store, capsys):
    load_guesses(
        store,
        "[Acme Bank|O] holds the [Loan Documents|O]. It signs the [Security Documents|O].",
        "The [Credit Documents|L] and the [Closing Documents|O] follow. [Fine Documents|O] prints.",
    )
    workspace.correct("confirm", "Fine Documents")
    assert cli.run(["-w", str(store.folder), "correct", "hide", "Loan Documents"]) == 0
    hint = capsys.readouterr().err
    assert "3 like cases may need the same:" in hint
    assert 'Credit Documents (Location). It ends in "Documents", as "Loan Documents" does.' in hint
    assert len(workspace.entities()) == 5
    assert workspace.alike()["quote"].iloc[-1] == "It signs the Security Documents."
    with pytest.raises(RefusedError, match="not among the like cases"):
        workspace.alike(accept=["Security Documents", "Acme Bank"])
    with pytest.raises(RefusedError, match="No retype or hide in force"):
        workspace.alike("0")

    workspace.alike(accept="security documents")
    assert cli.run(["-w", str(store.folder), *hint.split("To accept them: clew")[1].split()]) == 0
    assert set(workspace.entities()["name"]) == {"Acme Bank", "Fine Documents"}
    assert workspace.decisions()["reason"].iloc[-1].startswith('It ends in "Documents"')
    workspace.decisions(undo="last")
    assert set(offers(workspace)) == {"Closing Documents", "Credit Documents"}


def test_lists_and_fuller_names_show_the_same_mistake(workspace, store):
    load_guesses(
        store,
        "We write [Perl|O], [Ruby|L] and [Lisp|O] at [Acme|O]. [Perl|O], [Zephyr|O] says, is old.",
        "[Paul Manafort|P] met [Jared Kushner|P]. [Manafort|O] left. [Kushner|O] stayed.",
        "[Henry Ford|P] is dead.",
        "[Ford|O] makes cars.",
    )
    hidden = workspace.correct("hide", "Perl")["id"][0]
    workspace.correct("retype", "Organization:Manafort", type="Person")
    assert offers(workspace, hidden) == dict.fromkeys(
        ["Lisp", "Ruby"], 'It stands in a list with "Perl".'
    )
    assert offers(workspace) == {
        "Kushner": 'It is the surname of "Jared Kushner", and a document has both.'
    }
    workspace.alike(accept="all")
    assert "Kushner" not in set(workspace.entities(type="Organization")["name"])


def test_a_hidden_term_leads_to_the_other_terms_of_its_contract(workspace, store):
    load_guesses(
        store,
        '"[Lender|O]" means whoever lends. "[Lien|O]" means any charge. "[Gold Hill|L]" means '
        "[Zephyr Ltd|O]. Its collateral is the [Collateral|L] that [Acme|O] holds.",
        "The [Guardian|O] is no guardian of the [Press|O], nor of the press.",
    )
    assert set(offers(workspace, workspace.correct("hide", "Lender")["id"][0])) == {
        "Lien",
        "Collateral",
    }
    assert workspace.correct("hide", "Press").attrs["notes"] == []
