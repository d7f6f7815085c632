import pytest

from graph.model.errors import UnreadableError
from ingest.formats.html import html_to_text


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ("", ""),
        ("<p>A<b>nn</b>\n Lee &amp; Co<p>Bo<br>Chen", "Ann Lee & Co\n\nBo\nChen"),
        ("<table><tr><td>a<td>b<tr><td>c</table>", "a\tb\nc"),
        ("<table><tr><td><p>a</p><td><p>b</p><tr><td><p>c</p></table>", "a\tb\nc"),
        ("<style>p{}</style><script>if(1<2)x('</p>')</script><!-- no -->Ann", "Ann"),
        ("<pre>a\n  b</pre>", "a\n  b"),
        ("<html><body>a</body></html><p>b", "a\n\nb"),
        ("<font>" * 3000 + "deep", "deep"),
    ],
    ids=range(8),
)
def test_html_gives_the_text_that_it_shows(markup, text):
    assert html_to_text(markup) == text


@pytest.mark.parametrize("encoding", ["cp1251", "utf-8", "utf-16"])
def test_a_page_is_the_same_in_any_encoding_and_under_any_name(read, encoding):
    markup = (
        "<!DOCTYPE html><meta charset=windows-1251><title>Порт</title>"
        '<meta property="article:published_time" content="2020-05-03T10:00:00Z"><p>Иван уехал.'
    )
    [document] = read("page.pdf", markup.encode(encoding))
    assert (document.kind, document.title, document.text) == ("html", "Порт", "Иван уехал.")
    assert (document.date.iso, document.date_source) == ("2020-05-03", "metadata published")


def test_xml_gives_named_values_and_running_text(read):
    [document] = read(
        "export",
        '<?xml version="1.0"?><case id="7"><title>Lease</title><date>2020-05-03</date>'
        "<p>Ann <name>Lee</name> left.</p><note>&lt;p&gt;Bo &amp;amp; Co&lt;/p&gt;</note></case>",
    )
    assert document.text == (
        "id: 7\ntitle: Lease\ndate: 2020-05-03\n\nAnn Lee left.\n\nnote: Bo & Co"
    )
    assert (document.kind, document.title, document.date.iso) == ("xml", "Lease", "2020-05-03")


def test_broken_xml_loses_no_words(read, warnings):
    assert read("a.xml", "<a><b>Ann & Co</b><c>Bo</a>")[0].text.split() == ["Ann", "&", "Co", "Bo"]
    assert "not well-formed" in warnings[0]


def test_xml_opens_no_other_file(read, tmp_path):
    (tmp_path / "a.dtd").write_text('<!ENTITY eacute "hidden">')
    uri = (tmp_path / "a.dtd").as_uri()
    assert read("a.xml", f'<!DOCTYPE p SYSTEM "{uri}"><p>Ren&eacute;e</p>')[0].text == "Renée"
    with pytest.raises(UnreadableError, match="entities"):
        read("a.xml", f'<!DOCTYPE p [<!ENTITY x SYSTEM "{uri}">]><p>&x;</p>')


def test_deeply_nested_xml_is_read(read):
    assert read("a.xml", "<a>" * 1500 + "Ann" + "</a>" * 1500)[0].text == "Ann"


def test_a_web_page_tells_its_menus_headings_marks_and_notes(read):
    markup = (
        "<nav><a>Home</a></nav><h2>Costs</h2><p>Ann<sup><a>3</a></sup> came 4<sup>th</sup>.<br>"
        '<ol class="footnotes"><li>Her log.</ol>'
    )
    [document] = read("a.html", markup)
    assert document.text == "Home\n\nCosts\n\nAnn3 came 4th.\n\nHer log."
    told = [(zone.name, document.text[start:end]) for start, end, zone in document.zones]
    assert told == [("CONTENTS", "Home"), ("HEADING", "Costs"), ("MARK", "3"), ("NOTE", "Her log.")]
