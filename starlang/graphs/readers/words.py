"""Classify column headings by their words: as tail, head, measure or serial number."""

import re
import unicodedata
from collections.abc import Sequence
from functools import lru_cache
from itertools import permutations
from typing import NamedTuple

WEIGHT_NAMES = ("weight", "cost", "length", "distance", "dist", "time")
"""In order of preference."""

VALUE_NAMES = ("w", "wt", "value", "val", "count", "score", "rating")
"""These head amounts too, but have no claim to be the weight."""

FIRM, FAIR, WEAK, FAINT = 8, 5, 3, 2
"""How strongly two headings say that they are the ends of arcs."""

TAIL, HEAD = 0, 1

# Words for a tail and for a head. The later ones are as likely to head times or other pairs.
_OPPOSITES = (
    ("source src from origin orig tail", "target tgt trg dst dest destination to into head sink"),
    (
        "start init parent sender departure depart dep upstream payer quelle",
        "end term child receiver recipient arrival arrive arr arrivee downstream payee ziel",
    ),
    (
        "von de da van desde origen origem origine от откуда из 起点",
        "nach a vers naar hasta para destino destination destinazione до куда в 终点",
    ),
    (
        "predecessor pred pre presynaptic caller follower citing exporter subject inlet us "
        "previous prev pickup sending outof initial inicial amont "
        "anfang anfangs abfahrt partenza od skad odkud fran fra mista honnan nereden kaynak asal "
        "начало 始点 出発 출발",
        "successor succ post postsynaptic callee followee cited importer object outlet ds "
        "next dropoff receiving into final terminal aval "
        "ende end ankunft arrivo do dokad kam till til mihin hova nereye hedef tujuan "
        "конец 終点 到着 도착",
    ),
    ("u", "v"),
    ("i", "j"),
    *("12", "ab", "01", "xy", "ft", "od"),
)
# From each of these on, a pair counts only as a whole, is mere letters, and needs a noun.
_FIRST_PAIRED, _FIRST_LETTERS, _FIRST_TWINS = 3, 4, 6
_SIDES = [
    (word, family, side)
    for family, pair in enumerate(_OPPOSITES)
    for side in (TAIL, HEAD)
    for word in unicodedata.normalize("NFKD", pair[side]).split()
]
# These name an end only beside their opposite: "de" is also in "gare de Lyon".
_PARTICLES = frozenset(["de", "da", "van", "para", "в", "a"])
_VERTEX = re.compile("(node|vertex|station|stop|city|airport|point|id|name|code|label)*+")
_MEASURE = re.compile(
    "(weight|cost|length|dist(ance)?|duration|delay|latency|price|fare|toll|capacity"
    "|gewicht|kosten|la?e?nge|entfernung|dauer|poids|longueur|duree|peso|distancia|вес|км"
    "|km|kilomet(re|er)|met(re|er)|mile|min(ute)?|hour|sec(ond)?|ms|traveltime)s?"
)
_OF_A_MEASURE = frozenset(["edge", "arc", "link", "total", "travel", "in", "m", "s", "h", "time"])
_SERIAL = re.compile(
    r"(unnamed\d+|index|idx|(networkx)?key|no|nr|seq|(serial|row|record)(num(ber)?)?)?|(edge|arc|link)?id"
)
_LONGEST = 80


class _Mark(NamedTuple):
    family: int
    side: int
    rest: str
    """The heading without the word that marks it."""
    is_whole: bool


@lru_cache(4096)
def words_of(name: str) -> tuple[str, ...]:
    """In lower case and without accents: "fromNodeID2" is from, node, id and 2."""
    letters = unicodedata.normalize("NFKD", name[:_LONGEST])
    plain = "".join(char for char in letters if not unicodedata.combining(char))
    spaced = re.sub("(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", plain)
    return tuple(re.findall(r"\d+|[^\W\d_]+", spaced.casefold()))


def simplified(name: str) -> str:
    """A heading without its letter case, punctuation and unit: "Cost (€)" is "cost"."""
    return re.sub(r"(?<=.)[(\[].*|[\W_]", "", name.casefold())


def mentions_measure(name: str) -> bool:
    return any(map(_MEASURE.fullmatch, words_of(name))) or is_measure(name)


def is_measure(name: str) -> bool:
    """Whether a heading is nothing but a measure and its unit, such as "km" or "length_m"."""
    words = words_of(_without_unit(name))
    rest = [word for word in words if word not in _OF_A_MEASURE]
    is_whole = bool(_MEASURE.fullmatch("".join(words)))
    return is_whole or (all(map(_MEASURE.fullmatch, rest)) and bool(rest or "time" in words))


