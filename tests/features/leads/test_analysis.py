import pytest

from benchmarks.leads_planted import by_surprise, corpus_of, count_found, make_case
from clew import RefusedError
from clew.core import biclusters
from clew.core.corpus import load_corpus
from clew.core.domains import find_domain
from clew.core.main_relation import default_relation
from clew.features.leads.analysis import find_chains, find_leads
from clew.features.leads.view import as_bundles
from clew.features.query.analysis import find_examples
from tests.support.cases import write_tagged

TYPES = {"P": "Person", "O": "Organization", "L": "Location", "#": "Phone"}
TYPES |= {"C": "Customer", "D": "Device"}
FILLER = [f"P-{n} O-{n} L-{n}" for n in range(60)]


def corpus(*documents, filler=FILLER):
    """The first letter of each word gives its type."""
    lines = [*documents, *filler]
    return corpus_of([[(TYPES[word[0]], word) for word in line.split()] for line in lines])


def sentences(corpus, **options):
    return [lead.sentence for lead in find_leads(corpus, **options).items]


def test_planted_chains_are_found_among_long_documents_and_copies():
    case, planted = make_case(101, long=10, copies=5)
    leads, significant = by_surprise(case)
    assert (count_found(leads, planted), significant) == (5, 5)


def test_nothing_is_significant_in_noise():
    assert by_surprise(make_case(102, chains=0, long=10, copies=5)[0])[1] == 0


def test_a_list_and_its_copies_are_no_lead():
    roster = " ".join(f"P{n} O{n}" for n in range(10))
    apart = [f"{person} {firm}" for person in ("Pa", "Pb") for firm in ("Oa", "Ob")]
    case = corpus(roster, roster, f"{roster} Pz", *apart)
    assert sentences(case) == ["Pa and Pb each appear with Oa and Ob."]


def test_overlapping_leads_fold_into_their_chain():
    case = corpus(*["Pa Pb Oa Ob"] * 4, *["Pa Pb La Lb"] * 4)
    (lead,) = find_leads(case).items
    assert (lead.kind, lead.independent, lead.folded) == ("chain", 8, 2)
    assert "with Pa and Pb; those each also appear with" in lead.sentence


def test_one_meeting_of_three_kinds_of_names_is_one_lead():
    meetings = [f"Pa Pb Pc Oa Ob Oc La Lb Lc P-{n} O-{n + 9} L-{n + 20}" for n in range(5)]
    (lead,) = find_leads(corpus(*meetings), kind="group").items
    assert lead.folded


def test_people_alone_have_leads_which_open_in_bundles():
    ring = [f"{a} {b}" for a in ("Pa", "Pb") for b in ("Pc", "Pd")]
    case = corpus(*ring * 2, filler=[f"P-{n} P+{n}" for n in range(60)])
    (lead,) = find_leads(case).items
    sides = {tuple(side.names[rows]) for side, rows in lead.links[0].sides}
    assert sides == {("Pa", "Pb"), ("Pc", "Pd")}
    assert as_bundles(lead)[0] == ("Person", "Person")


def test_countries_and_urls_are_in_leads_only_when_asked_for():
    people = [("Person", "Ann"), ("Person", "Bob")]
    filler = [[("Person", f"P{n}"), ("Location", f"L{n}"), ("URL", f"u{n}.org")] for n in range(60)]
    for hubs in (
        [("Location", "Peru"), ("Location", "the U.S.")],
        [("URL", "a.org"), ("URL", "b.org")],
    ):
        case = corpus_of([people + hubs] * 4 + filler)
        assert sentences(case) == []
        assert len(sentences(case, hubs=True)) == 1


def test_names_that_are_all_over_one_article_are_no_lead_but_in_a_report_they_are():
    def leads(passages):
        case = corpus(*["Pa Pb Oa Ob"] * 5)
        mentions, documents = case.mentions, case.documents
        joined = mentions["document"] < passages
        for column in ("passage", "sentence"):
            mentions[column] = mentions["document"].where(joined, 0)
        mentions.loc[joined, "document"] = 0
        documents.loc[0, "passages"] = passages
        return find_leads(case, kind="group").items

    assert all(lead.surprise < 0.05 for lead in leads(5))
    (lead,) = leads(65)
    assert lead.sentence == "Pa and Pb each appear with Oa and Ob, in 5 passages of one document."
    assert lead.surprise > 0.5


