"""The commands that write a portfolio or a template without reading a table."""

from typing import Annotated

import typer

from propdesk.bundled import EXAMPLE, resource
from propdesk.changes import rolling
from propdesk.cli.flags import File, Json, Output, replacing_note
from propdesk.cli.output import done, require_suffix
from propdesk.exporting.template import write_template
from propdesk.notes import texts
from propdesk.portfolio import load_portfolio, save_portfolio
from propdesk.studies.shared.narrative import fault_notes
from propdesk.studies.study import MADE_UP
from propdesk.text.formats import Formats
from propdesk.valuation import value_portfolio


def example(out: Output, json: Json = False) -> None:
    """Write the made-up example portfolio."""
    notes = [MADE_UP, *replacing_note(out)]
    save_portfolio(load_portfolio(resource(EXAMPLE)), out)
    done(out, f"Saved the example as {out}.", notes, json)


def template(out: Output, json: Json = False) -> None:
    """Write a blank Excel workbook for a rent roll and loans."""
    require_suffix("-o", out, "the template is an Excel workbook", ".xlsx")
    write_template(out)
    done(out, f"Saved the template as {out}.", [], json)


def roll_forward(
    file: File,
    date: Annotated[
        str, typer.Option("--date", metavar="YYYY-MM-DD", help="The new valuation date.")
    ],
    out: Output,
    json: Json = False,
) -> None:
    """Move the valuation date on, with the uplifts, repayments and cash that fall due."""
    day = Formats().parse_day(date)
    rolled = rolling.roll_forward(value_portfolio(load_portfolio(file)), day)
    unvalued = texts(fault_notes(value_portfolio(rolled)))
    notes = [rolling.WHAT_A_ROLL_DOES, *unvalued, *replacing_note(out)]
    save_portfolio(rolled, out)
    done(out, f"Saved the portfolio at {day} as {out}.", notes, json)
