"""The kinds of table, and the columns that each can have."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from propdesk.importing.records.vocabulary import Names, funding_headings, rent_roll_headings
from propdesk.portfolio import Asset, Lease, Letting, Liability, Loan, Property
from propdesk.portfolio.fields import Record, specs
from propdesk.text.dates import Event
from propdesk.text.kinds import FieldSpec, Kind, Unit
from propdesk.text.words import fold

# How surely a heading names a field. Lower is surer, and the decimals order the names within each.
TITLE, CLOSE, LIKE, LOOSE, HINT = 0.0, 1.0, 2.0, 3.0, 4.0


@dataclass(frozen=True, slots=True)
class ImportField:
    """A field of a `record`, or with no record a clue: a column that says how to read others."""

    record: type[Record] | None
    spec: FieldSpec
    names: Names

    @property
    def title(self) -> str:
        return self.spec.title

    @property
    def name(self) -> str:
        return self.spec.name


@dataclass(frozen=True, eq=False)
class Schema:
    """A row holds one `noun`. The rest are titles of fields.

    `key` names the row's subject, `amount` is its money, and `identity` tells it from the next
    row. Totals add up the `measures`.
    """

    id: str
    title: str
    noun: str
    key: str
    amount: str
    fields: Mapping[str, ImportField]
    identity: tuple[str, ...] = ()
    measures: tuple[str, ...] = ()
    clues: Mapping[str, ImportField] = field(default_factory=dict)

    @cached_property
    def roles(self) -> dict[str, ImportField]:
        """All that a column can be."""
        return {**self.fields, **self.clues}

    def label_of(self, title: str) -> str:
        """A field's title without its unit."""
        return self.roles[title].spec.label if title in self.roles else title

    @cached_property
    def names(self) -> dict[str, dict[str, float]]:
        """For every folded name, the rank at which it names each field."""
        found: dict[str, dict[str, float]] = {}
        for title, each in self.roles.items():
            ranked = [(TITLE, title), (TITLE, each.spec.label)]
            for tier, names in enumerate(each.names.close.split("|")):
                ranked += [(CLOSE + tier / 10, name) for name in names.split(",")]
            loose = each.names.loose.split(",")
            ranked += [(LOOSE + at / 100, name) for at, name in enumerate(loose)]
            for rank, name in ranked:
                found.setdefault(fold(name), {}).setdefault(title, rank)
        found.pop("", None)
        return found

    def field(self, name: str) -> ImportField | None:
        """The field that a user means by `name`. Only its own title means a clue."""
        ranks = self.names.get(fold(name)) or self.names.get(fold(name.partition("(")[0]), {})
        meant = [title for title, rank in ranks.items() if title in self.fields or rank == TITLE]
        if not meant:
            return None
        # "Name" alone has always meant the row's subject.
        return self.roles[min(meant, key=lambda title: (int(ranks[title]), title != self.key))]


def _fields(record: type[Record], names: Mapping[str, Names]) -> dict[str, ImportField]:
    return {
        spec.title: ImportField(record, spec, names.get(spec.name, Names()))
        for spec in specs(record).values()
    }


def _clue(
    label: str, kind: Kind, about: str, unit: Unit | None = None, event: Event = Event.END
) -> FieldSpec:
    return FieldSpec("", label, kind, about, None, False, True, (), unit=unit, event=event)


def _clues(names: Mapping[str, Names], **declared: FieldSpec) -> dict[str, ImportField]:
    return {
        spec.title: ImportField(None, replace(spec, name=name), names[name])
        for name, spec in declared.items()
    }


_AS_AT = _clue("As at", Kind.TEXT, "The period of each row, where the table holds several.")
_OF_PROPERTY = _fields(Property, rent_roll_headings.OF_PROPERTY)

