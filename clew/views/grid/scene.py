"""Builds the Grid's scene from a corpus and the settings."""

from clew.analysis.corpus import Corpus
from clew.analysis.substrates import file
from clew.analysis.substrates.propose import propose
from clew.analysis.substrates.substrate import Substrate
from clew.views.contract import Scene
from clew.views.grid.settings import GridSettings


def saved_text(corpus: Corpus) -> None:
    return None


def choose_substrate(corpus: Corpus, settings: GridSettings) -> Substrate:
    return file.parse(settings.substrate) if settings.substrate else propose(corpus)


def build(corpus: Corpus, settings: GridSettings) -> Scene:
    return Scene({}, empty="The picture is not drawn yet.")
