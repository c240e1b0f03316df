"""The answers that a layout needed last time, so that next month's file needs no questions."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import JsonValue

from propdesk.importing.findings import Question
from propdesk.importing.records.options import Answers, Options
from propdesk.importing.records.schema import Schema
from propdesk.importing.records.table import Table
from propdesk.portfolio import Portfolio, edits
from propdesk.text.words import fold

_KEY = "import-layouts"
_MOST_LAYOUTS = 20
# What is true of a sender. Rows, and a difference that was accepted, belong to one file.
_KEPT = [each for each in Question if each not in (Question.KINDS, Question.TOTALS, Question.FILLS)]
# The file's own cells go before these, so they answer only what would be asked again.
IF_ASKED = (Question.DECIMAL, Question.DATE_ORDER, Question.RATES)


@dataclass(frozen=True, slots=True)
class Layout:
    """`headings` are folded. `answers` are by the name of their question."""

    schema: str
    headings: frozenset[str]
    answers: Mapping[str, Answers]
    # The name that the user gave to the property of a table that names none.
    property_name: str = ""

    @property
    def columns(self) -> Answers:
        return self.answers.get(Question.COLUMNS.name, {})

    def fits(self, table: Table) -> bool:
        theirs = _headings(table)
        # A column that was picked by its letter may hold something else by now.
        named = all(fold(each) in theirs for each in self.columns.values() if each)
        if self.schema != table.schema.id or not (named or self.headings == theirs):
            return False
        return not self.headings or len(self.headings & theirs) >= 2 / 3 * len(
            self.headings | theirs
        )

    def under(self, options: Options, questions: Iterable[Question]) -> Options:
        """The user's answers of today go first."""
        for question in questions:
            given = options.answers(question)
            for subject, answer in self.answers.get(question.name, {}).items():
                if subject not in given and (question is Question.COLUMNS or "" not in given):
                    options = options.with_answer(question, subject, answer)
                    options = replace(options, remembered=options.remembered | {subject})
        return options

    def as_json(self) -> dict[str, JsonValue]:
        return {
            "schema": self.schema,
            "headings": [*sorted(self.headings)],
            "answers": {name: dict(given) for name, given in self.answers.items()},
            "property": self.property_name,
        }


ALWAYS = tuple(each for each in _KEPT if each not in IF_ASKED)


def _headings(table: Table) -> frozenset[str]:
    return frozenset(map(fold, table.headings)) - {""}


def layout_of(table: Table, options: Options) -> Layout | None:
    """None if the table needed no answers."""
    answers = {each.name: dict(options.answers(each)) for each in _KEPT if options.answers(each)}
    name = options.fills.get("Property", "") if table.schema.key == "Property" else ""
    return Layout(table.schema.id, _headings(table), answers, name) if answers or name else None


def layouts_from(saved: object, schemas: Sequence[Schema]) -> Iterator[Layout]:
    """Whatever does not look like a layout is passed over: a file may have been edited."""
    known = {each.id: each for each in schemas}
    for each in saved if isinstance(saved, list) else ():
        try:
            schema = known[each["schema"]]
            answers = {
                question.name: _sound(each["answers"].get(question.name, {}), question, schema)
                for question in _KEPT
            }
            yield Layout(schema.id, frozenset(each["headings"]), answers, str(each["property"]))
        except (KeyError, TypeError, AttributeError):
            continue


def _sound(given: Mapping[str, Any], question: Question, schema: Schema) -> Answers:
    if question is Question.COLUMNS:
        return {t: h for t, h in given.items() if t in schema.roles and isinstance(h, str)}
    return {subject: answer for subject, answer in given.items() if answer in dict(question.value)}


def remembered(portfolio: Portfolio, schema: Schema) -> list[Layout]:
    """The latest first."""
    layouts = list(layouts_from(portfolio.settings.get(_KEY, {}).get(schema.id), [schema]))
    # The first release kept only the columns, under a key for each kind of table.
    chosen = _sound(portfolio.settings.get(f"import-{schema.id}", {}), Question.COLUMNS, schema)
    columns = {title: heading for title, heading in chosen.items() if heading}
    earlier = [Layout(schema.id, frozenset(), {Question.COLUMNS.name: columns})] if columns else []
    return layouts + earlier


def with_latest(layouts: Iterable[Layout], layout: Layout) -> list[JsonValue]:
    others = (each for each in layouts if each.headings not in (layout.headings, frozenset()))
    return [each.as_json() for each in (layout, *others)][:_MOST_LAYOUTS]  # type: ignore[return-value]


def forgetting(portfolio: Portfolio, table: Table) -> Portfolio:
    """Without the layouts that this table would be read by."""
    schema = table.schema
    others: list[JsonValue] = [
        e.as_json() for e in remembered(portfolio, schema) if not e.fits(table)
    ]
    settings = {**portfolio.settings, _KEY: {**portfolio.settings.get(_KEY, {}), schema.id: others}}
    settings.pop(f"import-{schema.id}", None)
    return portfolio.replace(settings=settings)


def remembering(portfolio: Portfolio, layout: Layout, schema: Schema) -> Portfolio:
    saved = {**portfolio.settings.get(_KEY, {})}
    saved[schema.id] = with_latest(remembered(portfolio, schema), layout)
    return edits.with_settings(portfolio, _KEY, saved)
