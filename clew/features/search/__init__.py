"""Search: the documents that hold some words, or any of a list of names."""

from clew.features import Feature

FEATURE = Feature(
    title="Search",
    icon="search",
    menu="",
    position=2,
    after_load={"ClewList": "analysis.screening.review:announce_hits"},
)
