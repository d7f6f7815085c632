from clew.app.views.quotes import choose_subject
from clew.app.views.selection import Part, Pick, Selection

ANN, BOB = Pick.member("Person", "ann"), Pick.member("Person", "bob")
GROUP = Pick("g", (Part("Person", ("ann", "cy")), Part("Location", ("oslo", "rome"))))


def test_a_click_replaces_the_selection():
    assert Selection((ANN, BOB)).after_click(BOB) == Selection((BOB,))


def test_a_click_on_the_only_selected_mark_or_on_nothing_clears_it():
    assert Selection((ANN,)).after_click(ANN) == Selection()
    assert Selection((ANN, BOB)).after_click(None) == Selection()


def test_an_adding_click_toggles_one_mark():
    both = Selection((ANN,)).after_click(GROUP, add=True)
    assert both.members == ("ann", "cy", "oslo", "rome")
    assert both.after_click(ANN, add=True) == Selection((GROUP,))


def test_two_entities_are_quoted_where_they_meet():
    _, pick = choose_subject(Selection((ANN, BOB)), "sentence")
    assert (pick.parts, pick.window) == (ANN.parts + BOB.parts, "sentence")


def test_otherwise_the_latest_pick_is_quoted():
    assert choose_subject(Selection((ANN, GROUP)), "sentence")[1] == GROUP
    assert choose_subject(Selection(), "sentence") is None


def test_names_that_were_merged_are_selected_once():
    assert Selection((ANN, BOB)).following({"ann": "bob"}) == Selection((BOB,))
    (group,) = Selection((GROUP,)).following({"cy": "ann"}).picks
    assert (group.id, group.members) == ("g", ("ann", "oslo", "rome"))
