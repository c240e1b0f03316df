"""What the rows above the headings say about the table."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise

from propdesk.importing.files.cells import Cell, as_text
from propdesk.importing.records.vocabulary import row_words
from propdesk.text.dates import DATE_IN_TEXT, month_named, spelt
from propdesk.text.numbers import CURRENCY_CODES, written
from propdesk.text.words import plain_words

Lines = Sequence[Sequence[Cell]]

_SCALE = re.compile(
    rf"(?:[£€$]|\b(?:{CURRENCY_CODES}|in)) ?(?:['’]?000['’]?s?|k|m|mn|mio|thousands?|millions?|tsd)"
    r"\b(?![ .,]*\d|-)|\bteur\b|\(['’]?000['’]?s?\)",
    re.IGNORECASE,
)
_PAGE = re.compile(
    r"\(?\b(continued|cont'?d|fortsetzung|(page|seite) \d+( (of|von) \d+)?)\)?", re.I
)
_EDGES = " -–—>:|,;/*=•"


def _texts(line: Sequence[Cell]) -> list[str]:
    return [as_text(cell) for cell in line if cell != ""]


def stated_scale(lines: Lines) -> str | None:
    """The words of a title that puts amounts in thousands or millions."""
    return next((text for line in lines for text in _texts(line) if _SCALE.search(text)), None)


def stated_date(lines: Lines, order: str | None = None) -> date | None:
    """The date that a title says the table is as at, if it can be read only one way."""
    # "Month Year = 08/2026" says which part of 08/11/2026 is the month.
    months = re.findall(
        r"(?<![\d/])(\d\d)/\d{4}", " ".join(t for line in lines for t in _texts(line))
    )
    for text in (" ".join(_texts(line)) for line in lines):
        said = row_words.AS_AT.search(text) or row_words.REPORT.search(text)
        found = DATE_IN_TEXT.search(text, said.end()) if said else None
        day = spelt(found[0]) if found else None
        if day is None or day.year < 100:
            continue
        own = "dmy" if day.known or day.dotted or day.first == day.second else day.proves or order
        own = own or {day.first: "mdy", day.second: "dmy"}.get(int(months[0]) if months else 0)
        with suppress(ValueError):
            if own == "dmy":
                return date(day.year, day.second, day.first)
            if own == "mdy":
                return date(day.year, day.first, day.second)
    return None


def date_in(text: str) -> date | None:
    return stated_date([[f"as at {text}"]])


def names_in(lines: Lines) -> list[str]:
    """What may be the property's name, the likeliest first."""
    labelled, others = [], []
    for texts in map(_texts, lines):
        for text, following in pairwise([*texts, ""]):
            if found := row_words.PROPERTY_LABEL.match(text):
                labelled.append(text[found.end() :] or following)
            elif row_words.PROPERTY_LABEL.fullmatch(f"{text}:"):
                labelled.append(following)
        if texts and not re.match(
            r"[^:=]{1,30}[:=]", row_words.REPORT.sub("", texts[0]).strip(_EDGES)
        ):
            others += [text for text in texts if not re.search(r"[:=]$", text)][:2]
    return list(_names(labelled)) or list(_names(others))


def group_name(line: Sequence[Cell]) -> str | None:
    """The property that a group heading names."""
    texts = [each for each in _texts(line) if not (written(each) or spelt(each))]
    joined = " ".join(texts)
    found = row_words.PROPERTY_LABEL.search(joined)
    names = _names([joined[found.end() :]]) if found else _names(texts, keep_dates=True)
    return next(iter(names), None)


def total_name(line: Sequence[Cell]) -> str | None:
    """The property that a subtotal names, without the word that makes it a total."""
    texts = _texts(line)
    at = next(
        (at for at, text in enumerate(texts) if row_words.TOTAL.search(plain_words(text))), None
    )
    if at is not None:
        texts[at] = row_words.TOTAL_AT_EDGE.sub("", texts[at], count=1)
    return group_name(texts)


def _names(texts: Iterable[str], *, keep_dates: bool = False) -> Iterable[str]:
    for text in texts:
        dated = row_words.AS_AT.search(text) if DATE_IN_TEXT.search(text) else None
        name = text[: dated.start()] if dated else text
        if not keep_dates:
            name = DATE_IN_TEXT.sub(lambda found: "" if spelt(found[0]) else found[0], name)
        name = _PAGE.sub("", row_words.REPORT.sub("", name))
        name = re.sub(r"^(for|of|für|van|de) ", "", " ".join(name.split()).strip(_EDGES))
        words = plain_words(name)
        is_date = spelt(name) or month_named(words) or re.fullmatch(r"[\d ]*([ap]m)?", words)
        if not (
            is_date or row_words.NO_NAME.fullmatch(words) or _SCALE.search(name) or len(name) > 200
        ):
            yield name


def dates_in(lines: Lines) -> list[str]:
    texts = (cell for line in lines for cell in line if isinstance(cell, str) and len(cell) > 5)
    return re.findall(r"(?<![\w./-])\d\d?/\d\d?/\d\d(?:\d\d)?(?![\w/])", "\n".join(texts))
