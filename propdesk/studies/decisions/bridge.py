"""Explains the change in equity and DV01 since an earlier portfolio."""

from enum import StrEnum
from pathlib import Path

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.changes import levers, rolling
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Portfolio, Property, load_portfolio
from propdesk.portfolio.limits import same_name
from propdesk.studies.results import Axis, BarChart, Bars, Column, Step, StudyResult, Table
from propdesk.studies.shared import columns, narrative
from propdesk.studies.shared.papers import HANDFORTH
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Command, Context, Flag, Group, Settings, Study
from propdesk.text.kinds import Kind
from propdesk.valuation import Valuation, value_portfolio

_INCOME = (
    "leases",
    "operating_costs",
    "other_income",
    "ground_rent",
    "recoverable_costs",
    "costs_shared_by",
    "income_loss",
)
_CASH = Column("cash", "Cash", Kind.MONEY, "The holdings of cash among the other assets.")
_EQUITY = Column(
    "equity", "Equity with cash", Kind.MONEY, "Value and cash, less debt at market value."
)


class Cause(StrEnum):
    SALES = "Sales"
    TIME = "Time"
    RENTS = "Rents"
    YIELDS = "Yields"
    PURCHASES = "Purchases"
    DEBT = "Debt"
    BORROWING = "Borrowed less repaid"
    INCOME = "Net income"
    COUPONS = "Bond coupons"
    INTEREST = "Interest"
    LIABILITIES = "Liabilities paid"
    OWNERS = "Paid in or out"


_WORKING = {
    "Order": "Each cause is measured after those before it. Properties match by name.",
    "Sales and purchases": "At their values, against cash. They change the mix and not the equity.",
    Cause.TIME: "The earlier leases at today's date, with the uplifts and reviews that fell due.",
    Cause.RENTS: "Today's leases and costs, at the earlier yields.",
    Cause.YIELDS: "Today's yields, methods, external values and assumptions.",
    Cause.DEBT: "The change in the loans' market value, beyond that in their balances.",
    Cause.BORROWING: "The change in the balances, against cash. It does not change the equity.",
    "Income and payments": "What rolling the earlier portfolio to today collects and pays.",
    Cause.OWNERS: "The change in cash that nothing above explains: distributions and new equity, "
    "and whatever actual cash flows and prices differed by.",
}


class BridgeSettings(Settings):
    pass


def _by_name(context: Context, portfolio: Portfolio) -> dict[str, FloatArray]:
    """Each valued property's value and DV01."""
    context.checkpoint()
    risk = value_portfolio(portfolio, context.valuation).properties.exposure.leading(
        context.valuation.lead
    )
    figures = np.stack([risk.value, risk.dv01], axis=-1)
    # A leasehold that has run out is worth nothing, and has not been sold.
    today = portfolio.valuation_date
    figures[[bool(p.leasehold_end and p.leasehold_end <= today) for p in portfolio.properties]] = (
        0.0
    )
    named = zip(portfolio.properties, figures, strict=True)
    return {same_name(each.name): row for each, row in named if np.isfinite(row).all()}


def _property_moves(
    context: Context, earlier: Portfolio, aged: Portfolio
) -> dict[Cause, FloatArray]:
    """The change in value and DV01 from each cause."""
    current = {same_name(each.name): each for each in context.portfolio.properties}

    def relet(old: Property) -> Property:
        new = current.get(same_name(old.name), old)
        return old.replace(**{name: getattr(new, name) for name in _INCOME})

    first, last = _by_name(context, earlier), _by_name(context, context.portfolio)
    middle = {
        Cause.TIME: _by_name(context, aged),
        Cause.RENTS: _by_name(context, aged.replace(properties=[*map(relet, aged.properties)])),
    }
    shares = {same_name(each.name): each.share for each in earlier.properties}
    moves = {cause: np.zeros(2) for cause in Cause}
    for name in first | last:
        if name not in last or name not in first:
            cause = Cause.SALES if name in first else Cause.PURCHASES
            moves[cause] += last.get(name, 0.0) - first.get(name, 0.0)
            continue
        so_far, more = first[name], current[name].share / shares[name]
        stages = {cause: values.get(name) for cause, values in middle.items()}
        stages[Cause.YIELDS] = last[name] / more
        stages[Cause.SALES if more < 1 else Cause.PURCHASES] = last[name]
        for cause, figures in stages.items():
            if figures is not None:
                moves[cause] += figures - so_far
                so_far = figures
    return moves


def _position(context: Context, valuation: Valuation) -> FloatArray:
    """Value, debt, cash and DV01."""
    position = valuation.position()
    dv01 = position.equity.leading(context.valuation.lead).dv01
    cash = rolling.cash_held(valuation.portfolio)
    return floats([float(position.assets.value), float(position.debt.value), cash, float(dv01)])


def _moves(context: Context, then: Valuation) -> FloatArray:
    """Causes × the figures of `_position`."""
    now, earlier = context.valuation, then.portfolio
    day = now.portfolio.valuation_date
    aged, cash = levers.with_rates_fixed(then), rolling.Cash(0.0, 0.0, 0.0, 0.0, 0.0)
    if day > earlier.valuation_date:
        aged, cash = rolling.rolled(then, day)
    of_properties = _property_moves(
        context, earlier, aged.replace(valuation_date=day, earlier=None)
    )
    value, dv01 = floats([of_properties[cause] for cause in Cause]).T
    borrowed = float(now.position().face_debt - then.position().face_debt)
    debts = [each.position().debt.plain for each in (then, now)]
    debt = {
        Cause.DEBT: float(debts[1].value - debts[0].value) - borrowed,
        Cause.BORROWING: borrowed,
    }
    dv01[[*Cause].index(Cause.DEBT)] = debts[0].dv01 - debts[1].dv01
    paid = {
        Cause.SALES: -of_properties[Cause.SALES][0],
        Cause.PURCHASES: -of_properties[Cause.PURCHASES][0],
        Cause.BORROWING: borrowed,
        Cause.INCOME: cash.net_income,
        Cause.COUPONS: cash.coupons,
        Cause.INTEREST: -cash.interest,
        Cause.LIABILITIES: -cash.liabilities,
    }
    unexplained = rolling.cash_held(now.portfolio) - rolling.cash_held(earlier) - sum(paid.values())
    paid[Cause.OWNERS] = round(unexplained, 4)
    by_cause = [[each.get(cause, 0.0) for cause in Cause] for each in (debt, paid)]
    return floats(np.column_stack([value, *by_cause, dv01]) + 0.0)