def is_amount(name: str) -> bool:
    """Whether numbers under this heading cannot be the names of vertices."""
    return is_measure(name) or simplified(name) in (*VALUE_NAMES, "year")


def is_serial(name: str) -> bool:
    return bool(_SERIAL.fullmatch(simplified(name)))


def is_total(name: str) -> bool:
    return bool(re.fullmatch("all|(grand|sub)?totals?|sum(me)?|gesamt", simplified(name)))


def is_vertex(name: str) -> bool:
    return bool(_VERTEX.fullmatch(simplified(name) or "?"))


def side_of(name: str) -> int | None:
    """Which end of an arc a heading names by itself, if it names just one."""
    words = set(words_of(name)) - _PARTICLES
    sides = {
        side
        for word, family, side in _SIDES
        if family < _FIRST_PAIRED and word not in _PARTICLES and word in words
    }
    sides |= {m.side for m in _marks(name) if m.family < 2 and _VERTEX.fullmatch(m.rest)}
    return sides.pop() if len(sides) == 1 else None


def leaning_of(name: str) -> int | None:
    """Which end a heading hints at, as "predecessor" does, though its opposite is not there."""
    sides = {
        side
        for word, family, side in _SIDES
        if family < _FIRST_LETTERS and len(word) > 3 and {word, f"{word}s"} & {*words_of(name)}
    }
    return sides.pop() if len(sides) == 1 else None


@lru_cache(4096)
def agreement(tail: str, head: str) -> int:
    """How strongly two headings say "tail" and "head". At best, they differ by opposite words."""
    best = 0
    for one in _marks(tail):
        for other in _marks(head):
            if (one.family, one.side, other.side) == (other.family, TAIL, HEAD):
                best = max(best, _strength(one, other))
    if not best and (side_of(tail), side_of(head)) == (TAIL, HEAD):
        return WEAK if len(words_of(tail)) == len(words_of(head)) == 1 else FAINT
    return best


def named_ends(names: Sequence[str], least: int = WEAK) -> tuple[int, int] | None:
    """The columns whose headings alone say best that they hold tails and heads."""
    marked = [index for index, name in enumerate(names[:100]) if _marks(name)]
    best, found = least - 1, None
    for tail, head in permutations(marked, 2):
        strength = agreement(names[tail], names[head])
        if strength > best and not _has_third(names[head], names[:100]):
            best, found = strength, (tail, head)
    return found


def _has_third(second: str, names: Sequence[str]) -> bool:
    """Whether "City 2" is one of a series, as along the top of a matrix."""
    plain = simplified(second)
    return plain[:-1] + {"2": "3", "b": "c"}.get(plain[-1:], "?") in map(simplified, names)


def _strength(one: _Mark, other: _Mark) -> int:
    is_word = one.family < _FIRST_LETTERS
    plain = [bool(_VERTEX.fullmatch(mark.rest)) for mark in (one, other)]
    is_misspelt = is_word and one.is_whole and other.is_whole and _are_alike(one.rest, other.rest)
    if one.rest != other.rest and not is_misspelt:
        return (FAIR if one.family else FAIR + 1) if is_word and all(plain) else 0
    if one.family >= _FIRST_TWINS and len(one.rest) < 2:
        return FAINT
    if not one.family:
        return FIRM if any(plain) else FAIR
    return FAIR if any(plain) else WEAK


def _are_alike(one: str, other: str) -> bool:
    if min(len(one), len(other)) < 5:
        return one == other
    from difflib import SequenceMatcher

    return SequenceMatcher(None, one, other).ratio() > 0.9


@lru_cache(4096)
def _marks(name: str) -> frozenset[_Mark]:
    """Each way to read a heading as a word for one end, and the rest."""
    marks = set()
    for words in {words_of(name), words_of(_without_unit(name))}:
        joined = "".join(words)
        for word, family, side in _SIDES if any(map(str.isalpha, joined)) else ():
            if word in words:
                at = words.index(word)
                marks.add(_Mark(family, side, "".join(words[:at] + words[at + 1 :]), True))
            elif word in joined and not word.isdigit():
                # Run together, as in FROMTOWN. A letter counts only as in ANODE and sitea.
                is_last = family >= _FIRST_TWINS and word in "ab" and joined.endswith(word)
                for rest in {joined.replace(word, "", 1), joined.removesuffix(word)} - {joined}:
                    if (
                        len(word) > 1 + (family == _FIRST_PAIRED and word.isascii())
                        or is_last
                        or _VERTEX.fullmatch(rest)
                    ):
                        marks.add(_Mark(family, side, rest, False))
    return frozenset(marks)


def _without_unit(name: str) -> str:
    return re.sub(r"(?<=.)[(\[].*", "", name)
