"""Propose the pattern and the ranges that a stock file's codes suggest, for the error when they do not fit.

The codes are cut into pieces. Each piece that varies is then matched with a field of the rack that has about as many
values. The result is only ever shown to the user, since a file cannot tell which end of the rack is which.
"""

import functools
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, groupby, islice, product

from rackzone.messages import Mention, Phrase
from rackzone.values.location_pattern import Pattern, PatternField, lacking_field, parse_pattern
from rackzone.values.location_table import Naming
from rackzone.values.rack_codes import comparable

_USUAL_ORDER = ("aisle", "rack", "tier", "bay", "column", "place", "position", "side", "depth")
_SAME_FACT = ({"aisle", "rack"}, {"side", "rack", "place"}, {"column", "place", "bay"}, {"column", "place", "position"})
_SIDE_ORDER = ("l", "left", "links", "g", "i")  # codes that mean the left side, where the alphabet does not show it
_RUNS = re.compile(r"[0-9]+|[^\W\d_]+|[\W_]+")
_MOST_CODES, _MOST_CUTS, _MOST_FIELDS = 20_000, 3_000, 6


@dataclass(frozen=True)
class Proposal:
    """Scenario keys with which the codes would fit, such as {"rack.codes.tier": "0-11"}."""

    keys: dict[str, str]

    def in_words(self) -> Phrase:
        """The keys as they would stand in a scenario file. A page can apply each as a step."""
        steps: list[Phrase] = []
        for name, value in self.keys.items():
            written = f"""["{'", "'.join(value.split(", "))}"]""" if name == "rack.side_codes" else f'"{value}"'
            steps += [" and " if steps else "", Mention(f"{name} = {written}", name, value, is_step=True)]
        return tuple(steps)


@dataclass(frozen=True)
class _Piece:
    """The different texts at one place in the codes, in rising order."""

    texts: tuple[str, ...]

    @classmethod
    def of(cls, texts: Sequence[str]) -> "_Piece":
        once = {comparable(text): text for text in set(texts)}
        return cls(tuple(sorted(once.values(), key=lambda text: (len(comparable(text)), comparable(text)))))

    @property
    def width(self) -> int:
        is_padded = any(len(text) > 1 and text.startswith("0") for text in self.texts)
        lengths = set(map(len, self.texts))
        return max(lengths) if self.texts[0].isdigit() and (is_padded or len(lengths) == 1) else 0

    def codes(self, size: int) -> list[str] | None:
        """The `size` codes of a field that this piece could be. None if it has too many values, or too few to tell."""
        if not size / 2 <= len(self.texts) <= size:
            return None
        if not self.texts[0].isdigit():
            return [text.upper() for text in self.texts] if len(self.texts) == size else None
        numbers = list(map(int, self.texts))
        if len(numbers) < size:
            first = 1 if numbers[0] >= 1 and numbers[-1] <= size else numbers[0]
            if numbers[-1] >= first + size:
                return None
            numbers = list(range(first, first + size))
        return list(map(str, numbers))


def propose(codes: Sequence[str], naming: Naming) -> Proposal | None:
    """What to change in the rack so that these codes fit. None if nothing fits, or if nothing needs to change."""
    runs = _common_runs(codes)
    best = min(_readings(runs, naming), key=lambda reading: reading[0], default=None)
    if best is None:
        return None
    _, pieces, names = best
    fields, before, keys, remaining = [], "", {}, iter(names)
    for piece in pieces:
        if len(piece.texts) == 1:
            before += piece.texts[0]
            continue
        name = next(remaining)
        fields.append(PatternField(before, name, 0 if name == "side" else piece.width))
        before = ""
        if not set(map(comparable, piece.texts)) <= set(map(comparable, naming.field_codes(name))):
            own = piece.codes(naming.size(name)) or []
            if name == "side":
                keys["rack.side_codes"] = ", ".join(sorted(own, key=lambda code: code.lower() not in _SIDE_ORDER))
            else:
                keys[f"rack.codes.{name}"] = as_ranges(own)
    pattern = str(Pattern(tuple(fields), before))
    if naming.pattern is None or pattern != str(parse_pattern(naming.pattern)):
        keys = {"rack.location_code": pattern, **keys}
    return Proposal(keys) if keys else None


