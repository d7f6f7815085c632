"""The wait that the other browser tests rely on."""

import re

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ClientState_pb2 import ClientState
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from tests.support.browser import SETTLE, settle
from tests.support.cases import write_tagged


def test_the_script_has_streamlits_field_numbers():
    table = re.search(r"FIELD = \{(.*?)\}", SETTLE.read_text(), re.DOTALL)[1]
    ours = {(name, int(number)) for name, number in re.findall(r"(\w+): (\d+)", table)}
    kinds = (BackMsg, ClientState, ForwardMsg)
    assert ours <= {(one.name, one.number) for kind in kinds for one in kind.DESCRIPTOR.fields}
    assert ours


def test_the_page_shows_an_actions_result_as_soon_as_it_has_settled(case, page, tmp_path):
    texts = {"One": "Ann flew.", "Two": "Ann sailed.", "Three": "Bo sailed."}
    case.ingest(write_tagged(tmp_path / "a.jsonl", texts, Person=["Ann"]), model="none", workers=1)
    page.goto("/search")
    settle(page)
    assert page.locator(".result").count() == 3  # `count` does not wait
    for word, found in (("flew", 1), ("sailed", 2), ("swam", 0), ("Ann", 2)):
        page.get_by_placeholder("With these words").fill(word)
        page.keyboard.press("Enter")
        settle(page)
        assert page.locator(".result").count() == found