@pytest.mark.parametrize(("crowd", "last"), [("abcd", "Pc and Pd"), ("abcdefg", "Pe and 2 others")])
def test_a_crowd_at_one_phone_leads_where_pairs_are_commonplace(crowd, last):
    table = [f"P-{n} #{n % 400}" for n in (*range(500), 800, 801, 802)]
    leads = find_leads(corpus(*[f"P{letter} #x" for letter in crowd], filler=table))
    assert "the phone #x in a sentence with Pa, Pb" in leads.items[0].sentence
    assert leads.items[0].sentence.endswith(f"{last}.")
    assert leads.notes == (
        "101 of the 401 in Phone are shared within Person, so one alone says little.",
    )


def test_a_users_own_types_hold_details_and_are_details_if_seldom_shared():
    table = [f"C-{n} D-{n} #{n}" for n in range(60)]
    assert sentences(corpus("Ca Dx", "Cb Dx", "Cc #x", "Cd #x", filler=table)) == [
        "Different documents name the phone #x in a sentence with Cc and Cd.",
        "Different documents name the device Dx in a sentence with Ca and Cb.",
    ]
    assert sentences(corpus(filler=[f"P-{n} D-{n // 2}" for n in range(60)])) == []


def test_two_people_with_one_phone_in_different_documents_are_a_lead():
    crowd = [f"Pc{n} #switchboard" for n in range(9)]
    case = corpus("Pa #1", "Pb #1", "Pd Pe #2", "Pf #3", "Pf #3", *crowd)
    assert sentences(case) == [
        "Different documents name the phone #1 in a sentence with Pa and Pb."
    ]
    assert not find_leads(case).items[0].significant


@pytest.mark.parametrize("line", ["Pa #1 Pb #2", "#1 Pa #2 Pb"])
def test_a_list_of_names_and_numbers_is_read_in_pairs(line):
    assert sentences(corpus(line, "Pb #2", "Pa #1"), kind="shared") == []


def test_chains_follow_the_domains_given_and_the_overlap():
    case = corpus(*["Oa Ob Pa Pb"] * 3, *["Pb Pc La Lb"] * 3)
    domains = [find_domain(case, name) for name in ("Organization", "Person", "Location")]
    assert [lead.sentence for lead in find_chains(case, domains).items] == [
        "Oa and Ob each appear with Pb and Pa; Pb and Pc each appear with La and Lb."
    ]
    assert find_chains(case, domains, overlap=0.5).items == []
    with pytest.raises(RefusedError, match="three domains"):
        find_chains(case, domains[:2])


def test_a_small_surprising_group_survives_a_cut(monkeypatch):
    dense = [f"Pd{n} " + " ".join(f"Od{m}" for m in range(9) if m != n) for n in range(9)]
    case = corpus(*dense, *["Pa Pb Oa Ob"] * 4)
    domains = [find_domain(case, name) for name in ("Person", "Organization")]
    monkeypatch.setattr(biclusters, "BUDGET", 20)
    found = biclusters.find_bundles(case, *domains)
    assert found.truncated
    assert "too many groups" in found.notes[0]
    assert list(found.relation.left.names[found.items[0].left]) == ["Pa", "Pb"]


def test_past_the_budget_the_largest_groups_give_way_and_a_note_says_so(monkeypatch):
    def sizes(most):
        dense = [f"Pd{n} " + " ".join(f"Od{m}" for m in range(9) if m != n) for n in range(9)]
        case = corpus(*dense, *["Pa Pb Oa Ob"] * 4)
        monkeypatch.setattr(biclusters, "_MOST_CELLS", most)
        found = biclusters.find_bundles(case, *(find_domain(case, TYPES[key]) for key in "PO"))
        assert list(found.relation.left.names[found.items[0].left]) == ["Pa", "Pb"]
        return len(found.items), found.notes[1:]

    monkeypatch.setattr(biclusters, "BUDGET", 40)
    (whole, unsaid), (cut, notes) = sizes(10_000), sizes(28)  # 36 groups of 7 by 2
    assert cut < whole and not unsaid
    assert notes == ("The largest 34 are left out, as too slow to rank.",)


