"""How alike two names are, and that the index finds those that are."""

from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from graph.model.types.folding import fold, words
from graph.model.types.legal_forms import split_form
from graph.names import CLOSE, MATCH, NameIndex, compare
from graph.names.words import sound

PEOPLE = [
    ("KILIMNIK, Konstantin Viktorovich", "Konstantin Kilimnik", "the patronymic Viktorovich"),
    ("ЗВЯГИНЦЕВ Аркадий Львович", "Arkadiy Zvyagintsev", "Cyrillic script"),
    ("Wei Zhang", "Zhang Wei", "another order"),
    ("Odile Marguerite Brasseur", "Odile Brasseur", "the middle name Marguerite"),
    ("K. Kilimnik", "Konstantin Kilimnik", "K. is the initial of Konstantin"),
    ("Bashar al-Assad", "Bashar Assad", "“al”"),
    ("Pieter van der Berg", "Pieter Vanderberg", "spacing"),
    ("Abd al-Rahman Khalifa", "Abdurrahman Khalifa", "the same"),
    ("Bill Massey", "William Massey", "Bill is a nickname for William"),
    ("Mohammed Hussein", "Muhammad Husayn", "sound alike"),
    ("Sergei Ivanov", "Sergej Iwanow", "two spellings"),
    ("Giorgos Papandreou", "Γιώργος Παπανδρέου", "Greek script"),
    ("Yusuf Mahmoud", "يوسف محمود", "Arabic script"),
    ("Benjamin Netanyahu", "Binyamin Netanyahu", "sound alike"),
    ("Xi Jinping", "习近平", "Chinese script"),
    ("Kim Jong-un", "김정은", "Hangul script"),
    ("Donald Trump", "دونالد ترامب", "Arabic script"),
    ("Angela Merkel", "アンゲラ・メルケル", "Katakana script"),
    ("Mykola Azarov", "Nikolai Azarov", "Mykola is a"),
    ("Pae Kwang Hun", "Bae Kwang Hun", "one letter"),
    ("Sergejs Lavrovs", "Sergey Lavrov", "one letter"),
    ("Shiela Watson", "Sheila Watson", "sound alike"),
    ("Oleg Deripaska", "Oleg Deripsaka", "one letter"),
    ("Ilya Uladzimiravich Korzun", "Ilya Vladimirovich Korzun", "sound alike"),
    ("Choi Myung Seok", "Choe Myong Sok", "sound alike"),
    ("Teo Hsiao Wen", "Teo Xiao Wen", "sound alike"),
    ("Nabil Zafir Dubaysi", "Nabil Zafir Dabisi", "differ in their vowels"),
    ("Arkady K0rzun", "Arkady Korzun", "alike to a scanner"),
    ("Arkady Kor\u0441hak", "Arkady Korchak", "the same"),
    ("JK Rowling", "J. K. Rowling", "spacing"),
    ("Korzun A. V.", "Arkady Viktorovich Korzun", "A. is the initial of Arkady"),
    ("Nabil Zafir Tawil", "Nabil Zafir Tawil Harbi Dosari", "the name Harbi"),
]
FIRMS = [
    ("Tessmark AG", "Tessmark Aktiengesellschaft", "the same"),
    ("OOO Volgatrans-Yug", 'Limited Liability Company "Volgatrans-Yug"', "one legal form"),
    ("ООО «Севмаркет»", "Sevmarket LLC", "Cyrillic script"),
    ("Gold Fields", "Goldfields plc", "spacing"),
    ("Harbour Fund II", "Harbour Fund 2", "the same"),
    ("U.S. Department of State", "United States State Department", "another order"),
    ("Tessmark Engg", "Tessmark Engineering", "stand for one word"),
    ("Banco Orlanta", "Bank Orlanta", "stand for one word"),
    ("Ar Rawda Welfare Trust", "Al Rawda Welfare Trust", "two spellings"),
    ("Nordvik Marine Works (NMW)", "Nordvik Marine Works", "“Nmw”"),
    ("Societe Orlanta", "Orlanta", "“Societe”"),
    ("Silver Feilds Mining", "Silverfields Mining", "spacing"),
    ("Nordvik Kembara Steel Works", "Nordvik Kembru Steel Works", "two letters"),
]


@pytest.mark.parametrize(
    ("type", "left", "right", "said"),
    [("Person", *row) for row in PEOPLE] + [("Organization", *row) for row in FIRMS],
)
def test_two_ways_to_write_a_name_match_and_the_reason_says_how(type, left, right, said):
    match = compare(left, right, type)
    assert match.score >= MATCH and said in match.reason
    assert compare(right, left, type).score == match.score
    for one, other in ((left, right), (right, left)):
        assert [row for _, row, _ in NameIndex([one], [type]).search([other], ["Party"])] == [0]


