"""Which mentions count: those in the scope that are the author's own words, said once."""

import numpy as np
import pandas as pd

from clew.core.passage_filters import NO_KEYS, is_among
from clew.core.repeats import NO_REPEATS, Repeats, find_repeats
from clew.core.scope import Scope
from clew.core.signatures import signed_mentions
from graph.cache.snapshot import Snapshot
from graph.model.fingerprints import Kind
from graph.model.structure import COUNTED, Zone

_IS_COUNTED = np.array([zone in COUNTED for zone in Zone])


def counted_mentions(
    snapshot: Snapshot, scope: Scope, included: np.ndarray, left_out: np.ndarray = NO_KEYS
) -> pd.DataFrame:
    """The snapshot's own table, and no copy, if all of them count."""
    mentions = snapshot.mentions
    document = mentions["document"].to_numpy()
    kept = included[document]
    if len(left_out):  # a message's sender and recipients go with any of its passages
        outside = is_among(mentions["document"], mentions["passage"], left_out)
        kept &= ~outside | (mentions["zone"].to_numpy() == Zone.HEADER)
    if not scope.all_zones:
        inside, kept = kept, kept & _IS_COUNTED[mentions["zone"].to_numpy()]
        if len(snapshot.sentences):
            repeats = repeated_text(snapshot, scope, included, left_out)
            kept &= ~repeats.holds(document, mentions["start"].to_numpy())
            if len(signed := signed_mentions(snapshot, inside)):
                both = pd.concat([mentions[kept], signed])
                return both.sort_index(kind="stable", ignore_index=True)
    return mentions if kept.all() else mentions[kept].reset_index(drop=True)


def repeated_text(
    snapshot: Snapshot, scope: Scope, included: np.ndarray, left_out: np.ndarray = NO_KEYS
) -> Repeats:
    if scope.all_zones:
        return NO_REPEATS
    sentences = snapshot.sentences
    outside = is_among(sentences["document"], sentences["passage"], left_out)
    outside &= sentences["kind"].to_numpy() <= Kind.QUOTED
    kept = included[sentences["document"].to_numpy()] & ~outside
    return find_repeats(snapshot, sentences if kept.all() else sentences[kept])
