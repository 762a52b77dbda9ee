"""One spelling for words that differ only in case, accents, spaces or punctuation."""

import re
import unicodedata

_UMLAUT_E = re.compile(r"(?<=[aou])e")


def _plain(text: str) -> str:
    letters = unicodedata.normalize("NFKD", text.casefold().replace("#", " no ").replace("°", "o").replace("ł", "l"))
    return "".join(c for c in letters if not unicodedata.combining(c))


def without_umlauts(text: str) -> str:
    """Stück, STUECK and Stuck are one word."""
    return _UMLAUT_E.sub("", text)


def squeezed(text: str) -> str:
    return without_umlauts(re.sub(r"[\W_]+", "", _plain(text)))


def words(text: str) -> list[str]:
    """Each squeezed. A capital inside a word begins the next, as in OrderQty."""
    return re.findall(r"[^\W_]+", without_umlauts(_plain(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text))))


def wildcard(pattern: str) -> str:
    """As a regular expression, in which only * is special. It never goes back past an earlier *."""
    first, *rest = map(re.escape, pattern.split("*"))
    return "(?s)" + first + "".join(f"(?>.*?{part})" for part in rest[:-1]) + "".join(f".*{part}" for part in rest[-1:])
