"""The dissertation's example analysis (section 7.2.2). `pytest -s` prints how long it takes."""

from clew.core.corpus import load_corpus
from clew.core.documents import highlight, open_document
from clew.features.forage.analysis.index import load_index
from clew.features.forage.analysis.replay import forage
from clew.features.forage.analysis.steps import InquiryStep
from clew.features.forage.view.quotes import quote_documents
from mining.forage.options import Options

WANTED = ("fbi11", "fbi15", "fbi19", "cia4")


def test_ramazi_leads_to_the_train_plot(workspace, store, shared):
    workspace.ingest(shared / "data/crescent/text", workers=1)
    corpus = load_corpus(store)
    index = load_index(corpus)
    id = {name: index.ids("documents", index.titled(name))[0] for name in WANTED}
    for ranker in ("learning", "centaurus"):
        options = Options(ranker=ranker)

        def shown(steps, options=options):
            state = forage(corpus, steps, options).state
            return [one for one in WANTED if index.place("documents", id[one]) in state.why]

        # The drag takes those of the plot that have come, against the least relevant document.
        papers = [InquiryStep.search("Ramazi"), InquiryStep.slide("documents", id["fbi15"], 1)]
        listed = index.ids("documents", forage(corpus, papers, options).state.documents.shown)
        moved = {id[name]: (0.9, 0.9) for name in shown(papers)}
        anchor = [one for one in listed if one not in moved][-1]
        papers += [InquiryStep.drag("documents", moved, [anchor]), InquiryStep.search("Goba")]
        assert not forage(corpus, papers, options).skipped
        replayed = [shown(papers[:count]) for count in range(1, 5)]
        assert replayed[-1] == list(WANTED)

        # An analyst who only marks each of the four as relevant when it comes, or asks for more.
        steps = papers[:1]
        while len(found := shown(steps)) < len(WANTED):
            marks = [InquiryStep.mark(id[name], True) for name in found]
            steps.append(next((mark for mark in marks if mark not in steps), InquiryStep.more()))
            assert len(steps) <= 8
        print(ranker, "the paper's steps:", replayed, "marks alone:", [one.kind for one in steps])

    # Many reports share a date, which is no reason to read one after another.
    marks = [InquiryStep.mark(one, True) for one in index.ids("documents", range(0, 41, 4))]
    state = forage(corpus, [InquiryStep.search("Ramazi"), *marks]).state
    shared = [term for why in state.why.values() if why.route != "words" for term in why.terms]
    assert shared and not {"Date", "Money"} & {
        *index.terms["type"].iloc[[*shared, *state.terms.shown]]
    }
    assert "april" not in index.names("terms", state.terms.shown)

    # The address that connects two reports comes long after the opening of the first.
    pair = [index.ids("documents", index.titled(name))[0] for name in ("fbi10", "fbi13")]
    *long, short = quote_documents(corpus, pair)
    assert "2462 Myrtle Ave" in "".join(text for one in long for text, _ in one["pieces"])
    assert short == {"document": pair[1], "start": 0, "end": 0}
    highlight(corpus, open_document(corpus, pair[0]), 0, 11)
    assert quote_documents(corpus, pair)[0] == {"document": pair[0], "start": 0, "end": 11}