@pytest.mark.parametrize(
    ("type", "left", "right", "said"),
    [
        ("Person", "Donald Trump Jr.", "Donald Trump", "One is Jr., and the other is not."),
        ("Person", "John Smith Jr.", "John Smith Sr.", "One is Jr., and the other is Sr."),
        ("Person", "Igor Petrovich Sechin", "Igor Ivanovich Sechin", "“Ivanovich” differ"),
        ("Person", "Mario Lindqvist", "Maria Lindqvist", "“Mario” and “Maria” differ"),
        ("Person", "Sandy Harrison", "Randy Harrison", "“Sandy” and “Randy” differ"),
        ("Person", "Sergey Viktorovich", "Sergey Viktorovich Lavrov", "the name Lavrov"),
        ("Person", "George H. W. Bush", "George W. Bush", "the initial H"),
        ("Person", "Kilimnik", "Konstantin Kilimnik", "Only one has “Konstantin”"),
        ("Organization", "Acme Ltd", "Acme GmbH", "The legal forms differ, LTD and GMBH"),
        ("Organization", "Harbour Fund V L.P.", "Harbour Fund VI L.P.", "“5” and “6” differ"),
        ("Organization", "K-L-M Company", "P-Q-R Company", "no word in common"),
        ("Person", "Hassan Tawil", "Hussein Tawil", "“Hassan” and “Hussein” differ"),
        ("Person", "Jamal Tawil", "Kamel Tawil", "“Jamal” and “Kamel” differ"),
        ("Person", "Wang Yi", "Wang Lee", "“Yi” and “Lee” differ"),
        ("Organization", "Banco Nacional", "Banque Nationale", "stand for one word"),
        ("Organization", "Bank of Ireland", "Bank of Iceland", "“Ireland” and “Iceland” differ"),
        ("Organization", "Orlanta B52", "Orlanta B58", "“B52” and “B58” differ"),
        ("Location", "Ireland", "Iceland", "two countries"),
        ("Location", "Bolton", "Boston", "one letter"),
    ],
)
def test_two_names_do_not_match_and_the_reason_says_why(type, left, right, said):
    match = compare(left, right, type)
    assert match.score < MATCH and said in match.reason
    assert ".." not in match.reason


def test_one_word_finds_the_names_that_hold_it_however_it_is_spelt():
    index = NameIndex(["Ann Lee", "Yevgeny Prigozhin", "Prigozhin Catering"], ["Party"] * 3)
    assert {row for row, _ in index.holding("Пригожин", "Party")} == {1, 2}


def test_a_difference_counts_for_less_where_the_rest_is_rare():
    def score(others):
        names = ["Zoran Tarvit", *others]
        index = NameIndex(names, ["Person"] * len(names))
        return index.search(["Zoran Milos Tarvit"], ["Person"])[0][2].score

    crowd = [f"{word} {n}" for word in ("Zoran", "Tarvit") for n in range(300)]
    assert score([]) == 0.93 > score(crowd) == 0.9 > CLOSE


@pytest.mark.parametrize(
    ("name", "core", "form"),
    [
        ('Общество с ограниченной ответственностью "Севмаркет"', "севмаркет", "ooo"),
        ("Obshchestvo s ogranichennoy otvetstvennost'yu Sevmarket", "sevmarket", "ooo"),
        ("Orlanta Sp. z o.o.", "orlanta", "sp zoo"),
        ("Orlanta spółka z ograniczoną odpowiedzialnością", "orlanta", "sp zoo"),
        ("Kembara Sendirian Berhad", "kembara", "sdn bhd"),
        ("Nordvik Public Joint Stock Company", "nordvik", "pjsc"),
        ("Tessmark GmbH & Co. KG", "tessmark", "kg"),
        ("華為技術有限公司", "華為技術", "ltd"),
        ("Grand Spa", "grand spa", ""),
        ("A.O. Smith", "ao smith", ""),
        ("Limited", "limited", ""),
    ],
)
def test_a_legal_form_is_read_in_any_language_and_place(name, core, form):
    assert split_form(words(fold(name))) == (core.split(), form)


@pytest.mark.parametrize("names", [[], [""], ["?!", "—", "🙂"], ["a" * 5000, "x " * 500]])
def test_names_without_words_or_without_end_match_nothing(names):
    index = NameIndex(names, ["Party"] * len(names))
    assert index.pairs() == index.search(["Ann Lee", "يوسف"], ["Person"] * 2) == []


WORDS = st.text("bklt", min_size=5, max_size=6)


@given(st.lists(st.tuples(st.sampled_from(["zoran", "mirko"]), WORDS), unique=True, max_size=10))
def test_the_index_finds_the_slips_that_comparing_all_pairs_finds(parts):
    names = [" ".join(one) for one in parts]
    index = NameIndex(names, ["Person"] * len(names))
    close = {
        (left, right)
        for left, right in combinations(range(len(names)), 2)
        if compare(names[left], names[right], "Person").score >= CLOSE
    }
    assert close <= {(left, right) for left, right, _ in index.pairs()}


def test_many_words_at_once_sound_as_each_does_alone():
    many = ["mohammed", "schschukin", "1100", "smirnoff", "aaa", "a", "abdullah"] * 200
    assert sound("\n".join(many)).split("\n") == [sound(word) for word in many]
