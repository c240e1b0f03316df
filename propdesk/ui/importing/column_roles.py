"""What each column of the sheet was taken as, what else it could be, and the options for that."""

from dataclasses import dataclass, replace

from propdesk.importing.findings import Choices, Question, Severity
from propdesk.importing.records.headings import time_unit
from propdesk.importing.records.options import Options
from propdesk.importing.records.plan import Plan
from propdesk.importing.records.reading import Reading
from propdesk.importing.records.schema import RENT_ROLL, Schema
from propdesk.importing.records.vocabulary.charge_codes import Charge
from propdesk.text.words import fold

UNUSED = ""
_CHARGE = "charge:"
_CHARGES = {
    Charge.RENT: "Charge: rent",
    Charge.OTHER: "Charge: other income",
    Charge.RECOVERY: "Charge: repaid costs",
}


@dataclass(frozen=True, slots=True)
class ColumnRole:
    """`key` is one of `role_choices`. `title` is what the reading calls the column.

    An amount or a term has a `question` about its unit, and `unit` is None while that is open.
    """

    key: str = UNUSED
    words: str = "Not used"
    title: str = ""
    question: Question | None = None
    unit: str | None = None

    @property
    def unit_words(self) -> str:
        if self.question is None:
            return ""
        if self.unit is None:
            return "Period?" if self.question is Question.RENT_PERIOD else "Unit?"
        per_area, period = self.unit.startswith("area-"), self.unit.removeprefix("area-")
        other = f"Per unit of area, a {period}" if per_area else period.capitalize()
        choices: Choices = self.question.value
        return dict(choices).get(self.unit, other)


def role_choices(schema: Schema) -> Choices:
    """The fields that matter most come first."""
    leading = (schema.key, *schema.identity, schema.amount, *schema.measures)
    titles = dict.fromkeys((*filter(None, leading), *sorted(schema.roles)))
    charges = _CHARGES if schema is RENT_ROLL else {}
    return (
        (UNUSED, ColumnRole().words),
        *((title, title) for title in titles),
        *((_CHARGE + charge.value, words) for charge, words in charges.items()),
    )


def column_roles(plan: Plan) -> list[ColumnRole]:
    reading, table = plan.reading, plan.reading.table
    roles = [ColumnRole()] * len(table.headings)
    for title in reading.charge_columns:
        if (charge := reading.charges.get(title, Charge.IGNORE)) is not Charge.IGNORE:
            words = _CHARGES.get(charge, "Charge: concession")
            roles[table.headings.index(title)] = ColumnRole(_CHARGE + charge.value, words, title)
    for title, at in reading.mapping.columns.items():
        roles[at] = ColumnRole(title, title, title)
    for title, columns in reading.mapping.parts.items():
        for at in columns:
            roles[at] = ColumnRole(title, f"Part of {title}")
    asked = {(each.question, each.column) for each in plan.having(Severity.ERROR)}
    for at, role in enumerate(roles):
        if role.title in reading.units:
            is_term = time_unit(reading.columns[role.title].target)
            question = Question.TERM_UNIT if is_term else Question.RENT_PERIOD
            unit = None if (question, role.title) in asked else reading.units[role.title]
            roles[at] = replace(role, question=question, unit=unit)
    return roles


def with_role(options: Options, reading: Reading, at: int, key: str) -> Options:
    """A column holds one field, so whatever had it lets go."""
    table, columns = reading.table, dict(options.columns)
    heading, is_field = table.headings[at], key in reading.schema.roles
    for title in (title for title, own in reading.mapping.columns.items() if own == at):
        # A field that was only guessed is free to find its right column.
        if not is_field or title in reading.options.columns:
            columns[title] = ""
    for title, parts in reading.mapping.parts.items():
        if at in parts and not is_field:
            columns[title] = table.address(reading.mapping.columns[title])  # then it is read alone
    charges = {code: each for code, each in options.charges.items() if fold(code) != fold(heading)}
    if is_field:
        columns[key] = table.address(at)
    elif heading and (key != UNUSED or heading in reading.charge_columns):
        charges[heading] = key.removeprefix(_CHARGE) or Charge.IGNORE.value
    return replace(options, columns=columns, charges=charges)
