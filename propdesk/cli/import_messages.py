"""An import's findings and reconciliation in words, with the flags that settle them."""

from collections.abc import Sequence

from propdesk.importing.findings import Finding, Question, Remedy, Severity
from propdesk.importing.records.options import Fate, RowKind
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.schema import LOANS, RENT_ROLL
from propdesk.importing.records.table import Table
from propdesk.text.formats import Formats
from propdesk.text.words import listed

_FLAGS = {
    Question.CHARGES: "--charge",
    Question.COLUMNS: "--{loan}map",
    Question.FILLS: "--{loan}set",
    Question.TOTALS: "--accept-totals",
}
_ROW_FLAGS = {RowKind.SKIPPED: "--{loan}skip-row", RowKind.RECORD: "--{loan}keep-row"}
_REMEDY_FLAGS = {
    Remedy.MAP: '--{loan}map "{field}=HEADING"',
    Remedy.FILL: '--{loan}set "{field}=VALUE"',
    Remedy.HEADING_ROW: "--{loan}heading-row N",
    Remedy.SHEET: "--{loan}sheet NAME",
    Remedy.ENCODING: "--encoding NAME",
}
_SERIES_FLAGS = {
    Remedy.HEADING_ROW: "--{own}heading-row N",
    Remedy.SHEET: "--{own}sheet NAME",
    Remedy.DATE_COLUMN: "--{own}date-column COLUMN",
    Remedy.ROLE: '--{own}role "SERIES=ROLE"',
    Remedy.PROJECTIONS: "--keep-projections",
    Remedy.KIND: '--{own}kind "SERIES=price|return|yield|rate"',
    Remedy.ENCODING: "--encoding NAME",
}
_FATES = {Fate.KEEP: "kept", Fate.VACATE: "made vacant", Fate.REMOVE: "removed"}
_TOTALS_SHOWN = 12


def flag_of(question: Question) -> str:
    return _FLAGS.get(question) or "--" + question.name.lower().replace("_", "-")


def _quoted(text: str) -> str:
    if any(sign in text for sign in '$`"\\!') and "'" not in text:
        return f"'{text}'"
    return '"' + text.replace('"', '\\"') + '"'


def _answering(finding: Finding, answer: str, table: Table) -> str:
    """The flag that gives this answer."""
    question, loan = finding.question, "loan-" * (table.schema is LOANS)
    if question is None or question is Question.TOTALS:
        return _FLAGS[Question.TOTALS]
    if question is Question.KINDS:
        flag = _ROW_FLAGS.get(RowKind(answer), "--{loan}row-kind").format(loan=loan)
        rows = ",".join(map(str, finding.rows))
        return f"{flag} {rows}" + f"={answer}" * (RowKind(answer) not in _ROW_FLAGS)
    subject = finding.subject
    if question is not Question.CHARGES:
        subject = table.schema.label_of(subject)
    flag = flag_of(question).format(loan=loan)
    return f"{flag} {_quoted(f'{subject}={answer}') if subject else answer}"


def with_flags(finding: Finding, source: str, table: Table) -> str:
    has_flags = table.schema in (RENT_ROLL, LOANS)
    names = {
        "loan": "loan-" * (table.schema is LOANS),
        "field": table.schema.label_of(finding.column),
    }
    flags = [_REMEDY_FLAGS[remedy].format(**names) for remedy in finding.remedies if has_flags]
    if finding.severity is Severity.ERROR and (has_flags or finding.question is not Question.KINDS):
        flags += [_answering(finding, answer, table) for answer, _ in finding.choices]
    elif finding.question in (Question.RENT_PERIOD, Question.TERM_UNIT, Question.CHARGES):
        flags.append(_answering(finding, "|".join(each for each, _ in finding.choices[:4]), table))
    return _hinted(finding, source, " or ".join(flags))


def series_sentence(finding: Finding, source: str, importing: bool) -> str:
    """In `import` the plain flags are the rent roll's, and series have their own."""
    flags = [_SERIES_FLAGS[each] for each in finding.remedies if each in _SERIES_FLAGS]
    if finding.question is Question.RATES:
        flags.append('--{own}rates "SERIES=percent" or "SERIES=fraction"')
    elif finding.question:
        flags += [f"{flag_of(finding.question)} {answer}" for answer, _ in finding.choices]
    hint = " or ".join(flags).format(own="series-" * importing)
    return _hinted(finding, source, hint)


def _hinted(finding: Finding, source: str, hint: str) -> str:
    lead = "To change this, use" if finding.severity is Severity.NOTE else "Use"
    return finding.describe(source) + (f" ({lead} {hint}.)" if hint else "")


def stoppers(plan: Plan, source: str, allow_incomplete: bool, fate_given: bool) -> list[str]:
    """Every reason not to import."""
    incomplete = [] if allow_incomplete else plan.having(Severity.INCOMPLETE)
    found = plan.having(Severity.ERROR) + incomplete
    lines = [with_flags(each, source, plan.reading.table) for each in found]
    if len(plan.unpriced) > 1 and any(each.column == "Yield" for each in incomplete):
        flags = " ".join(f"--sector-yield {_quoted(f'{each}=VALUE')}" for each in plan.unpriced)
        lines.append(f"To give each sector its own yield, use {flags}.")
    if incomplete and plan.portfolio:
        lines.append("To import now and finish these in the window, use --allow-incomplete.")
    if plan.vanished and not fate_given:
        lines.append(
            f"{source} no longer has {listed([each.label for each in plan.vanished], 20)}. "
            "Use --vanished keep, --vanished vacate or --vanished remove."
        )
    return lines


def reconciliation(plan: Plan, source: str) -> str:
    formats, proof, table = Formats(), plan.proof, plan.reading.table
    lines = [f"Reconciliation of {source}"]
    lines += [
        f"  {each.title:<42}{formats.show(each.value, each.kind):>16}" for each in proof.figures
    ]
    lines.append(f"  {proof.verdict}")
    # Those that differ come first, and then the last, which cover the most.
    shown = sorted(proof.totals, key=lambda each: (each.agrees, -each.row))[:_TOTALS_SHOWN]
    for each in sorted(shown, key=lambda each: each.row):
        stated, read = formats.plain(each.stated, 2), formats.plain(each.read, 2)
        lines.append(f"    {each.name}: stated {stated}, read {read}")
    if len(shown) < len(proof.totals):
        lines.append(f"    {len(proof.totals) - len(shown)} more are listed by --json.")
    lines.append("  Rows were taken as")
    for kind, numbers in proof.rows.items():
        lines.append(f"    {kind.words(table.schema.noun)}: {table.place(numbers)}")
    return "\n".join(lines)


def reconciliation_json(plan: Plan, source: str) -> dict[str, object]:
    rows = {kind.value: _runs(numbers) for kind, numbers in plan.proof.rows.items()}
    figures = {each.key: each.value for each in plan.proof.figures}
    return {"table": plan.reading.schema.id, "source": source, **figures, "rows": rows}


def _runs(numbers: Sequence[int]) -> list[list[int]]:
    """The first and last of each run of consecutive numbers."""
    runs: list[list[int]] = []
    for number in numbers:
        if runs and runs[-1][1] == number - 1:
            runs[-1][1] = number
        else:
            runs.append([number, number])
    return runs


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
