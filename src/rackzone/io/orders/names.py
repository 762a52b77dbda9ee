"""The column headings that are recognised, and how strongly each suggests its role."""

import re
import unicodedata
from functools import lru_cache
from typing import Literal

Role = Literal["sku", "quantity", "lines", "totes", "date", "order", "period"]

LOOSE = 9  # the rank of a heading that merely holds a telling word


def _fold(text: str) -> str:
    """Lower case without accents, so that Stück, STUECK and Stuck are one word."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("#", " no "))
    return re.sub(r"(?<=[aou])e", "", "".join(c for c in letters if not unicodedata.combining(c)))


def squeezed(heading: str) -> str:
    """A heading without its case, accents, spaces and punctuation."""
    return re.sub(r"[\W_]+", "", _fold(heading))


def _words(text: str) -> set[str]:
    return set(map(squeezed, text.split()))


def _joined(firsts: str, seconds: str) -> set[str]:
    return {first + second for first in _words(firsts) for second in _words(seconds)}


_NUMBER = "no nr num nbr number nummer id code ref reference key"
_ARTICLE = "item article product material part artikel produkt teil teile art prod mat stockitem"
_ORDER = "order salesorder invoice delivery shipment document auftrag auftrags bestell bestellung beleg"
_ORDER += " rechnung rechnungs lieferung lieferschein picklist transaction"
_QUANTITY = "quantity qty"
_HOW_MANY = "no noof number numberof num n count total anzahl anz summe"
_LINES = "lines orderlines picklines picks hits retrievals accesses zugriffe positionen auftragspositionen"
_LINES += " auftragszeilen zeilen entnahmen pickpositionen auslagerungen"
_TOTES = "totes bins behälter"
_DATE = "date datetime timestamp datum zeitpunkt zeitstempel"

# Per role, from the surest names to the least sure.
_NAMES: dict[Role, list[set[str]]] = {
    "sku": [
        _words("sku") | _joined("sku", _NUMBER) | _joined(_ARTICLE + " lineitem", "sku"),
        _joined(_ARTICLE, _NUMBER) | _words("matl stockcode stockno stocknumber matnr sachnummer sachnr"),
        _words("skus item article product material part artikel produkt teil articulo articolo"),
        _words("ean gtin upc barcode ean13 eancode asin"),
    ],
    "lines": [
        _words(_LINES + " pickanzahl pickfrequency zugriffshäufigkeit pickhäufigkeit")
        | _joined(_HOW_MANY, _LINES)
        | _joined("line orderline pick hit " + _LINES, "count"),
        _words("orders ordercount frequency häufigkeit aufträge bestellungen movements bewegungen")
        | _joined(_HOW_MANY, "orders aufträge bestellungen"),
    ],
    "totes": [
        _words(_TOTES + " totecount bincount behälteranzahl behälterzahl behälterbestand")
        | _joined(_HOW_MANY + " stock stockin bestand bestandin", _TOTES)
        | _joined(_TOTES, "persku instock onhand proartikel jeartikel"),
    ],
    "quantity": [
        _words(_QUANTITY + " menge"),
        _joined("pick picked shipped delivered", _QUANTITY)
        | _joined(_QUANTITY, "picked shipped delivered")
        | _joined("pick liefer entnahme ist kommissionier", "menge"),
        _joined("order ordered total sales", _QUANTITY)
        | _joined(_QUANTITY, "ordered sold")
        | _joined("bestell auftrags soll gesamt absatz verkaufs", "menge"),
        _words("pcs pieces units unitssold eaches stück stückzahl stk anzahl quantité cantidad aantal"),
        _words("count demand usage consumption sold absatz verbrauch bedarf"),
    ],
    "date": [
        _joined("pick picking picked kommissionier entnahme", _DATE + " time at on"),
        _words(_DATE + " fecha") | _joined("datum", "zeit uhrzeit"),
        _joined(_ORDER + " ordered", _DATE + " time at on"),
        _joined("ship shipping shipped created creation posting liefer versand buchungs", _DATE + " at on")
        | _words("created erstelltam"),
        _words("day tag time zeit"),
    ],
    "order": [_words(_ORDER) | _joined(_ORDER, _NUMBER)],
    "period": [_words("month week period quarter year monat woche kw periode quartal jahr")],
}
_TELLING: dict[Role, set[str]] = {
    "totes": _words("totes"),
    "lines": _words("picks lines zugriffe positionen"),
    "quantity": _words(_QUANTITY + " menge"),
    "date": _words(_DATE),
}
# Words that make a heading about something else: 'Qty on hand', 'Last pick date', 'Picks per tote'.
_OTHER_MATTER = _words(
    "last first letzte letzter letztes erste erster birth expiry expiration due report export print stock"
    " hand available min max unit uom price per pro je share percent pct rank cum cumulative bestand anteil"
)
_TIME_SPAN = re.compile(r"\b(last|letzte[nrs]?|per|pro|je) (\d+ ?)?(day|week|month|year|tag|woche|monat|jahr)\w*")


@lru_cache(maxsize=4096)
def recognise(heading: str) -> tuple[Role, int] | None:
    """The role that a heading suggests and its rank, 0 being the surest."""
    if len(heading) > 60 or "%" in heading:
        return None
    name = squeezed(re.sub(r"(?<=.)[(\[].*?[)\]]", "", heading))  # 'Menge (Stk)' is 'Menge'
    for role, ranks in _NAMES.items():
        for rank, names in enumerate(ranks):
            if name in names:
                return role, rank
    spaced = " ".join(re.findall(r"[^\W_]+", _fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", heading))))
    words = set(_TIME_SPAN.sub("", spaced).split())
    if not words & _OTHER_MATTER:
        for role, telling in _TELLING.items():
            if words & telling:
                return role, LOOSE
    return None
