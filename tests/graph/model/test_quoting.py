import re

import pytest

from graph.model import quoting
from graph.model.structure import Stretch, Structure, Zone

ZONES = {"m": Zone.MARK, "n": Zone.NOTE, "r": Zone.RUNNING, "h": Zone.HEADING}
BROKEN = (
    "Cy left. |Ann{m:16} paid him,{m:17} and on\n|{m:16}{n:See Di.}\n|{r:Report 4}\n+Monday met Bo."
)


def parse(written):
    """`|` starts a sentence, `+` resumes the second one, and `{m:12}` is a zone."""
    text, sentences, zones, resumed = "", [], [], []
    for cut, zone, words, plain in re.findall(r"([|+])|{(\w):([^}]*)}|([^|+{]+)", written):
        sentences += [len(text)] * bool(cut)
        resumed += [(len(text), sentences[0])] if cut == "+" else []
        zones += [Stretch(len(text), len(text + words), ZONES[zone])] if zone else []
        text += words + plain
    return text, Structure(sentences=sentences, zones=zones, resumed=resumed)


def take(written, *names):
    text, structure = parse(written)
    focuses = [re.search(name, text).span() for name in names]
    words = quoting.take(text, structure, focuses)
    assert [words.text[slice(*words.quoted(*focus))] for focus in focuses] == list(names)
    assert quoting.find(text, structure, words.text, words.span) == words.span
    return words.text


@pytest.mark.parametrize(
    ("written", "expected"),
    [
        ("Ann came. |Bo left. |Cy slept.", "Ann came. Bo left."),
        ("Ann came. |One. |Two. |Bo left.", "Ann came. One. Two. Bo left."),
        ("Ann came. |One. |Two. |Three. |Bo left.", "Ann came. […] Bo left."),
        (f"Ann came. |{'Long ' * 110}. |Bo left.", "Ann came. […] Bo left."),
        ("Ann came.\n|{h:Later}\n|Bo left.", "Ann came. […] Bo left."),
        ("Ann came.{m:3}\n|{m:3}{n:A note.}\n|Bo left.", "Ann came. Bo left."),
        ("Ann came.{m:3}\n|{m:3}{n:Bo says so.}", "Ann came. […] Bo says so."),
        (BROKEN, "Ann paid him, and on Monday met Bo."),
    ],
)
def test_a_gap_is_quoted_or_marked(written, expected):
    assert take(written, "Ann", "Bo") == expected


def test_a_note_is_quoted_by_itself_and_named():
    assert take(BROKEN, "Di") == "See Di."
    text, structure = parse(BROKEN)
    words = quoting.take(text, structure, [re.search("Di", text).span()])
    assert quoting.name_zone(structure, words) == "note"


def test_a_stray_stop_does_not_end_a_quotation():
    written = "It rang. |It called a phone in Jersey. |listed in the name of Bo. |He sells rugs."
    whole = "It called a phone in Jersey. listed in the name of Bo."
    assert take(written, "Bo") == take(written, "Jersey") == whole


def test_a_long_sentence_is_cut_between_words_around_each_name():
    filler = "word " * 200
    quotation = take(f"{filler}Ann {filler}Bo {filler}end.", "Ann", "Bo")
    assert re.fullmatch(r"\[…] (word )+Ann (word )+\[…] (word )+Bo (word )+\[…]", quotation)
    assert len(quotation) < 900


def test_a_selection_marks_where_it_stops_short():
    text, structure = parse("Ann{m:2} paid Bo twice.")
    assert quoting.take_exactly(text, structure, (0, 12)).text == "Ann paid Bo"
    assert quoting.take_exactly(text, structure, (5, 12), (0, 19)).text == "[…] paid Bo […]"


def test_a_quotation_is_found_where_it_has_moved_and_only_whole():
    text, structure = parse("New. |Ann{m:7} came,\nlate. |One. |Bo left.")
    assert quoting.find(text, structure, "Ann came, late. […] Bo left.", (0, 9)) == (5, len(text))
    assert quoting.find(text, structure, "Ann came, late. […] Bo stayed.", (0, 9)) is None
    assert quoting.find(text, structure, "Bo left. […] Ann came", (0, 9)) is None