def parts_in_words(codes: Sequence[str]) -> str:
    """What varies in the codes, such as "01 to 02, 00 to 11 and L to R". Empty if nothing does."""
    pieces = [piece for run in _common_runs(codes) if len((piece := _Piece.of(run)).texts) > 1]
    return ", ".join(f"{piece.texts[0]} to {piece.texts[-1]}" for piece in pieces[:_MOST_FIELDS])


def _common_runs(codes: Sequence[str]) -> list[tuple[str, ...]]:
    """The codes of the most frequent form, cut where digits, letters and separators meet. A tuple for each run."""
    distinct = [code for code in dict.fromkeys(codes) if 0 < len(code) <= 60]
    sample = [_RUNS.findall(code) for code in distinct[:: len(distinct) // _MOST_CODES + 1]]
    forms = [tuple("9" if run.isdigit() else "A" if run.isalpha() else run for run in runs) for runs in sample]
    common = Counter(forms).most_common(1)
    return list(zip(*(runs for runs, form in zip(sample, forms, strict=True) if form == common[0][0]), strict=True))


def _cuts(run: tuple[str, ...]) -> list[list[_Piece]]:
    """The ways to cut a run into fields, the fewest first. Only a run of one length can hold several."""
    whole, length = _Piece.of(run), len(run[0])
    if len(whole.texts) == 1 or length > 12 or any(len(text) != length for text in run):
        return [[whole]]
    distinct = set(run)
    piece = functools.cache(lambda start, end: _Piece.of([text[start:end] for text in distinct]))
    edges = (inner for count in range(_MOST_FIELDS) for inner in combinations(range(1, length), count))
    return [[piece(start, end) for start, end in zip((0, *inner), (*inner, length), strict=True)] for inner in edges]


def _readings(runs: list[tuple[str, ...]], naming: Naming) -> Iterator[tuple[float, list[_Piece], tuple[str, ...]]]:
    """Each way to read the runs as the fields of this rack: its cost, its pieces, and a name for each that varies."""
    order = [*(parse_pattern(naming.pattern).names if naming.pattern else ()), *_USUAL_ORDER]

    @functools.cache
    def costs(piece: _Piece) -> dict[str, float]:
        """By field: the share of its values that the piece lacks, and a little for each thing that is unusual."""
        found = {}
        for name in _USUAL_ORDER:
            if codes := piece.codes(naming.size(name)):
                gaps = as_ranges(codes).count(",") * codes[0].isdigit()
                is_unusual = (name == "side") == codes[0].isdigit()  # a side in digits, or anything else in letters
                found[name] = 1 - len(piece.texts) / len(codes) + 0.05 * (gaps + is_unusual)
        return found

    for cuts in islice(product(*map(_cuts, runs)), _MOST_CUTS):
        pieces = [piece for cut in cuts for piece in cut]
        varying = [piece for piece in pieces if len(piece.texts) > 1]
        for names in product(*map(costs, varying)) if len(varying) <= _MOST_FIELDS else ():
            if _name_each_slot(names, naming):
                swaps = sum(order.index(one) > order.index(other) for one, other in combinations(names, 2))
                lacking = sum(costs(piece)[name] for piece, name in zip(varying, names, strict=True))
                yield lacking + 0.002 * swaps + 0.001 * len(pieces), pieces, names


def _name_each_slot(names: Sequence[str], naming: Naming) -> bool:
    """Whether these fields tell all that is needed, and nothing twice."""
    given = set(names)
    if len(given) < len(names) or lacking_field(names) or any(len(given & same) > 1 for same in _SAME_FACT):
        return False
    return naming.shape.aisles == 1 or bool(given & {"aisle", "rack"})


def as_ranges(codes: Sequence[str]) -> str:
    """Such as "1-12, 14-20"."""
    if not all(code.isdigit() or (code.isascii() and len(code) == 1) for code in codes):
        return ", ".join(codes)
    steps = groupby(enumerate(codes), lambda entry: (int(entry[1]) if entry[1].isdigit() else ord(entry[1])) - entry[0])
    runs = ([code for _, code in run] for _, run in steps)
    return ", ".join(run[0] if len(run) == 1 else f"{run[0]}-{run[-1]}" for run in runs)
