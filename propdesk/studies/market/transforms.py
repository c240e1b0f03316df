"""The operations as the user meets them: their settings, and what becomes of the result."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from propdesk.portfolio import Frequency, InputError, Portfolio, Role, Series, SeriesKind
from propdesk.portfolio.fields import Kind, Record, field
from propdesk.portfolio.limits import same_name
from propdesk.portfolio.periods import Period
from propdesk.portfolio.series import SECTOR_ROLES, as_new, role_label
from propdesk.studies.market import operations
from propdesk.studies.market.choosing import end_field, series_with, start_field
from propdesk.studies.market.operations import Made


class Placing(StrEnum):
    BESIDE = "add it as a new series"
    WITH_ROLE = "add it, and give it the original's role"
    INSTEAD = "replace the original"


class Length(StrEnum):
    MONTHLY = "monthly"
    QUARTERLY = "quarterly"
    HALF_YEARLY = "half-yearly"
    ANNUAL = "annual"


class Taking(StrEnum):
    LAST = "last value"
    MEAN = "mean"


class Span(StrEnum):
    PERIOD = "each period"
    YEAR = "the past year"


def _placing(default: Placing = Placing.BESIDE) -> Any:
    about = "Analyses use the series that has the role."
    return field("Result", Kind.CHOICE, about, default=default)


class Trim(Record):
    start: Period | None = start_field()
    end: Period | None = end_field()
    placing: Placing = _placing(Placing.INSTEAD)


class Resample(Record):
    length: Length = field("Make it", Kind.CHOICE, "The new periods.", default=Length.ANNUAL)
    taking: Taking = field(
        "Take each period's", Kind.CHOICE, "Returns are always compounded.", default=Taking.LAST
    )
    placing: Placing = _placing()


class Deflate(Record):
    prices: str = field(
        "Deflate by", Kind.PICK, "A price index, or inflation over each period.", default=""
    )
    placing: Placing = _placing()


class Unsmooth(Record):
    smoothing: float | None = field(
        "Smoothing",
        Kind.NUMBER,
        "The weight that a valuer gives to the last valuation. Blank estimates it.",
        default=None,
        gt=0,
        lt=1,
    )
    placing: Placing = _placing()


class Growth(Record):
    span: Span = field("Growth over", Kind.CHOICE, "What each value spans.", default=Span.PERIOD)
    placing: Placing = _placing()


@dataclass(frozen=True, slots=True)
class Outcome:
    """`made` are the new series, as they stand in `portfolio`."""

    portfolio: Portfolio
    made: Sequence[Series]
    notes: Sequence[str]


@dataclass(frozen=True, slots=True)
class Transform:
    """`suffix` tells the result's name from the original's."""

    title: str
    about: str
    settings: type[Record]
    make: Callable[[Portfolio, Series, Any], Made]
    suffix: Callable[[Any], str]

    def apply(self, portfolio: Portfolio, chosen: Sequence[Series], settings: Any) -> Outcome:
        kept, made, notes = list(portfolio.series), [], []
        for old in chosen:
            new, said = self.make(portfolio, old, settings)
            role = Role.NONE if settings.placing is Placing.BESIDE else _role_after(old, new)
            if settings.placing is not Placing.BESIDE and role is Role.NONE and role_label(old):
                said.append(f"The result is a {new.kind}, so it cannot be the {role_label(old)}.")
            at, new = kept.index(old), new.replace(role=role)
            if settings.placing is Placing.INSTEAD:
                kept[at] = new
            else:
                new = as_new(new.replace(name=f"{old.name[:460]} ({self.suffix(settings)})"), kept)
                kept[at : at + 1] = [old if role is Role.NONE else old.replace(role=Role.NONE), new]
            made.append(new)
            notes += said
        return Outcome(portfolio.replace(series=kept), made, list(dict.fromkeys(notes)))


def _role_after(old: Series, new: Series) -> Role:
    """Growth stands for a level in the roles that are only ever used for their growth."""
    if new.kind is old.kind:
        return old.role
    if old.role in SECTOR_ROLES:
        return old.role if new.kind is SeriesKind.RETURN else Role.NONE
    return Role.NONE if old.role in (Role.SHARE_PRICE, Role.DIVIDEND) else old.role


def likely_deflator(portfolio: Portfolio) -> str:
    """The id of the series that stands for consumer prices; empty if none seems to."""
    words = ("cpi", "consumer price", "retail prices index", "hicp", "rpi")
    usable = [each for each in portfolio.series if each.kind in DEFLATORS]
    named = [each for each in usable if any(word in same_name(each.name) for word in words)]
    by_role = [each for each in usable if each.role is Role.PRICE_INFLATION]
    return next((each.id for each in (*by_role, *named)), "")


def _deflated(portfolio: Portfolio, series: Series, settings: Deflate) -> Made:
    prices = series_with(portfolio, settings.prices)
    if prices is None:
        raise InputError("Choose a consumer price index to deflate by. If there is none, add one.")
    return operations.deflated(series, prices)


DEFLATORS = (SeriesKind.PRICE, SeriesKind.RETURN)
TRANSFORMS = (
    Transform(
        "Trim",
        "Keep the periods from one date to another, such as 1999, 1999-Q1 or 1999-01.",
        Trim,
        lambda _, series, s: operations.trimmed(series, s.start, s.end),
        lambda _: "trimmed",
    ),
    Transform(
        "Resample",
        "Gather the values into longer periods. A mean is smoother than the last value, "
        "and so understates risk.",
        Resample,
        lambda _, series, s: operations.resampled(
            series, Frequency(s.length.value), "mean" if s.taking is Taking.MEAN else "last"
        ),
        lambda settings: str(settings.length),
    ),
    Transform(
        "Deflate",
        "Take inflation out of a price, a return or a rate.",
        Deflate,
        _deflated,
        lambda _: "real",
    ),
    Transform(
        "Unsmooth",
        "Valuations lag the market and hide some of its risk. This recovers the returns behind "
        "them. Leave the smoothing blank to use the returns' own autocorrelation.",
        Unsmooth,
        lambda _, series, s: operations.unsmoothed(series, s.smoothing),
        lambda _: "unsmoothed",
    ),
    Transform(
        "Turn into growth",
        "Turn a price or another level into its growth.",
        Growth,
        lambda _, series, s: operations.as_growth(series, s.span is Span.YEAR),
        lambda settings: "yearly growth" if settings.span is Span.YEAR else "growth",
    ),
)