RENT_ROLL = Schema(
    "rent-roll",
    "Rent roll",
    "lease",
    "Property",
    "Rent",
    {
        "Property": _OF_PROPERTY["Property"],
        **_fields(Lease, rent_roll_headings.OF_LEASE),
        **_OF_PROPERTY,
    },
    identity=("Unit", "Tenant"),
    measures=("Rent", "Market rent", "Area", "Charge amount"),
    clues=_clues(
        rent_roll_headings.CLUES,
        property_code=_clue("Property key", Kind.TEXT, "A code that tells two of one name apart."),
        as_at=_AS_AT,
        room=_clue("Room", Kind.TEXT, "The part of the unit that is let by itself."),
        status=_clue("Status", Kind.TEXT, "Let, vacant, on notice, future or former."),
        move_in=_clue(
            "Move in", Kind.DATE, "Stands in for a blank lease start.", event=Event.PAST_START
        ),
        move_out=_clue("Move out", Kind.DATE, "A tenant who has left pays no rent."),
        lease_term=_clue(
            "Lease term", Kind.NUMBER, "Gives a blank lease end from the start.", Unit.MONTHS
        ),
        rent_frequency=_clue("Rent frequency", Kind.TEXT, "The period of each row's rent."),
        charge_code=_clue("Charge code", Kind.TEXT, "What each row's amount is for."),
        charge_amount=_clue("Charge amount", Kind.MONEY, "The amount beside the charge code."),
        charge_start=_clue("Charge start", Kind.DATE, "When the charge begins.", event=Event.START),
        charge_end=_clue("Charge end", Kind.DATE, "When the charge ends."),
        total_charges=_clue("Total charges", Kind.MONEY, "The sum of the row's rent and charges."),
        step_date=_clue(
            "Step date", Kind.DATE, "When an agreed future rent begins.", event=Event.START
        ),
        step_rent=_clue("Step rent", Kind.MONEY, "The rent from the step date."),
        step_code=_clue("Step code", Kind.TEXT, "The charge code of the step."),
    ),
)
LOANS = Schema(
    "loans",
    "Loans",
    "loan",
    "Loan",
    "Balance",
    _fields(Loan, funding_headings.OF_LOAN),
    identity=("Rate", "Type"),
    measures=("Balance",),
    clues=_clues(
        funding_headings.CLUES,
        original_balance=_clue("Original balance", Kind.MONEY, "What was lent at the start."),
        seasoning=_clue("Seasoning", Kind.NUMBER, "The time since the loan's start.", Unit.MONTHS),
        first_payment=_clue(
            "First payment", Kind.DATE, "The date of the first payment.", event=Event.PAST_START
        ),
        loan_start=_clue(
            "Loan start", Kind.DATE, "When the loan was made.", event=Event.PAST_START
        ),
        original_term=_clue(
            "Original term", Kind.NUMBER, "From the start to maturity.", Unit.MONTHS
        ),
        remaining_term=_clue("Remaining term", Kind.NUMBER, "From today to maturity.", Unit.MONTHS),
        interest_only_end=_clue("Interest only until", Kind.DATE, "When amortisation starts."),
        instalment=_clue("Instalment", Kind.MONEY, "Each payment of interest and principal."),
        principal_paid=_clue("Principal paid", Kind.MONEY, "The principal in the last payment."),
        repayment_rate=_clue("Repayment rate", Kind.PERCENT, "The part repaid in the first year."),
        as_at=_AS_AT,
        loan_status=_clue("Loan status", Kind.TEXT, "Says which loans are paid off."),
        other_maturity=_clue("Other maturity", Kind.DATE, "Stands in for a blank maturity."),
        row_type=_clue(
            "Row type", Kind.TEXT, "Whether the row is a loan or one of its properties."
        ),
        sequence=_clue("Sequence", Kind.TEXT, "Numbers in which 2.01 is a property of loan 2."),
    ),
)
SECTORS = Schema(
    "sectors",
    "Sectors",
    "sector",
    "Sector",
    "",
    {"Sector": RENT_ROLL.fields["Sector"], **_fields(Letting, rent_roll_headings.OF_LEASE)},
)
LIABILITIES = Schema(
    "liabilities",
    "Liabilities",
    "liability",
    "Date",
    "Amount",
    _fields(Liability, funding_headings.OF_LIABILITY),
    measures=("Amount",),
)
ASSETS = Schema(
    "assets",
    "Other assets",
    "asset",
    "Asset",
    "Amount",
    _fields(Asset, funding_headings.OF_ASSET),
    identity=("Type",),
    measures=("Amount",),
)
SCHEMAS = (RENT_ROLL, LOANS, SECTORS, LIABILITIES, ASSETS)
