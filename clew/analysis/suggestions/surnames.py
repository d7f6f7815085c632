"""People who share a rare surname, and so may be related."""

from collections.abc import Iterator
from itertools import combinations

from clew.analysis.suggestions.directory import Directory
from clew.analysis.suggestions.suggestion import Candidate
from clew.analysis.suggestions.vocabulary import Vocabulary, nicknames
from graph.model.types.folding import word_set
from graph.model.types.person import GENERATIONS, TITLES
from mining.spellings import group

_MAX_BEARERS = 4
# Rare in a small case, but not in the world.
_COMMON = word_set(
    """smith johnson williams brown jones miller davis wilson anderson taylor moore jackson martin
    thompson white harris clark clarke lewis robinson walker young allen king wright scott hill
    green adams nelson baker hall campbell mitchell carter roberts phillips evans turner parker
    edwards collins stewart morris murphy cook rogers morgan cooper peterson bailey reed kelly
    howard ward richardson watson brooks wood bennett gray hughes price sanders myers long ross
    foster powell jenkins perry russell sullivan bell coleman butler henderson barnes fisher davies
    garcia rodriguez martinez hernandez lopez gonzalez perez sanchez ramirez torres flores rivera
    gomez diaz cruz reyes morales ortiz fernandez silva santos oliveira pereira souza costa rossi
    russo muller mueller schmidt schneider fischer weber meyer wagner becker dubois bernard jansen
    hansen andersson nielsen nowak kowalski ivanov ivanova smirnov petrov wang zhang chen yang
    huang zhao zhou wong chan chang park choi nguyen tran sato suzuki takahashi tanaka watanabe
    singh kumar patel sharma shah gupta khan ahmed ahmad hassan hussein mohamed mohammed muhammad
    ibrahim abdullah yilmaz cohen levy"""
)


def shared_surnames(vocabulary: Vocabulary, directory: Directory) -> Iterator[Candidate]:
    bearers: dict[str, dict[int, str]] = {}
    for name in vocabulary.names:
        if name.type == "Person" and (row := directory.rows.get(name.spelling)) is not None:
            words = name.words[:-1] if name.words[-1] in GENERATIONS else name.words
            if len(words) > 1 and len(words[0]) > 1 and words[0] not in TITLES:
                bearers.setdefault(words[-1], {})[row] = words[0]
    for surname, people in bearers.items():
        if not 1 < len(people) <= _MAX_BEARERS or len(surname) < 4:
            continue
        if surname in _COMMON or surname in nicknames():
            continue
        families = group((given, row) for row, given in people.items())
        reason = (
            f"Only {len(families)} people here have the surname {surname.title()}. "
            "They may be related, but nothing proves it."
        )
        chosen = [max(rows, key=directory.counts.__getitem__) for rows in families.values()]
        for left, right in combinations(chosen, 2):
            yield Candidate(left, right, "surname", reason, 0.3 - 0.03 * len(families))
