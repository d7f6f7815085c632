"""Word lists written as running text."""


def word_set(text: str) -> frozenset[str]:
    """The words, which spaces part."""
    return frozenset(text.split())


def synonyms(text: str) -> dict[str, str]:
    """Each word of `a=b=c d=e` mapped to the first of its group."""
    groups = [group.split("=") for group in text.split()]
    return {word: group[0] for group in groups for word in group}
