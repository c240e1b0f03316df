"""What the rows above a block's data call each column: its name, its unit, and the title."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from propdesk.importing.series.blocks import Block
from propdesk.importing.series.roles import words_of
from propdesk.importing.series.timelines import is_date_heading
from propdesk.text.numbers import CURRENCY_CODES

_BASE = r"(?:\w+\.? )?(?:\d{4}\S*)(?: ?\w{2,3})? ?= ?100"
_UNIT = re.compile(
    rf"(in )?[(\[]?(%|per ?cent|pct|[£€$¥]|{CURRENCY_CODES}|euros?|bps?|sq\.? ?(ft|m)|m2|m²"
    rf"|(index[,:]? \(?)?{_BASE})( ?(p\.?a\.?|m|mn|bn|'?000s?|millions?|billions?))?[)\]]*",
    re.IGNORECASE,
)
# Words in the dates' own column that say what a row of the headings holds.
_UNIT_KEY = re.compile(r"\b(units?|eenheid|einheit|unite)\b")
_NAME_KEYS = (r"(\w+ )?(title|name|label|description)", r"series|indicator|variable")
_REMARK_KEY = re.compile(
    r"\b(source|bron|quelle|notes?|release|updated?|frequency|freq|contact|type|start|end|obs"
    r"|adjustment|collection|id|code|mnemonic|ticker|multiplier|currency|dimension|stand"
    r"|comments?|kommentar|decimals|dezimalstellen)\b"
)
_CODE_KEY = re.compile(r"\b(id|code|mnemonic|ticker)\b")
_SERIES_KEY = re.compile(r"(?=.*[\d._:])[A-Z][A-Z\d._:-]{3,}")
_LONGEST_HEADING = 70

Row = dict[int, str]


@dataclass(frozen=True, slots=True)
class Label:
    name: str = ""
    unit: str = ""
    about: str = ""


@dataclass(frozen=True, slots=True)
class Headings:
    """`titles` run from the top down. `plain` is each column's nearest heading as it stands."""

    labels: Mapping[int, Label] = field(default_factory=dict)
    plain: Mapping[int, str] = field(default_factory=dict)
    rows: Sequence[int] = ()
    titles: Sequence[str] = ()


def unit_in(text: str) -> str:
    """The unit that a heading or title mentions."""
    bracketed = re.findall(r"[(\[]([^)\]]+)[)\]]", text)
    base = re.search(r"(?:(?:[A-Z][a-z]{2}|Q\d) )?\d{4}\S{,20}?(?: Q\d)? ?= ?100", text)
    return next((each for each in bracketed if _UNIT.fullmatch(each)), base[0] if base else "")


def _texts(block: Block, row: int, columns: Sequence[int]) -> Row:
    """A dash says that a column has no unit or remark."""
    texts = {at: block.grid.text(row, at) for at in columns}
    return {at: text for at, text in texts.items() if text.strip("-–[]()")}


def _key(block: Block, row: int) -> str:
    return " ".join(_texts(block, row, block.date_columns).values())


def _is_title(block: Block, row: int, valued: Sequence[int], below: Sequence[int]) -> bool:
    """Of a row above the headings found so far."""
    texts, key = _texts(block, row, valued), words_of(_key(block, row))
    if _is_keyed(key) or block.grid.across:
        return False
    # Rows such as "unit" and "last update" name nothing, so the name is still to come.
    if not key and all(_is_fact(words_of(_key(block, at))) for at in below):
        return False
    nearest = below[-1]
    spans = any(top == row and left > valued[0] - 1 for (top, left), _ in block.grid.merged)
    if list(texts) == [valued[0]] and len(texts[valued[0]]) > _LONGEST_HEADING:
        return True
    if key and _key(block, nearest) and len(texts) < len(valued):
        return len(texts) == 1 or max(texts) < valued[0] + len(texts)
    return list(texts) == [valued[0]] and len(valued) > 1 and not (spans and len(valued) < 3)


def _is_keyed(key: str) -> bool:
    short = len(key.split()) <= 3
    named = any(re.fullmatch(each, key) for each in _NAME_KEYS)
    return short and bool(named or _UNIT_KEY.search(key) or _REMARK_KEY.search(key))


def _is_fact(key: str) -> bool:
    return _is_keyed(key) and bool(_UNIT_KEY.search(key) or _REMARK_KEY.search(key))


def _heading_rows(block: Block, valued: Sequence[int]) -> list[int]:
    """From the data upwards, as far as a blank row or a title."""
    rows: list[int] = []
    for row in reversed(block.top):
        if not _texts(block, row, valued):
            if rows and not _key(block, row) and not block.grid.across:
                break
        elif rows and _is_title(block, row, valued, rows):
            break
        else:
            rows.insert(0, row)
    return rows


def read_headings(block: Block, chosen_row: int | None) -> Headings:
    valued = [at for at in block.columns if block.has_figures(at)]
    if not valued:
        return Headings()
    rows = [chosen_row] if chosen_row in block.top else _heading_rows(block, valued)
    stack = [row for row in rows if row is not None]
    plain = {at: text for row in stack for at, text in _texts(block, row, block.columns).items()}
    titles = _titles(block, stack)
    legend = {
        block.grid.text(row, 0): block.grid.text(row, 1)
        for row in (block.top if len(block.grid.columns) > 1 else ())
        if row not in stack
    }
    labels = {
        at: Label(each.name, each.unit, each.about or legend.get(each.name or " ", ""))
        for at, each in _labels(block, stack, valued).items()
    }
    return Headings(labels, plain, stack, titles)


