from graph.model.structure import Place, Stretch, Structure, Zone

TEXT = "Ann left.1 She met\n\n1 See Bo.\n\nCy in Rome. Then she flew."
MARK, NOTE = Stretch(9, 10, Zone.MARK), Stretch(20, 29, Zone.NOTE)
STRUCTURE = Structure(
    pages=[31],
    passages=[43],
    paragraphs=[20, 31],
    sentences=[11, 20, 31, 43],
    zones=[MARK, NOTE],
    resumed=[(31, 11)],
)


def test_a_sentence_that_a_note_interrupts_is_one_sentence():
    met, cy = TEXT.index("met"), TEXT.index("Cy")
    assert STRUCTURE.place_at(met) == STRUCTURE.place_at(cy) == Place(0, 0, 1)
    for offset in (met, cy):
        pieces = STRUCTURE.sentence_pieces(offset, len(TEXT))
        assert [TEXT[start:end].strip() for start, end in pieces] == ["She met", "Cy in Rome."]
    assert STRUCTURE.sentence_pieces(TEXT.index("Bo"), len(TEXT)) == [(20, 31)]


def test_what_no_zone_covers_is_body():
    zones = [STRUCTURE.zone_at(at) for at in (8, 9, 10, 20, 29)]
    assert zones == [Zone.BODY, Zone.MARK, Zone.BODY, Zone.NOTE, Zone.BODY]
    assert list(STRUCTURE.spans_in({Zone.BODY}, 0, 35)) == [(0, 9), (10, 20), (29, 35)]
    assert list(STRUCTURE.spans_in({Zone.NOTE}, 22, 25)) == [(22, 25)]


def test_it_comes_back_from_a_node_as_it_was():
    assert Structure.from_properties(STRUCTURE.to_properties()) == STRUCTURE
