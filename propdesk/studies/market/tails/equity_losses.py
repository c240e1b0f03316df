"""What a fall in prices means for an owner with debt."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from propdesk.portfolio.fields import Kind
from propdesk.portfolio.formats import Formats
from propdesk.studies.market.tails.falls import HORIZON, Outlook
from propdesk.studies.market.tails.settings import TailSettings
from propdesk.studies.results import Column, Table
from propdesk.studies.shared import narrative
from propdesk.studies.shared.tables import Values, by_columns
from propdesk.studies.study import Context


@dataclass(frozen=True, slots=True)
class Mishap:
    """Something that befalls the owner once prices have fallen by `fall`."""

    key: str
    title: str
    subject: str
    fall: float


def mishaps(context: Context, settings: TailSettings) -> list[Mishap]:
    formats, position = context.formats, context.valuation.position()
    ltv, loss = (formats.entry(each, Kind.PERCENT) for each in (settings.ltv, settings.equity_loss))
    at_ltv = f"Negative equity at {ltv} LTV"
    found = [Mishap("negative_equity", at_ltv, at_ltv, 1 - settings.ltv)]
    assets, equity, own_ltv = map(
        float, (position.assets.value, position.equity.value, position.ltv)
    )
    if assets > 0 and equity > 0:
        lost = settings.equity_loss * equity
        subject = f"Losing {loss} of your equity ({context.money(lost)})"
        found.append(Mishap("equity_loss", f"You lose {loss} of equity", subject, lost / assets))
    if 0 < own_ltv < 1:
        subject = f"Negative equity at your LTV of {formats.percent(own_ltv, 1)}"
        found.append(
            Mishap("own_negative_equity", "Negative equity at your LTV", subject, 1 - own_ltv)
        )
    # Without debt, losing all equity would take a price of zero.
    return [each for each in found if each.fall < 1]


def sentence(mishap: Mishap, outlook: Outlook, formats: Formats) -> str:
    takes = f"{mishap.subject} takes a fall of {formats.percent(mishap.fall, 1)}"
    if outlook.chances(mishap.fall)[0, outlook.chosen] == 0:
        return f"{takes}: over {outlook.horizon}, far beyond the data."
    return f"{takes}. Over {outlook.horizon} that has {outlook.in_words(mishap.fall, formats)}."


def table(found: Sequence[Mishap], outlook: Outlook, formats: Formats) -> Table:
    data: dict[Column, Values] = {HORIZON: outlook.labels}
    for each in found:
        about = f"The bootstrap's chance of a fall of {formats.percent(each.fall, 1)} or more."
        data[Column(each.key, each.title, Kind.CHANCE, about)] = outlook.chances(each.fall)[0]
    worst = Column("worst", "Worst fall seen", Kind.PERCENT, "A larger one is beyond the data.")
    data[worst] = [-math.expm1(each.min()) if len(each) else None for each in outlook.observed]
    return by_columns("owner", "The owner's chances, by bootstrap (zero: beyond the data)", data)


def notes(context: Context, outlook: Outlook) -> list[str]:
    valuation, position = context.valuation, context.valuation.position()
    found = [
        f'The owner\'s figures take every property to move with "{outlook.sample.name}", and debt '
        "to stay as it is. One property varies more than an index does."
    ]
    if position.assets.value > 0 and position.equity.value <= 0:
        found.append("The portfolio's equity is already at or below zero, so it has none to lose.")
    elif position.ltv >= 1:
        found.append("The portfolio's loans already exceed the value of its properties.")
    return found + list(filter(None, [narrative.incomplete(valuation)]))
