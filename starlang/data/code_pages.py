"""Guess the code page of text that is not Unicode.

charset-normalizer is made for prose, and on a few place names among numbers it is usually wrong.
So each code page is first asked whether it spells words of one of its languages, and the library
decides among those that do so equally well.
"""

import re
from itertools import islice

from charset_normalizer import from_bytes

# The letters that each language adds to ASCII. Here and below, commoner pages come first.
_LATIN = {
    "cp1252": "äöüßé àâçèéêëîïôœùûü áéíñóúüàèòç áàâãçéêíóôõú àèéìòù æøåäöé äöõüšž",
    "cp1250": "ąćęłńóśźż áčďéěíňóřšťúůýž áäčďéíľňóôšťúýž áéíóöőúüű čćđšž ăâîşţ",
    "cp1254": "çğıİöşüâ",
    "cp1257": "āčēģīķļņšūž ąčęėįšųūž",
}
_LATIN_ELSEWHERE = ("mac_roman", "cp850")
_SCRIPTS = {
    "cp1251": "[а-яёіїєґўјљњћђџ]+",
    "cp1253": "[ά-ρσ-ώΐ]+ς?",
    "cp1255": "[אבגדהוזחטיכלמנסעפצקרשת]+[ךםןףץ]?",
    "cp1256": "[ء-يپچژگک]+",
    "koi8_r": "[а-яё]+",
    "cp866": "[а-яё]+",
    "cp874": "[ก-ฮเ-ไ][ก-ฺเ-์]+",
}
# The bytes of the characters in everyday use.
_DOUBLE_BYTE = {
    "cp949": rb"[\xb0-\xc8][\xa1-\xfe]",
    "gb18030": rb"[\xb0-\xd7][\xa1-\xfe]",
    "cp932": rb"[\x81-\x83\x88-\x98][\x40-\xfc]",
    "cp950": rb"[\xa4-\xc6][\x40-\xfe]",
    "euc_jp": rb"[\xa1\xa4\xa5\xb0-\xcf][\xa1-\xfe]",
}
_PAGES = (*_LATIN, *_LATIN_ELSEWHERE, *_DOUBLE_BYTE, *_SCRIPTS)
_SIGNS = re.compile("^[«„“‘–—€£§°±×µ\xa0]+|[»“”’–—€£°²³\xa0]+$|(?<=[a-z])[’–—\xa0]")
_MOST_WORDS = 1000
# With fewer different words than this, the library's statistics are chance.
_FEWEST_FOR_STATISTICS = 30


def likely_code_pages(data: bytes) -> list[str]:
    """The code pages that `data` may be in, the likeliest first."""
    found = re.finditer(rb"(?<![@-\xff])[@-\x7f]*+[\x80-\xff][@-\xff]*+", data)
    words = list({word[0]: None for word in islice(found, _MOST_WORDS) if len(word[0]) < 1000})
    scores = {page: _score(words, page) for page in _PAGES}
    ranked = sorted(_PAGES, key=lambda page: -scores[page])
    close = [page for page in ranked if scores[page] >= scores[ranked[0]]]
    unspelt = scores[ranked[0]] < len(words) / 2
    if len(words) >= _FEWEST_FOR_STATISTICS and (len(close) > 1 or unspelt):
        best = from_bytes(b" ".join(words), cp_isolation=None if unspelt else close).best()
        # Pages that differ in no letter of the sample are one to the library.
        same = [page for page in close if best and page in best.could_be_from_charset]
        ranked[:0] = same or ([best.encoding] if best else [])
    return ranked


def _score(words: list[bytes], page: str) -> float:
    """About the number of words that are well spelt in the page's best language."""
    try:
        texts = [_SIGNS.sub(" ", word.decode(page)).replace("_", " ").split() for word in words]
    except UnicodeDecodeError:
        return -1
    if page in _DOUBLE_BYTE:
        # One such character alone may as well be an accent and the letter after it.
        pattern = re.compile(rb"[A-Z]*(?:%s){2,}" % _DOUBLE_BYTE[page])
        symbols = sum(not part.isalpha() for parts in texts for part in parts)
        return sum(bool(pattern.fullmatch(word)) for word in words) - symbols / 10
    if page in _SCRIPTS:
        spellings = [_SCRIPTS[page]]
    else:
        languages = _LATIN.get(page, _LATIN["cp1252"]).split()
        spellings = [f"(?!.*[^ -~]{{4}}|[^ -~]{{3}}$)[ -~{letters}]+" for letters in languages]
    return max(
        sum(min((_fit(part, spelling) for part in parts), default=1) for parts in texts)
        for spelling in map(re.compile, spellings)
    )


def _fit(word: str, spelling: re.Pattern[str]) -> float:
    if word.isascii():
        return 1
    if not spelling.fullmatch(word.replace("İ", "i").lower()):
        return 0
    # A capital in front is evidence: a wrong page seldom puts just one there.
    if word.istitle():
        return 1.1
    # Hebrew, which has no capitals, looks like Cyrillic in small letters.
    return 1 if word.lower() == word.upper() else 0.9 if word.islower() or word.isupper() else 0