def _titles(block: Block, stack: Sequence[int]) -> list[str]:
    every = sorted((*block.date_columns, *block.columns))
    if block.grid.across:
        above = [at for at in block.columns if at < block.date_columns[0]]
        lines = [" ".join(block.grid.text(row, at) for row in block.top).strip() for at in above]
        return list(filter(None, lines))
    if sum(_is_keyed(words_of(_key(block, row))) for row in stack) > 1:
        return []
    # A title at the left may share its row with the top of a tall heading.
    rows = [
        row for row in block.top if row not in stack[-1:] and not is_date_heading(_key(block, row))
    ]
    texts = (_texts(block, row, block.date_columns if row in stack else every) for row in rows)
    lines = [", ".join(each.values()) for each in texts if each]
    return [line for line in lines if any(map(str.isalpha, line)) and not _UNIT.fullmatch(line)]


def _labels(block: Block, stack: Sequence[int], valued: Sequence[int]) -> dict[int, Label]:
    names: dict[int, Row] = {}
    units, remarks = list[Row](), dict[int, Row]()
    keys = {row: words_of(_key(block, row)) for row in stack}
    for row in stack:
        texts, several = _spread(block, row, valued), len(stack) > 1
        if several and (_UNIT_KEY.search(keys[row]) or all(map(_UNIT.fullmatch, texts.values()))):
            units.append(texts)
        elif several and _is_keyed(keys[row]) and _REMARK_KEY.search(keys[row]):
            remarks[row] = texts
        else:
            names[row] = texts
    codes = [texts for row, texts in remarks.items() if _CODE_KEY.search(keys[row])]
    stand_ins = codes[-1:] or ([] if remarks else units[-1:])
    naming = _naming_rows(names or dict(enumerate(stand_ins)), keys if names else {}, valued)
    if remarks:
        naming = _descriptions(naming, valued)
    told = _without_codes([each for each in names.values() if each not in naming], valued)
    naming = _grouped(naming, valued)
    labels = {}
    for at in valued:
        words = list(dict.fromkeys(each[at] for each in naming if at in each))
        about = [each[at] for each in told if any(map(str.isalpha, each.get(at, "")))]
        if len(naming) > 2 and _is_symbol(naming[-1], at):
            words, about = words[-1:], [" ".join(words[:-1]), *about]
        name = " ".join(words)
        unit = max((each.get(at, "") for each in units), key=len, default="") or unit_in(name)
        labels[at] = Label(name, unit, ", ".join(filter(None, about)))
    return labels


def _spread(block: Block, row: int, valued: Sequence[int]) -> Row:
    """A merged heading belongs to every column under it."""
    texts = _texts(block, row, valued)
    for (top, left), (_, right) in block.grid.merged:
        if top == row and left in block.columns and (text := block.grid.text(row, left)):
            texts |= {at: text for at in valued if left <= at <= right}
    return texts


def _distinct(rows: Sequence[Row], valued: Sequence[int]) -> int:
    return len({tuple(each.get(at) for each in rows) for at in valued})


def _naming_rows(
    rows: Mapping[int, Row], keys: Mapping[int, str], valued: Sequence[int]
) -> list[Row]:
    """A row that is called the name and tells the columns apart; else all that say something."""
    for pattern in _NAME_KEYS:
        for row, texts in rows.items():
            whole = len(set(texts.values())) == len(valued)
            if whole and re.fullmatch(pattern, keys.get(row, "")):
                return [texts]
    if sum(bool(keys.get(row)) for row in rows) < max(len(rows) - 1, 3):
        return list(rows.values())
    varied = [each for each in rows.values() if _distinct([each], valued) > 1]
    return _without_codes(varied, valued) or list(rows.values())[:1]


def _descriptions(rows: list[Row], valued: Sequence[int]) -> list[Row]:
    """Without a row of keys such as XX.M.HOMES.01, if the others tell the columns apart."""
    wordy = [each for each in rows if not all(map(_SERIES_KEY.fullmatch, each.values()))]
    return wordy if wordy and _distinct(wordy, valued) == len(valued) else rows


def _without_codes(rows: Sequence[Row], valued: Sequence[int]) -> list[Row]:
    """Of two rows that tell the same columns apart, as NL and Netherlands do, the wordier."""
    kept: list[Row] = []
    for each in sorted(rows, key=lambda each: -sum(map(len, each.values()))):
        own = _distinct([each], valued)
        twins = (_distinct([o], valued) == own == _distinct([o, each], valued) for o in kept)
        if not any(twins) or (own == 1 and len(valued) == 1):
            kept.append(each)
    return [each for each in rows if each in kept]


def _grouped(rows: Sequence[Row], valued: Sequence[int]) -> list[Row]:
    """A heading over repeated ones runs on to the right, if that tells them all apart."""
    if _distinct(rows[-1:], valued) == len(valued):
        return list(rows)
    grouped = list(rows)
    for depth in reversed(range(len(rows) - 1)):
        if valued[0] not in rows[depth]:
            break
        text, grouped[depth] = "", {}
        for at in valued:
            text = grouped[depth][at] = rows[depth].get(at, text)
        if _distinct(grouped[depth:], valued) == len(valued):
            return grouped
    return list(rows)


def _is_symbol(row: Row, column: int) -> bool:
    """Such as P or CPI under the words that it stands for."""
    text = row.get(column, "")
    return text.isalpha() and text.isupper() and len(text) < 5 and [*row.values()].count(text) == 1
