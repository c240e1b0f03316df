"""Explains the change in value and DV01 since an earlier portfolio."""

from pathlib import Path

import numpy as np

from propdesk.analytics.arrays import FloatArray, floats
from propdesk.changes import levers, rolling
from propdesk.errors import Remedy
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import Portfolio, Property, load_portfolio
from propdesk.portfolio.limits import same_name
from propdesk.studies.results import Axis, BarChart, Bars, Column, Step, StudyResult
from propdesk.studies.shared import columns, narrative
from propdesk.studies.shared.papers import HANDFORTH
from propdesk.studies.shared.tables import by_columns
from propdesk.studies.study import Command, Context, Flag, Group, Settings, Study
from propdesk.text.kinds import Kind
from propdesk.valuation import Exposure, value_portfolio

_INCOME = ("leases", "operating_costs", "other_income", "ground_rent", "recoverable_costs")
_CAUSES = ("Sales", "Time", "Rents", "Yields", "Purchases", "Debt")


class BridgeSettings(Settings):
    pass


def compute(context: Context, settings: BridgeSettings) -> StudyResult:
    now, earlier, formats = context.portfolio, context.portfolio.earlier, context.formats
    if earlier is None:
        finding = "There is nothing to compare with yet. Choose an earlier file, or roll forward."
        return narrative.lacks_properties(context) or StudyResult(finding, needs="earlier")
    if earlier.currency != now.currency and earlier.currency and now.currency:
        return StudyResult(
            f"The earlier portfolio is in {earlier.currency}, not {now.currency}.", needs="earlier"
        )
    then, lead = value_portfolio(earlier), context.valuation.lead

    def figures(exposure: Exposure) -> FloatArray:
        risk = exposure.leading(lead)
        return np.stack([risk.value, risk.dv01], axis=-1)

    def by_name(portfolio: Portfolio) -> dict[str, FloatArray]:
        context.checkpoint()
        rows = figures(value_portfolio(portfolio, context.valuation).properties.exposure)
        named = zip(portfolio.properties, rows, strict=True)
        return {same_name(each.name): row for each, row in named if np.isfinite(row).all()}

    later = now.valuation_date > earlier.valuation_date
    aged = (
        rolling.roll_forward(then, now.valuation_date) if later else levers.with_rates_fixed(then)
    )
    aged = aged.replace(valuation_date=now.valuation_date, earlier=None)
    current = {same_name(each.name): each for each in now.properties}

    def relet(old: Property) -> Property:
        new = current.get(same_name(old.name), old)
        return old.replace(**{name: getattr(new, name) for name in _INCOME})

    first, last = by_name(earlier), by_name(now)
    middle = [
        by_name(aged),
        by_name(aged.replace(properties=[relet(each) for each in aged.properties])),
    ]
    shares = {
        same_name(each.name): current.get(same_name(each.name), each).share / each.share
        for each in earlier.properties
    }
    moves = np.zeros((len(_CAUSES), 2))
    for name in first.keys() | last.keys():
        if name not in last or name not in first:
            moves[0 if name in first else 4] += last.get(name, 0.0) - first.get(name, 0.0)
            continue
        stages = [first[name]]
        for stage in middle:
            stages.append(stage.get(name, stages[-1]))
        stages.append(last[name] / shares[name])
        moves[1:4] += np.diff(stages, axis=0)
        moves[0 if shares[name] < 1 else 4] += last[name] - stages[-1]
    opening, closing = (figures(each.position().equity) for each in (then, context.valuation))
    of_properties = [float(each.position().assets.value) for each in (then, context.valuation)]
    value_moves = np.append(of_properties[0], moves[:, 0])
    moves[5] = figures(then.position().debt) - figures(context.valuation.position().debt)
    dates = [formats.day(each.valuation_date) for each in (earlier, now)]
    dv01, cause = columns.leading(lead)[2], Column("cause", "Cause")
    rows = np.vstack([opening, moves])
    table = by_columns(
        "bridge",
        "From the earlier portfolio to today's",
        {
            cause: [f"At {dates[0]}", *_CAUSES],
            columns.VALUE: value_moves,
            columns.EQUITY: rows[:, 0],
            dv01: rows[:, 1],
        },
        {
            cause: f"At {dates[1]}",
            columns.VALUE: of_properties[1],
            columns.EQUITY: float(closing[0]),
            dv01: float(closing[1]),
        },
    )
    change, most = float(closing[0] - opening[0]), int(np.abs(moves[:, 0]).argmax())
    notes = [
        Note(NoteKind.METHOD, "Cash is not tracked, so purchases and repayments add to equity.")
    ]
    if not later:
        notes.append(
            Note(
                NoteKind.DOUBTFUL,
                "The other portfolio's date is not before this one's.",
                remedy=Remedy("earlier"),
            )
        )
    if not (then.complete and context.valuation.complete):
        notes.append(
            Note(
                NoteKind.LEFT_OUT,
                "A property that could not be valued at one date counts as a sale or a purchase.",
                remedy=Remedy("corrections"),
            )
        )
    return StudyResult(
        f"Since {dates[0]} equity has {'risen' if change >= 0 else 'fallen'} by "
        f"{context.money(abs(change))}. The largest part is {_CAUSES[most].lower()}, at "
        f"{context.money(float(moves[most, 0]))}.",
        narrative.incomplete(context.valuation),
        charts=[
            BarChart(
                f"What changed the {title}",
                "",
                _CAUSES,
                Axis(context.in_currency("Running total of the change"), Kind.MONEY),
                [
                    Bars(
                        title,
                        floats(moves[:, at]).tolist(),
                        (moves[:, at].cumsum() - moves[:, at]).tolist(),
                    )
                ],
                horizontal=True,
            )
            for at, title in enumerate(("equity", dv01.title))
        ],
        tables=[table],
        working=[
            Step(
                "Order", "Each cause is measured after those before it. Properties match by name."
            ),
            Step(
                "Time",
                "The earlier leases at today's date, with the uplifts and reviews that fell due.",
            ),
            Step("Rents", "Today's leases and costs, at the earlier yields."),
            Step("Yields", "Today's yields, methods, external values and assumptions."),
            Step("Debt", "The whole change in the loans' market value, repayments included."),
        ],
        notes=notes,
        edits="earlier",
    )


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