def _equity(figures: FloatArray) -> FloatArray:
    return floats(figures[..., 0] + figures[..., 2] - figures[..., 1])


def _table(context: Context, dates: list[str], rows: FloatArray) -> Table:
    """`rows` run from the earlier position, through the moves, to today's."""
    cause, dv01 = Column("cause", "Cause"), columns.leading(context.valuation.lead)[2]
    figures = {
        columns.VALUE: rows[:, 0],
        columns.DEBT: rows[:, 1],
        _CASH: rows[:, 2],
        _EQUITY: _equity(rows),
        dv01: rows[:, 3],
    }
    return by_columns(
        "bridge",
        "From the earlier portfolio to today's",
        {
            cause: [f"At {dates[0]}", *map(str, Cause)],
            **{c: each[:-1] for c, each in figures.items()},
        },
        {cause: f"At {dates[1]}", **{c: float(each[-1]) for c, each in figures.items()}},
    )


def _chart(context: Context, title: str, moves: FloatArray, shown: list[Cause]) -> BarChart:
    moves = moves[[cause in shown for cause in Cause]]
    starts = (moves.cumsum() - moves).tolist()
    return BarChart(
        f"What changed the {title}",
        "",
        [str(cause) for cause in shown],
        Axis(context.in_currency("Running total of the change"), Kind.MONEY),
        [
            Bars("Rise", moves.clip(0).tolist(), starts),
            Bars("Fall", moves.clip(None, 0).tolist(), starts),
        ],
        horizontal=True,
        stacked=True,
    )


def compute(context: Context, settings: BridgeSettings) -> StudyResult:
    now, earlier, formats = context.portfolio, context.portfolio.earlier, context.formats
    if earlier is None:
        finding = "There is nothing to compare with yet. Choose an earlier file, or roll forward."
        return narrative.lacks_properties(context) or StudyResult(finding, needs="earlier")
    if earlier.currency != now.currency and earlier.currency and now.currency:
        return StudyResult(
            f"The earlier portfolio is in {earlier.currency}, not {now.currency}.", needs="earlier"
        )
    then = value_portfolio(earlier)
    moves, dates = (
        _moves(context, then),
        [formats.day(each.valuation_date) for each in (earlier, now)],
    )
    rows = np.vstack([_position(context, then), moves, _position(context, context.valuation)])
    equity, causes = _equity(moves), [*Cause]
    change, most = float(equity.sum()), int(np.abs(equity).argmax())
    mix = (Cause.SALES, Cause.PURCHASES, Cause.BORROWING)
    dv01 = columns.leading(context.valuation.lead)[2]
    return StudyResult(
        f"Since {dates[0]} equity with cash has {'risen' if change >= 0 else 'fallen'} by "
        f"{context.money(abs(change))}. The largest part is {causes[most].lower()}, at "
        f"{context.money(float(equity[most]))}.",
        narrative.incomplete(context.valuation),
        charts=[
            _chart(context, "equity", equity, [each for each in causes if each not in mix]),
            _chart(context, dv01.title, moves[:, 3], causes[: causes.index(Cause.BORROWING)]),
        ],
        tables=[_table(context, dates, rows)],
        working=[Step(str(title), text) for title, text in _WORKING.items()],
        notes=_notes(context, then, float(equity[-1])),
        edits="earlier",
    )


def _notes(context: Context, then: Valuation, unexplained: float) -> list[Note]:
    notes = []
    if abs(unexplained) >= 0.5:
        way = "in by" if unexplained > 0 else "out to"
        text = (
            f"Cash is {context.money(abs(unexplained))} from what income, debt and dealings "
            f"explain, which counts as paid {way} the owners. If it was not, correct the cash "
            f"under Other assets."
        )
        notes.append(Note(NoteKind.ASSUMED, text))
    if then.portfolio.valuation_date >= context.portfolio.valuation_date:
        text = "The other portfolio's date is not before this one's."
        notes.append(Note(NoteKind.DOUBTFUL, text, remedy=Remedy("earlier")))
    if not (then.complete and context.valuation.complete):
        text = (
            "A property that could not be valued at one date counts as a sale or a purchase, "
            "unless its leasehold has run out."
        )
        notes.append(Note(NoteKind.LEFT_OUT, text, remedy=Remedy("corrections")))
    return notes


def _since(portfolio: Portfolio, path: Path) -> Portfolio:
    return portfolio.replace(earlier=rolling.as_earlier(load_portfolio(path)))


STUDY = Study(
    key="bridge",
    title="Bridge",
    about="The change in equity and DV01 since an earlier portfolio, by cause.",
    group=Group.DECISIONS,
    help="decisions.md#rolling-forward-and-the-bridge",
    settings=BridgeSettings,
    compute=compute,
    command=Command(
        flags=[Flag("--earlier", Path, "FILE", "The portfolio to start from.", _since)]
    ),
    papers=(HANDFORTH,),
)
