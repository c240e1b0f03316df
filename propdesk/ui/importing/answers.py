"""Which findings need the user, and how each answer changes the options."""

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import replace
from typing import Any

from propdesk.importing.findings import Finding, Question, Severity
from propdesk.importing.records.options import Options, RowKind
from propdesk.importing.records.plan import Plan

# Findings by what stays the same about them from one plan to the next.
Topics = Mapping[Hashable, Finding]


def topics(findings: Iterable[Finding]) -> Topics:
    found: dict[Hashable, Finding] = {}
    for each in findings:
        found.setdefault(_topic(each), each)
    return found


def _topic(finding: Finding) -> Hashable:
    if finding.question:
        return finding.question, finding.subject, finding.cause
    if finding.column and not finding.row:
        return finding.column
    return finding.column, finding.cause or finding.text


def lacks_yields(plan: Plan) -> bool:
    return not plan.unpriced.keys() <= plan.reading.options.sector_yields.keys()


def open_questions(plan: Plan) -> list[Finding]:
    """Without missing yields and differences from totals, which have places of their own."""
    by_sector = (Severity.INCOMPLETE, "Yield") if lacks_yields(plan) else None
    return [
        each
        for each in plan.findings
        if each.severity is not Severity.NOTE
        and each.question is not Question.TOTALS
        and (each.severity, each.column) != by_sector
    ]


def open_difference(plan: Plan) -> Finding | None:
    return next((f for f in plan.having(Severity.ERROR) if f.question is Question.TOTALS), None)


def with_answered(earlier: Topics, now: Topics, options: Options) -> Topics:
    """An answer makes its finding go, but must stay in sight to be changed."""
    kept = {key: each for key, each in earlier.items() if key in now or is_answered(each, options)}
    return {**kept, **now}


def is_answered(finding: Finding, options: Options) -> bool:
    title = finding.column
    return (
        chosen_answer(finding, options) is not None
        or (finding.question is None and (title in options.fills or title in options.columns))
        or any(is_mended(number, title, options) for number in finding.rows)
    )


def is_mended(number: int, title: str, options: Options) -> bool:
    return (number, title) in options.corrections or options.kinds.get(number) is RowKind.SKIPPED


def chosen_answer(finding: Finding, options: Options) -> str | None:
    if finding.question is None:
        return None
    if finding.question is Question.KINDS:
        return options.kinds.get(finding.row or 0)
    given = options.answers(finding.question)
    return given.get(finding.subject or finding.column, given.get(finding.subject))


def answering(options: Options, finding: Finding, answer: str) -> Options:
    """The latest word holds, though the column had an answer of its own from the sheet."""
    question = finding.question
    if question and question is not Question.KINDS and finding.column in options.answers(question):
        options = options.with_answer(question, finding.column, answer)
    return options.answering(finding, answer)


def withdrawing(options: Options, finding: Finding) -> Options:
    if finding.question is None or finding.question is Question.KINDS:
        return as_written(options, finding.rows, finding.column)
    given = options.answers(finding.question)
    left = {subject: each for subject, each in given.items() if subject != finding.subject}
    changes: dict[str, Any] = {finding.question.name.lower(): left}
    return replace(options, **changes)


def with_entry(entries: Mapping[str, str], key: str, text: str) -> dict[str, str]:
    """A blank takes the entry out."""
    return {name: each for name, each in {**entries, key: text.strip()}.items() if each}


def filling(options: Options, title: str, text: str) -> Options:
    return replace(options, fills=with_entry(options.fills, title, text))


def with_kind(options: Options, numbers: Iterable[int], kind: RowKind) -> Options:
    return replace(options, kinds={**options.kinds, **dict.fromkeys(numbers, kind)})


def correcting(options: Options, numbers: Collection[int], title: str, text: str) -> Options:
    options = as_written(options, numbers, title)
    cells = {(number, title): text for number in numbers}
    return replace(options, corrections={**options.corrections, **cells})


def as_written(options: Options, numbers: Collection[int], title: str) -> Options:
    """Without the corrections of these cells, and with their rows back in."""
    rows = set(numbers)
    return replace(
        options,
        corrections={
            (number, field): text
            for (number, field), text in options.corrections.items()
            if field != title or number not in rows
        },
        kinds={
            number: kind
            for number, kind in options.kinds.items()
            if kind is not RowKind.SKIPPED or number not in rows
        },
    )
