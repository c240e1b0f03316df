"""How words are compared, counted and listed."""

import re
import unicodedata
from collections.abc import Iterable

_WORD = re.compile(r"[^\W_]+")
_DASHES = dict.fromkeys(map(ord, "\u2010\u2012\u2013\u2014\u2212"), "-")


def plain_form(text: str) -> str:
    """A number or a date in small letters, with every width of sign and kind of dash made one."""
    return unicodedata.normalize("NFKC", text).casefold().translate(_DASHES)


def fold(text: str) -> str:
    """Letters and digits alone, without case or accents: how headings and words are compared."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text.casefold())))


def plain_words(text: str) -> str:
    """As `fold`, with one space between words: what patterns of words are matched against."""
    text = text.casefold()
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text)
        text = "".join(each for each in letters if not unicodedata.combining(each))
    return " ".join(_WORD.findall(text))


def having_words(cells: Iterable[object], stems: re.Pattern[str]) -> list[str]:
    """The different texts that have a word with one of the stems. It is quick on long columns."""
    texts = [cell for cell in set(cells) if isinstance(cell, str)]
    words = set(" ".join(texts).split())
    hits = {word for word in words if not word.isdigit() and stems.search(plain_words(word))}
    return [text for text in texts if not hits.isdisjoint(text.split())] if hits else []


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count} {noun if count == 1 else plural or noun + 's'}"


def listed(names: list[str], most: int = 5) -> str:
    """Names in a sentence, cut short when there are many."""
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), *names[-1:])))
