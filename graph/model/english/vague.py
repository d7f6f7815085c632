"""Words that are no stop words, and yet say nothing of what a text is about."""

from graph.model.english import grammar
from graph.model.english.calendar import CALENDAR, NUMBERS, ORDINALS
from graph.model.english.places import STREET_KINDS
from graph.model.english.words import FIELD_LABELS, REPORTING_WORDS
from graph.model.wordlists import word_set

_LIGHT_VERBS = grammar.REPORTING.union(
    grammar.PLAIN_VERBS,
    word_set(
        """appear ask begin bring come continue feel find follow get give go happen help keep know
        let like look mean need put see seem show start take tell try use want write"""
    ),
)
VAGUE = frozenset().union(
    (form for verb in _LIGHT_VERBS for form in (verb, f"{verb}s", f"{verb.removesuffix('e')}ing")),
    (form for form, verb in grammar.IRREGULAR_VERBS.items() if form != verb),
    (label.lower() for label in FIELD_LABELS),
    *(grammar.ADVERBS, grammar.PREPOSITIONS, grammar.TIMES, REPORTING_WORDS),
    *(CALENDAR, NUMBERS, ORDINALS),
    word_set(
        """able according bad better big bit case certain different end example fact far getting
        good great high kind large little long lot low new number old people point possible pretty
        real right similar small sort stuff sure thanks thing things time times way ways yes"""
    ),
    word_set("aren couldn didn doesn don hadn hasn haven isn shouldn wasn weren wouldn"),  # "n't"
    word_set("com csv docx htm html http https net org pdf txt www xlsx"),
    STREET_KINDS.values(),
    (name[:3] for name in CALENDAR),
)
NOUNS_IN_ED_OR_LY = grammar.NOT_ADVERBS | grammar.NOT_PARTICIPLES
