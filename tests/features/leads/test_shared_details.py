"""Whose a detail is, where the text has sentences and passages."""

from tests.support.cases import write_tagged

NAMES = {
    "Person": ["Ann Lee", "Bo Chan", "Cy Dunn"],
    "Phone": ["713-555-0101"],
    "Address": ["12 Elm Street"],
}


def shared(workspace, tmp_path, *texts):
    reports = {f"r{n}": text for n, text in enumerate(texts)}
    workspace.ingest(write_tagged(tmp_path / "a.jsonl", reports, **NAMES), model=None)
    return list(workspace.leads(kind="shared").sentence)


def test_a_name_that_goes_with_a_phone_does_not_take_the_callers_address(workspace, tmp_path):
    calls = (
        "Calls made from 12 Elm Street last spring all went to the phone 713-555-0101, which is "
        "listed to Ann Lee. The caller from 12 Elm Street spoke of a carpet."
    )
    homes = [f"{name} lives at 12 Elm Street." for name in ("Bo Chan", "Cy Dunn")]
    assert shared(workspace, tmp_path, calls, *homes) == [
        "Different documents connect Bo Chan and Cy Dunn to the address 12 Elm Street."
    ]


def test_passages_of_one_report_share_a_detail_and_the_lead_says_so(workspace, tmp_path):
    filler = "Nothing else happened. " * 70
    report = f"Ann Lee uses 713-555-0101. {filler}\n\nBo Chan uses 713-555-0101. {filler}"
    assert shared(workspace, tmp_path, report) == [
        "Different passages of one document connect Ann Lee and Bo Chan to the phone 713-555-0101."
    ]
