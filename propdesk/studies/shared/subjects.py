"""The parts of a portfolio that a study can be pointed at."""

from dataclasses import dataclass

import numpy as np

from propdesk.portfolio import Portfolio
from propdesk.studies.study import Option
from propdesk.valuation import Holding, Valuation

WHOLE = "portfolio"


@dataclass(frozen=True, slots=True)
class Subject:
    """`row` is the position of the property or loan, where the subject is one."""

    kind: str
    name: str
    holding: Holding
    row: int = 0


def property_options(portfolio: Portfolio) -> list[Option]:
    sectors = sorted({each.sector_name for each in portfolio.properties})
    return [
        Option(WHOLE, "Whole portfolio"),
        *(Option(f"sector:{name}", name, "Sector") for name in sectors),
        *(Option(f"property:{each.id}", each.name, "Property") for each in portfolio.properties),
    ]


def loan_options(portfolio: Portfolio) -> list[Option]:
    return [Option(f"loan:{loan.id}", loan.name, "Loan") for loan in portfolio.loans]


def resolve(valuation: Valuation, key: str) -> Subject:
    """The subject for the key of one of the options above."""
    kind, _, id_ = key.partition(":")
    portfolio = valuation.portfolio
    if kind == "sector":
        return Subject(kind, f"the {id_} sector", valuation.part(valuation.sectors()[id_]))
    if kind == "property":
        chosen = np.array([each.id == id_ for each in portfolio.properties])
        row = int(chosen.argmax())
        return Subject(kind, portfolio.properties[row].name, valuation.part(chosen), row)
    if kind == "loan":
        chosen = np.array([loan.id == id_ for loan in portfolio.loans])
        row = int(chosen.argmax())
        return Subject(kind, portfolio.loans[row].name, valuation.loans_alone(chosen), row)
    return Subject(WHOLE, "the portfolio", valuation.whole())
