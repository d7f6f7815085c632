"""Tells from a model's word vectors what kind of word something is, whatever its case."""

from functools import lru_cache
from typing import TYPE_CHECKING, Literal

if TYPE_CHECKING:
    from spacy.language import Language

Kind = Literal["common", "male", "female", "surname", "place", "acronym", "people", "unknown"]

# Examples from which a linear classifier learns each kind when the model is loaded.
_EXAMPLES: dict[Kind, str] = {
    "common": """said met paid flew told sold bought went took gave found asked called wrote killed
    arrested reported signed visited received agreed expects announced believe send please thanks
    regards hello attached meeting shipment payment money price market shares profit loss oil gas
    power energy water food wheat coffee steel gold cargo weapons police army government minister
    president officer director manager chairman secretary king bishop doctor lawyer driver farmer
    woman man child family friend wife father company bank group office department committee court
    school university church hospital hotel airport station city town village country state region
    river island mountain street road north south east western central national international
    foreign local public new old big small high good early late next last former major general
    senior red green black white day week year morning today yesterday summer time report letter
    document contract plan project issue question answer problem idea law policy war peace attack
    election protest health music album band film book game team season car truck ship train plane
    house door table phone computer software data system service business trade tax debt loan
    quickly however very really also dog horse bird fish tree flower rain fire blood hand head
    love death life story news press update draft final total net rose fell rises cuts talks sees
    kidnapping explosives suspect detainee security military political financial legal technical
    trading holdings limited two three hundred million first second yes okay sorry dear species
    protein equation guitar football rifle engine festival castle poet novel tribe hostage""",
    "male": """john james robert michael david richard joseph thomas charles daniel paul steven
    kevin brian george jeff steve mike dave tom jim joe greg rick ken peter andrew eric carlos juan
    pedro ahmed mohammed ali omar hassan abdul ivan sergei hans pierre marco henk lars raj edward""",
    "female": """mary patricia linda barbara elizabeth jennifer maria susan margaret lisa nancy karen
    helen sandra donna carol sarah laura anna emma julia kate sue jane alice olga fatima aisha
    sophie claire elena ingrid priya rachel amy michelle christine janet""",
    "surname": """smith johnson williams jones miller davis wilson anderson taylor moore jackson
    thompson harris robinson clark lewis walker campbell murphy kennedy reagan clinton obama putin
    garcia rodriguez martinez sanchez schmidt mueller schneider rossi dubois petrov ivanov cohen
    patel singh khan chen wang nguyen tanaka suzuki hussein mcdonald o'brien jansen kowalski
    fletcher hughes bennett shapiro""",
    "place": """london paris berlin madrid rome moscow vienna geneva amsterdam cairo tehran baghdad
    damascus kabul dubai istanbul delhi mumbai beijing tokyo seoul bangkok jakarta sydney lagos
    chicago boston houston denver seattle atlanta miami toronto bogota caracas france germany spain
    italy russia poland china japan india pakistan iran iraq egypt kenya nigeria brazil mexico
    canada australia cuba texas california ohio florida oregon europe africa asia manchester
    yorkshire ontario queensland bavaria brooklyn springfield portland hamburg cyprus panama""",
    "acronym": """fbi cia nsa nato un eu opec imf ibm bbc cnn nbc nasa irs epa fcc ftc dhs dod nyse
    unesco unicef oecd wto hsbc ubs kgb plo usa uk uae ussr ceo cfo gdp llc plc ngo ncaa nfl""",
    "people": """american british french german spanish italian russian chinese japanese indian
    iranian iraqi syrian egyptian mexican canadian european african asian arab muslim jewish
    christian catholic english dutch swedish turkish kurdish korean americans germans russians
    republican democrats soviet islamic""",
}
_RIDGE = 0.3


class Lexicon:
    """Without English vectors, it knows the language's stop words and nothing else."""

    def __init__(self, nlp: "Language") -> None:
        self.is_english = nlp.lang == "en"
        self.stop_words = frozenset(nlp.Defaults.stop_words)
        self.kind = lru_cache(maxsize=50_000)(self._kind)
        self._vectors = nlp.vocab.vectors
        self._kinds = list(_EXAMPLES)
        self._examples = {word: kind for kind, text in _EXAMPLES.items() for word in text.split()}
        self._kind_of_row: list[int] = []
        if self.is_english and self._vectors.mode == "default" and self._row("house") >= 0:
            self._kind_of_row = self._classify_rows()

    @property
    def has_vectors(self) -> bool:
        return bool(self._kind_of_row)

    def _row(self, word: str) -> int:
        from spacy.strings import get_string_id

        return self._vectors.key2row.get(get_string_id(word), -1)

    def _classify_rows(self) -> list[int]:
        import numpy as np

        data = np.asarray(self._vectors.data)
        known = [(row, k) for word, k in self._examples.items() if (row := self._row(word)) >= 0]
        x = data[[row for row, _ in known]].astype(np.float64)
        x /= np.linalg.norm(x, axis=1, keepdims=True) + 1e-9
        y = np.eye(len(self._kinds))[[self._kinds.index(kind) for _, kind in known]]
        weights = np.linalg.solve(x.T @ x + _RIDGE * np.eye(x.shape[1]), x.T @ y)
        scores = data @ weights.astype(np.float32)
        # The kinds of name vote together against "common", and then among themselves.
        is_name = scores[:, 1:].sum(axis=1) > scores[:, 0]
        return np.where(is_name, 1 + scores[:, 1:].argmax(axis=1), 0).tolist()

    def _kind(self, word: str) -> Kind:
        lower = word.lower()
        if lower in self.stop_words:
            return "common"
        if self.is_english and lower in self._examples:
            return self._examples[lower]
        if not self._kind_of_row:
            return "unknown"
        row = self._row(lower)
        row = row if row >= 0 else self._row(word.title())
        return self._kinds[self._kind_of_row[row]] if row >= 0 else "unknown"
