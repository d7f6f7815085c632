"""A text's language is named only where it is plain."""

import pytest

from ingest.recognisers.language import detect_language

ENGLISH = "The board decided that the payments to the supplier would not be made any more. "
GERMAN = (
    "Der Vorstand hat gestern beschlossen, dass die Zahlungen an den Lieferanten nicht mehr "
    "geleistet werden, weil die Rechnungen offenbar gefälscht waren. "
)


@pytest.mark.parametrize(
    ("text", "language"),
    [
        (ENGLISH, "en"),
        (GERMAN, "de"),
        (GERMAN.upper(), "de"),
        ("Le conseil a décidé hier que les paiements au fournisseur ne seraient plus faits.", "fr"),
        ("El consejo decidió ayer que los pagos al proveedor ya no se harían por ahora.", "es"),
        ("Совет вчера решил, что платежи поставщику больше не будут производиться им.", "ru"),
        (
            "董事会昨天决定不再向供应商付款，因为这些发票显然是伪造的，警方已经开始调查这家公司。",
            "zh",
        ),
        pytest.param(ENGLISH * 4 + GERMAN, "en", id="a quotation"),
        pytest.param(ENGLISH * 3 + GERMAN * 40 + ENGLISH * 3, "de", id="a cover"),
        ("Vielen Dank und bis bald", None),
        ("Jürgen Müller, Günther Schäfer, Jörg Köhler, Ursula von der Leyen, " * 9, None),
        ("MARIA DE LA CRUZ, JOSE DEL RIO Y SANTOS, JUAN PEREZ GARCIA, " * 9, None),
        ("Shr 34 cts vs 1.19 dlrs Net 807,000 vs 2,858,000 Revs 510 mln vs 479 mln " * 9, None),
        ("def parse(data): return json.loads(data) except ValueError: raise err var foo bar", None),
        ("", None),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_language_is_named_only_where_it_is_plain(text, language):
    assert detect_language(text) == language
