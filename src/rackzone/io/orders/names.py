"""What headings and cells mean. The words themselves are in headings.toml."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from importlib import resources
from itertools import product, zip_longest
from typing import Literal, get_args

from rackzone.io.tables.spelling import squeezed, without_umlauts, words

# Where a heading could have two roles, the earlier one has it.
Role = Literal[
    "sku", "lines", "totes", "quantity", "outgoing", "incoming", "figure", "date", "order", "line", "period", "variant",
    "movement", "status", "kind", "site", "place", "location", "tote", "time",
]  # fmt: skip
Meaning = tuple[Role, int]

LOOSE, PLANNED = 9, 10  # the ranks of a heading that merely holds a telling word, and of a date still to be met
LABELS = {"sku": "SKU"} | {role: role for role in ("quantity", "lines", "totes", "date", "time", "location", "tote")}
_TABLES = tomllib.loads((resources.files(__package__) / "headings.toml").read_text("utf-8")).values()
_TIME_SPAN = re.compile(r"\b(last|letzte[nrs]?|per|pro|je) (\d+ ?)?(day|week|month|year|tag|woche|monat|jahr)\w*")
_TELLING: tuple[Role, ...] = ("totes", "lines", "date", "status", "quantity", "figure", "site")


def _split(text: str) -> list[str]:
    return [name.strip() for name in text.split(",") if name.strip()]


def written(group: str, key: str) -> list[str]:
    """A list of all languages together, as it is written."""
    return [name for table in _TABLES for name in _split(table.get(group, {}).get(key, ""))]


_TOTAL = "|".join(map(re.escape, written("words", "total"))).replace("\\ ", " ")  # in a form that Arrow takes too
TOTAL = re.compile(rf"[*\s]*(?:{_TOTAL})(?:[\s:：(*].*)?", re.I)
BARE_TOTAL = re.compile(rf"[*\s]*(?:{_TOTAL})[\s:：*]*(?:\(.*)?", re.I)  # unlike Total Care 50ml
SUBTOTAL = re.compile(rf"(.+) (?:{_TOTAL})", re.I)  # as Excel labels the total of one SKU


@cache
def vocabulary(key: str, group: str = "words") -> frozenset[str]:
    return frozenset(map(squeezed, written(group, key)))


def _spelt_out(pattern: str) -> Iterator[str]:
    pieces = re.split(r"\{(\w+)\}", pattern)
    choices = (vocabulary(piece, "parts") if odd % 2 else [squeezed(piece)] for odd, piece in enumerate(pieces))
    return (without_umlauts("".join(parts)) for parts in product(*choices))


@cache
def _names() -> dict[str, Meaning]:
    names: dict[str, Meaning] = {}
    for role in get_args(Role):
        ranks = zip_longest(*(table.get("headings", {}).get(role, ()) for table in _TABLES), fillvalue="")
        for rank, texts in enumerate(ranks):
            for pattern in _split(",".join(texts)):
                for name in _spelt_out(pattern):
                    names.setdefault(name, (role, rank))
    return names


@lru_cache(maxsize=4096)
def recognise(heading: str) -> Meaning | None:
    """The role that a heading suggests and its rank, 0 being the surest."""
    found = _by_name(heading) if len(heading) <= 60 and "%" not in heading else None
    if found is None or found[0] != "date":
        return found
    if says(heading, "expiry"):
        return None
    return "date", PLANNED if says(heading, "planned") else 0 if says(heading, "picked") else found[1]


def _by_name(heading: str) -> Meaning | None:
    name = squeezed(re.sub(r"(?<=.)[(\[（].*?[)\]）]", "", heading))  # 'Menge (Stk)' is 'Menge'
    if name in _names():
        return _names()[name]
    parent, slash, rest = heading.partition("/")
    if slash and squeezed(parent) in vocabulary("parent"):
        return recognise(rest)
    found = set(_TIME_SPAN.sub("", " ".join(words(heading))).split())
    if found.isdisjoint(vocabulary("elsewhere")):
        for role in _TELLING:
            if found & vocabulary(role, "telling"):
                return role, LOOSE
    return None


def role_of(heading: str) -> Role | None:
    return found[0] if (found := recognise(heading)) else None


def meanings(headings: Sequence[str]) -> list[Meaning | None]:
    """`recognise` for each, but a system's own export may use a common word in its own way."""
    names = list(map(squeezed, headings))
    own: dict[str, Meaning] = {}
    for beside in (table["beside"] for table in _TABLES if "beside" in table):
        if any(set(map(squeezed, _split(marks))) <= set(names) for marks in beside["when"]):
            own |= {squeezed(name): (role, 0) for role in get_args(Role) for name in _split(beside.get(role, ""))}
    return [own.get(name) or recognise(heading) for name, heading in zip(names, headings, strict=True)]


def says(text: str, key: str) -> bool:
    """Whether a word of this list is in the text. Chinese sets no spaces between its words."""
    known = vocabulary(key)
    if not known.isdisjoint((*words(text), squeezed(text))):
        return True
    return not text.isascii() and any(word in text for word in known if word >= "\u2e80")
