"""The user's choices for the report. They are saved, so a file always gives the same report."""

import base64
from enum import StrEnum

from pydantic import JsonValue, field_validator

from propdesk.portfolio import InputError, Portfolio
from propdesk.portfolio.fields import Kind, Record, field, specs
from propdesk.portfolio.limits import Text

KEY = "report"
# A table with more rows than this is long, and may be cut to its first rows. The appendix has the
# higher limit, since the figures cannot be reproduced from a part of the inputs.
LONG_TABLE, LONG_INPUT, FIRST_ROWS = 50, 200, 25

_PNG = b"\x89PNG\r\n\x1a\n"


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
    options, notes = ReportOptions(), []
    for name, value in portfolio.settings.get(KEY, {}).items():
        try:
            options = options.replace(**{name: value})
        except InputError:
            spec = specs(ReportOptions).get(name)
            title = spec.title if spec else name
            notes.append(f'The saved report option "{title}" cannot be read; its default is used.')
    return options, notes
