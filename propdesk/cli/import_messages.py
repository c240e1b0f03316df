"""An import's findings in words, with the flags that settle them."""

from propdesk.importing.findings import Finding, Question, Remedy, Severity
from propdesk.importing.records.options import Fate
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.schema import LOANS, RENT_ROLL, Schema
from propdesk.portfolio.formats import Formats, listed

_QUESTION_FLAGS = {
    Question.DECIMAL: "--decimal point or --decimal comma",
    Question.DATE_ORDER: "--date-order dmy or --date-order mdy",
    Question.AMOUNTS: "--amounts units, --amounts thousands or --amounts millions",
    Question.RATES: '--rates "{field}=percent" or --rates "{field}=fraction"',
}
_REMEDY_FLAGS = {
    Remedy.MAP: '--{loan}map "{field}=HEADING"',
    Remedy.FILL: '--{loan}set "{field}=VALUE"',
    Remedy.SKIP_ROW: "--{loan}skip-row {row}",
    Remedy.KEEP_ROW: "--{loan}keep-row {row}",
    Remedy.HEADING_ROW: "--{loan}heading-row N",
    Remedy.SHEET: "--{loan}sheet NAME",
    Remedy.ENCODING: "--encoding NAME",
}
_SERIES_FLAGS = {
    Remedy.HEADING_ROW: "--{own}heading-row N",
    Remedy.SHEET: "--{own}sheet NAME",
    Remedy.DATE_COLUMN: "--{own}date-column COLUMN",
    Remedy.KIND: '--{own}kind "SERIES=price|return|yield|rate"',
    Remedy.ENCODING: "--encoding NAME",
}
_FATES = {Fate.KEEP: "kept", Fate.VACATE: "made vacant", Fate.REMOVE: "removed"}


def with_flags(finding: Finding, source: str, schema: Schema) -> str:
    flags = [_REMEDY_FLAGS[remedy] for remedy in finding.remedies if schema in (RENT_ROLL, LOANS)]
    if finding.question and finding.severity is Severity.ERROR:
        flags.append(_QUESTION_FLAGS[finding.question])
    hint = " or ".join(flags).format(
        loan="" if schema is RENT_ROLL else "loan-",
        field=finding.column.partition(" (")[0],
        row=finding.row,
    )
    return _hinted(finding, source, hint)


def series_sentence(finding: Finding, source: str, importing: bool) -> str:
    """In `import` the plain flags are the rent roll's, and series have their own."""
    flags = [_SERIES_FLAGS[each] for each in finding.remedies if each in _SERIES_FLAGS]
    if finding.question is Question.RATES:
        flags.append('--{own}rates "SERIES=percent" or "SERIES=fraction"')
    elif finding.question:
        flags.append(_QUESTION_FLAGS[finding.question])
    hint = " or ".join(flags).format(own="series-" * importing)
    return _hinted(finding, source, hint)


def _hinted(finding: Finding, source: str, hint: str) -> str:
    lead = "To change this, use" if finding.severity is Severity.NOTE else "Use"
    return finding.describe(source) + (f" ({lead} {hint}.)" if hint else "")


def stoppers(plan: Plan, source: str, allow_incomplete: bool, fate_given: bool) -> list[str]:
    """Every reason not to import."""
    incomplete = [] if allow_incomplete else plan.having(Severity.INCOMPLETE)
    found = plan.having(Severity.ERROR) + incomplete
    lines = [with_flags(each, source, plan.reading.schema) for each in found]
    if incomplete and plan.portfolio:
        lines.append("To import now and finish these in the window, use --allow-incomplete.")
    if plan.vanished and not fate_given:
        lines.append(
            f"{source} no longer has {listed([each.label for each in plan.vanished], 20)}. "
            "Use --vanished keep, --vanished vacate or --vanished remove."
        )
    return lines


def changes(plan: Plan) -> list[str]:
    formats, lines = Formats(), []
    for each in plan.changes:
        detail = ""
        if each.spec:
            old, new = (formats.entry(v, each.spec.kind) or "blank" for v in (each.old, each.new))
            detail = f" from {old} to {new}"
        lines.append(f"{each.subject}: {each.what}{detail}.")
    lines += [f"{each.label}: not in the table; {_FATES[each.fate]}." for each in plan.vanished]
    return lines
