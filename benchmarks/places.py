"""Scores the choice of places on TR-News, beside the most populous town of each name.

    python -m benchmarks.places TR-News.xml.gz [--part tuning]

The even-numbered articles, counting from 0, were read while the rules were written. The others are
held out. A mention of a town is right if it is put within 161 km; one left off the map is not.
"""

import argparse
import gzip
from pathlib import Path

import numpy as np
import pandas as pd
from defusedxml import ElementTree

from benchmarks.loading import empty_workspace, scratch
from clew import Workspace
from clew.core.corpus import Corpus, load_corpus
from clew.core.places import find_places
from clew.core.places.gazetteer import distance_km, open_gazetteer
from graph.model.types.places import key

AT = ["latitude", "longitude"]
RIGHT_KM = 161


def read_part(path: Path, part: str) -> tuple[dict[str, str], pd.DataFrame]:
    """The articles' texts by their ids, and the towns that they name."""
    articles = list(ElementTree.fromstring(gzip.decompress(path.read_bytes())))
    articles = articles[part != "tuning" :: 2]
    towns = [
        (article.get("docid"), one.findtext("phrase"), int(one.findtext("start")), *point)
        for article in articles
        for one in article.find("toponyms")
        if one.findtext("gaztag/fclass") == "P"
        for point in [[float(one.findtext(f"gaztag/{name}")) for name in ("lat", "lon")]]
    ]
    texts = {article.get("docid"): article.findtext("text") for article in articles}
    return texts, pd.DataFrame(towns, columns=["title", "name", "start", *AT])


def by_population(towns: pd.DataFrame) -> np.ndarray:
    gazetteer, keys = open_gazetteer(), towns["name"].map(key)
    named = gazetteer.named(set(keys)).join(gazetteer.places, on="place")
    named = named[named["kind"] == "town"].sort_values("population", ascending=False)
    return named.drop_duplicates("key").set_index("key")[AT].reindex(keys).to_numpy()


def by_clew(corpus: Corpus, towns: pd.DataFrame) -> np.ndarray:
    """Where Clew most often puts each town's name in its article. Its model finds the names."""
    found = find_places(corpus)
    located = found.located.join(found.places[AT], on="place")
    located["title"] = corpus.documents["title"].to_numpy()[located["document"]]
    names = corpus.entities["name"].to_numpy()[located["entity"]]
    located["key"] = [key(name.partition(",")[0]) for name in names]
    usual = located.value_counts(["title", "key", *AT]).reset_index()
    usual = usual.drop_duplicates(["title", "key"])
    asked = towns[["title"]].assign(key=towns["name"].map(key))
    return asked.merge(usual, how="left")[AT].to_numpy()


def report(method: str, points: np.ndarray, towns: pd.DataFrame) -> None:
    is_right = distance_km(points, towns[AT].to_numpy()) <= RIGHT_KM
    is_off = np.isnan(points[:, 0])
    shares = (one.mean() for one in (is_right, ~is_right & ~is_off, is_off))
    print("{:<12} {:6.1%} right {:6.1%} wrong {:6.1%} off the map".format(method, *shares))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    parser.add_argument("--part", choices=["held-out", "tuning"], default="held-out")
    options = parser.parse_args()
    texts, towns = read_part(options.file, options.part)
    with empty_workspace() as store, scratch() as folder:
        table = pd.DataFrame({"title": texts.keys(), "text": texts.values()})
        table.to_json(folder / "articles.jsonl", orient="records", lines=True)
        Workspace(store.folder).ingest(folder / "articles.jsonl")
        print(f"{len(texts)} articles, {len(towns)} mentions of towns")
        report("Population", by_population(towns), towns)
        report("Clew", by_clew(load_corpus(store), towns), towns)


if __name__ == "__main__":
    main()
