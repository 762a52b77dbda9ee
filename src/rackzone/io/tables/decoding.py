"""Which encoding a text file is in."""

import codecs
import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from rackzone.io.files import marked_encoding
from rackzone.io.tables.header import HeaderHints
from rackzone.io.tables.wording import flag, refusal

_WESTERN = ("cp1252", "cp850", "mac_roman")
_OTHERS = ("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gb18030", "big5", "cp949")
_WESTERN_SIGNS = frozenset("äöüßÄÖÜéèêàâçñáíóúôîëïåøæãõÉÈÅØÆÑÇ€£°µ²½¼×®™–—‘’“”\xa0")
# Browsers and Windows mean a larger character set by these names. The keys are Python's, or else as they are declared.
_MEANT = {"ascii": "cp1252", "iso8859-1": "cp1252", "iso8859-9": "cp1254", "gb2312": "gb18030", "gbk": "gb18030"}
_MEANT |= {"shift_jis": "cp932", "sjis": "cp932", "windows-31j": "cp932", "euc_kr": "cp949", "windows-874": "cp874"}
_MEANT |= {"tis-620": "cp874", "iso-8859-8-i": "iso8859-8"}
_EVIDENCE_BYTES = 100_000
_STRAY_BYTES = "rackzone-cp1252"


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_cp1252)


@dataclass(frozen=True)
class Encoding:
    codec: str
    errors: str = "strict"
    is_guess: bool = False

    @contextmanager
    def open(self, path: Path) -> Iterator[TextIO]:
        """The text, with every kind of line end as a line feed. An error names the first line that does not fit."""
        try:
            with path.open(encoding=self.codec, errors=self.errors) as file:
                yield file
        except UnicodeError:
            number = 1  # a wide encoding without its mark fails there
            with suppress(UnicodeError), path.open(encoding=self.codec, errors="replace") as file:
                number = next((n for n, line in enumerate(file, start=1) if "\ufffd" in line), 1)
            remedy = f"Name the right encoding with {flag('encoding')}, or save the file as CSV UTF-8."
            raise refusal(f"line {number:,}: the text is not valid {self}.", remedy) from None

    def __str__(self) -> str:
        if self.errors == _STRAY_BYTES:
            return "UTF-8 mixed with cp1252"
        return self.codec.upper() if self.codec.startswith("utf") else self.codec


def _blocks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while block := file.read(1 << 20):
            yield block


def detect_encoding(path: Path, head: bytes, hints: HeaderHints, declared: Sequence[str | None] = ()) -> Encoding:
    """The first of these that applies: the user's choice, a byte-order mark, a `declared` name, UTF-8, or a guess."""
    if hints.encoding is not None:
        codec = codecs.lookup(hints.encoding).name
        return Encoding((_bare_utf16(head) or codec) if codec == "utf-16" else codec)
    if wide := marked_encoding(head) or _bare_utf16(head):
        return Encoding(wide)
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", head)) > max(2, len(head) // 50):
        raise refusal("this is a binary file, not a table.", "Give a CSV, TSV, xlsx or xls file.")
    for codec in () if head.startswith(codecs.BOM_UTF8) else filter(None, map(_codec_named, declared)):
        if codec != "utf-8" and _is_utf8(path) and not all(block.isascii() for block in _blocks(path)):
            # Other text is hardly ever valid UTF-8 by chance, while a program often leaves its template's declaration.
            return Encoding("utf-8", is_guess=codec != "cp1252")
        with suppress(UnicodeError):
            path.read_bytes().decode(codec)
            return Encoding(codec)
    return Encoding("utf-8") if _is_utf8(path) else _guess(path, head, hints)


def _codec_named(label: str | None) -> str | None:
    """Python's codec for a declared character set. A declaration that was read as ASCII cannot be of a wide one."""
    label = (label or "").strip().lower().removeprefix("x-")
    try:
        codec = codecs.lookup(_MEANT.get(label, label)).name
        is_text = b"<a>\\x".decode(codec)[:3] == "<a>" and not codec.startswith(("utf-7", "idna", "raw"))
    except (LookupError, ValueError):
        return None
    return _MEANT.get(codec, codec) if is_text else None


def needs_code_page(path: Path) -> bool:
    """Whether this is a file in none of the Unicode encodings."""
    if not path.is_file():
        return False
    head = next(_blocks(path), b"")
    return not (marked_encoding(head) or _bare_utf16(head) or _is_utf8(path))


def _bare_utf16(head: bytes) -> str | None:
    """Without a mark, UTF-16 shows in the zero byte beside every digit and separator."""
    if head.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return None
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 and max(even, odd) > 10 * min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _is_utf8(path: Path) -> bool:
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for block in _blocks(path):
            decoder.decode(block[:4] if block.isascii() else block)  # which may cut a letter short
        decoder.decode(b"", final=True)
    except UnicodeDecodeError:
        return False
    return True


def _guess(path: Path, head: bytes, hints: HeaderHints) -> Encoding:
    """Guess the code page from the lines that are not ASCII, wherever in the file they are."""
    legacy: list[bytes] = []
    utf8_lines = size = 0
    for block in _blocks(path):
        for line in () if block.isascii() else block.splitlines():
            if line.isascii():
                continue
            try:
                line.decode()
                utf8_lines += 1
            except UnicodeDecodeError:
                legacy.append(line)
                size += len(line)
        if size > _EVIDENCE_BYTES:
            break
    codec = _code_page(b"\n".join(legacy[:2000]))
    # Too few letters for statistics may still spell a known heading, in one code page only.
    codec = max((codec, *_WESTERN, *_OTHERS), key=lambda page: _known_headings(head, page, hints))
    if utf8_lines >= (1 if codec == "cp1252" else len(legacy)):  # exports joined end to end
        return Encoding("utf-8", errors=_STRAY_BYTES, is_guess=True)
    return Encoding(codec, errors="replace", is_guess=True)


def _known_headings(head: bytes, codec: str, hints: HeaderHints) -> int:
    cells = {cell.strip('" ') for cell in re.split(r"[,;|\t\r\n]", head.decode(codec, "replace"))}
    spelt = (cell for cell in cells if any(letter.isalpha() and not letter.isascii() for letter in cell))
    return sum(cell in hints.named or bool(hints.role_of(cell)) for cell in spelt)


def _code_page(evidence: bytes) -> str:
    # A few umlauts among ids are too little for statistics, which then pick an exotic code page.
    if not re.search(rb"[\x80-\xff]{4}", evidence):
        for codec in _WESTERN:
            text = re.sub(r"(?<=[^\W\d])[“”](?=[^\W\d])", "\ufffd", evidence.decode(codec, "replace"))  # Gr”áe
            signs = [sign in _WESTERN_SIGNS for sign in text if not sign.isascii()]
            if sum(signs) >= 0.9 * len(signs):
                return codec
    from charset_normalizer import from_bytes

    best = from_bytes(evidence, cp_isolation=[*_WESTERN, *_OTHERS]).best()
    return best.encoding if best else "cp1252"