def test_a_group_within_one_domain_is_listed_once():
    case = corpus("Pa Pc", "Pa Pd", "Pb Pc", "Pb Pd")
    people = find_domain(case, "Person")
    assert biclusters.find_bundles(case, people, people).total == 1
    assert biclusters.find_bundles(case, people, people, min_left=1).total == 1


def test_a_chain_through_one_domain_twice_neither_doubles_back_nor_is_listed_backwards():
    case = corpus(*["Pa Pb La Lb"] * 2, *["Pc Pd Lb Lc"] * 2)
    domains = [find_domain(case, name) for name in ("Person", "Location", "Person")]
    assert len(find_chains(case, domains).items) == 1


def test_a_chain_within_one_domain_takes_its_groups_either_way_round():
    ends = ("Pa Pc", "Pa Pd", "Pb Pc", "Pb Pd")
    case = corpus(*ends, "Pc Pd La Lb", "Pc Pd La Lb", "Pa Pb Lc Ld", "Pa Pb Lc Ld")
    domains = [find_domain(case, name) for name in ("Person", "Person", "Location")]
    found = {lead.sentence[-10:] for lead in find_chains(case, domains, overlap=1).items}
    assert found == {"La and Lb.", "Lc and Ld."}


def test_the_commands_give_leads_and_chains_as_biclusters(workspace, tmp_path):
    assert workspace.leads().empty
    reports = {f"r{n}": f"Report {n}: Ann and Bob met Acme and Brio." for n in range(3)}
    reports |= {f"s{n}": f"Note {n}: Ann and Bob left Oslo for Rome." for n in range(3)}
    names = {
        "Person": ["Ann", "Bob"],
        "Organization": ["Acme", "Brio"],
        "Location": ["Oslo", "Rome"],
    }
    workspace.ingest(write_tagged(tmp_path / "a.jsonl", reports, **names), model=None)
    (chain,) = workspace.chains("organization", "person", "location").itertuples()
    assert [(link["left"], link["right"]) for link in chain.biclusters] == [
        (["Acme", "Brio"], ["Ann", "Bob"]),
        (["Ann", "Bob"], ["Oslo", "Rome"]),
    ]
    assert len(chain.documents) == 6
    assert "Ann and Bob" in workspace.leads().sentence[0]


def test_mail_gives_who_writes_to_whom_once_and_not_whose_address_is_whose(
    workspace, store, tmp_path
):
    def mailbox(name):
        return f"{name} <{name.replace(' ', '.')}@example.com>"

    (folder := tmp_path / "mail").mkdir()
    for n, sender in enumerate(["Ann Lee", "Bob Fox"] * 3):
        to = f"{mailbox('Cyd Ash')}, {mailbox('Dee Kim')}"
        text = f"From: {mailbox(sender)}\nTo: {to}\nSubject: {n}\n\nitem {n}"
        (folder / f"{n}.eml").write_text(text)
    # A recipient with no address is a person, as the names beside addresses are.
    (folder / "6.eml").write_text(f"From: {mailbox('Eve Ray')}\nTo: Fay Orr\nSubject: 6\n\nitem 6")
    workspace.ingest(folder, model=None)
    (sentence,) = workspace.leads().sentence
    assert sentence.startswith("Ann Lee and Bob Fox each write to Cyd Ash and Dee Kim, in 6 mails")
    assert "Totals from sender to recipient" in find_examples(load_corpus(store))
    assert default_relation(load_corpus(store)) == ("role:sender", "role:recipient")


def test_most_of_crescents_best_leads_connect_plotters(workspace, shared):
    plotters = "Ramazi Ramzi Harazi Galab Mosed Goba Shibh Webster Dhaliwal Albakri Davis Alwan "
    plotters += "Hallak Pakes Masri Adel Khallad Ahdal Attash"
    workspace.ingest(shared / "data" / "crescent" / "text")
    named = [sum(name in lead for name in plotters.split()) for lead in workspace.leads().sentence]
    assert len(named) == 10
    assert sum(count >= 2 for count in named) >= 5
