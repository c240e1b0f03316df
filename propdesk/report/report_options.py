"""The user's choices for the report. They are saved, so a file always gives the same report."""

import base64
from collections.abc import Collection
from enum import StrEnum

import numpy as np
from pydantic import JsonValue, field_validator

from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.fields import Record, field
from propdesk.portfolio.limits import Text, same_name
from propdesk.studies.study import restored
from propdesk.text.kinds import Kind
from propdesk.text.words import counted
from propdesk.valuation import Valuation, value_portfolio

KEY = "report"
# A table with more rows than this is long, and may be cut to its first rows. The appendix has the
# higher limit, since the figures cannot be reproduced from a part of the inputs.
LONG_TABLE, LONG_INPUT, FIRST_ROWS = 50, 200, 25

_PNG = b"\x89PNG\r\n\x1a\n"

MEANING = (
    "Every analysis treats the chosen properties as a portfolio of their own, with the loans "
    "secured on them. A loan that other properties also secure counts in proportion to value. "
    "Unsecured loans and swaps, liabilities and other assets belong to the whole portfolio and are "
    "left out. Assumptions, series, stress tests, strategies and investment plans are unchanged."
)


class Paper(StrEnum):
    A4 = "A4"
    LETTER = "Letter"


class ReportOptions(Record):
    title: Text = field(
        "Title", Kind.TEXT, "On the cover and every page. Blank: the portfolio's name.", default=""
    )
    logo: str = field("Logo", Kind.TEXT, "A PNG picture in base64.", default="", repr=False)
    paper: Paper = field("Paper", Kind.CHOICE, "A4 or Letter.", default=Paper.A4)
    # Those left out are saved, so that an analysis that is new to propdesk comes in by itself.
    left_out: tuple[str, ...] = field(
        "Sections", Kind.PICKS, "The keys of the analyses to leave out.", default=()
    )
    properties: tuple[str, ...] = field(
        "Properties", Kind.PICKS, "The ids of the properties to cover; none for all.", default=()
    )
    sheets: bool = field(
        "Property sheets", Kind.FLAG, "Add a page for each property.", default=False
    )
    working: bool = field(
        "The working",
        Kind.FLAG,
        "Give each method's formulas, with this portfolio's numbers, in the appendix.",
        default=True,
    )
    long_tables: bool = field(
        "Long tables in full",
        Kind.FLAG,
        f"Print every row. Otherwise a table of more than {LONG_TABLE} rows ({LONG_INPUT} in the "
        f"appendix) shows its first {FIRST_ROWS} and its total. A workbook always holds every row.",
        default=False,
    )

    @field_validator("logo")
    @classmethod
    def _is_png(cls, text: str) -> str:
        if text and not base64.b64decode(text, validate=True).startswith(_PNG):
            raise ValueError("It must be a PNG picture.")
        return text

    @property
    def logo_bytes(self) -> bytes:
        return base64.b64decode(self.logo)

    def with_logo(self, png: bytes) -> "ReportOptions":
        return self.replace(logo=base64.b64encode(png).decode())

    def to_save(self) -> dict[str, JsonValue]:
        return self.model_dump(mode="json")


def saved_options(portfolio: Portfolio) -> tuple[ReportOptions, list[str]]:
    """The options in the portfolio, and a note for each that cannot be used."""
    options, refused = restored(ReportOptions, portfolio.settings.get(KEY, {}))
    text = 'The saved report option "{}" cannot be read; its default is used.'
    return options, [text.format(title) for title in refused]


def narrowed(whole: Valuation, ids: Collection[str]) -> tuple[Valuation, str, list[str]]:
    """What the report covers, a sentence that says so unless that is everything, and notes."""
    if not ids:
        return whole, "", []
    portfolio, wanted = whole.portfolio, set(ids)
    names = {same_name(each.name) for each in portfolio.properties if each.id in wanted}
    if not names:
        raise InputError(
            "None of the properties chosen for the report is in the portfolio any longer. Choose "
            "again under File › Report options, or give --all-properties."
        )
    gone = counted(len(wanted) - len(names), "property", "properties")
    notes = [f"No longer in the portfolio: {gone} chosen for the report."]
    part = _only(whole, names)
    if portfolio.earlier:
        part = part.replace(earlier=_only(value_portfolio(portfolio.earlier), names))
    every = counted(len(portfolio.properties), "property", "properties")
    scope = f"This report covers {len(names)} of the portfolio's {every}, with their secured debt."
    return value_portfolio(part, whole), scope, notes if len(names) < len(wanted) else []


def _only(valuation: Valuation, names: Collection[str]) -> Portfolio:
    """By name, which is how the bridge finds a property in the earlier portfolio."""
    portfolio = valuation.portfolio
    chosen = np.array([same_name(each.name) in names for each in portfolio.properties], dtype=bool)
    properties = [each for each, kept in zip(portfolio.properties, chosen, strict=True) if kept]
    ids, loans = {each.id for each in properties}, []
    for loan, part in zip(portfolio.loans, valuation.part(chosen).loans.tolist(), strict=True):
        security = tuple(each for each in loan.secured_on if each in ids)
        if security and security == loan.secured_on:
            loans.append(loan)
        elif part > 0:
            loans.append(loan.replace(secured_on=security, share=loan.share * min(part, 1)))
    return portfolio.replace(
        properties=properties, loans=loans, liabilities=(), other_assets=(), earlier=None
    )
