"""The frame that every study fits."""

import dataclasses
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from pathlib import Path
from typing import Any, Generic, Literal, Protocol, TypeVar

from pydantic import ConfigDict

from propdesk.errors import Place, Remedy
from propdesk.notes import Note, NoteKind, about
from propdesk.portfolio import InputError, Portfolio, SeriesKind
from propdesk.portfolio.fields import FieldError, Record, field, specs
from propdesk.studies.results import StudyResult
from propdesk.text.formats import Formats
from propdesk.text.kinds import Kind
from propdesk.valuation import Valuation

MADE_UP = "Made-up example data: none of these properties, tenants or loans exists."


class Settings(Record):
    """A study's settings. Every field needs a default."""

    # Building every study's validator at once would slow the start.
    model_config = ConfigDict(defer_build=True)


def seed_field(section: str = "") -> Any:
    # It is typed as a float, which holds whole numbers exactly up to this limit.
    about = "The same seed gives the same draws."
    return field("Seed", Kind.SEED, about, section, default=1, ge=0, lt=2**53)


R = TypeVar("R", bound=Record)


def restored(
    record: type[R],
    saved: Mapping[str, object],
    settle: Callable[[str, Any], object] = lambda name, value: value,
) -> tuple[R, list[str]]:
    """Saved settings, and the titles of those that no longer apply and so keep their defaults.

    `settle` gives a saved value its form of today, or raises InputError.
    """
    settings, refused = record(), []
    for name, value in saved.items():
        try:
            settings = settings.replace(**{name: settle(name, value)})
        except InputError:
            spec = specs(record).get(name)
            refused.append(spec.title if spec else name)
    return settings, refused


class Checkpoint(Protocol):
    def __call__(self, done: float | None = None, /) -> None:
        """Raises if the job is cancelled. `done`, from 0 to 1, moves the progress bar."""


def carry_on(done: float | None = None) -> None:
    """The checkpoint of a job that nobody watches."""


@dataclass(frozen=True, slots=True)
class Context:
    """A snapshot to study. Long loops call `checkpoint`, which raises if the job is cancelled."""

    valuation: Valuation
    formats: Formats
    checkpoint: Checkpoint = carry_on

    @property
    def portfolio(self) -> Portfolio:
        return self.valuation.portfolio

    def money(self, amount: float) -> str:
        return f"{self.portfolio.currency}\u00a0{self.formats.number(amount, 0)}".strip()

    def in_currency(self, title: str) -> str:
        return f"{title} ({self.portfolio.currency})" if self.portfolio.currency else title


@dataclass(frozen=True, slots=True)
class Option:
    """One thing in the portfolio that a setting can pick."""

    key: str
    name: str
    group: str = ""

    @property
    def label(self) -> str:
        return f"{self.group}: {self.name}" if self.group else self.name


def _no_options(portfolio: Portfolio, setting: str) -> Sequence[Option]:
    return ()


class Group(StrEnum):
    """A group of tabs, and a part of the report."""

    RATES = "Value and risk"
    DECISIONS = "Decisions"
    MARKET = "Market"
    STRATEGY = "Strategy"


@dataclass(frozen=True, slots=True)
class Flag:
    """A flag that is no setting: it changes the portfolio that is studied, never its file.

    A refusal whose remedy it `mends` names it as a hint.
    """

    name: str
    takes: type[bool | str | Path | list[str]]
    metavar: str | None
    about: str
    change: Callable[[Portfolio, Any], Portfolio]
    mends: Remedy | None = None


@dataclass(frozen=True, slots=True)
class Output:
    """What -o writes. `write` gets the study's settings, and says what it did."""

    metavar: str
    about: str
    write: Callable[[Context, Any, Path], Sequence[str]]


@dataclass(frozen=True, slots=True)
class Command:
    """What a study's command has beyond a flag for each setting."""

    # A portfolio, or else a table of series, which may be optional.
    reads: Literal["portfolio", "series", "series if any"] = "portfolio"
    # They act in this order.
    flags: Sequence[Flag] = ()
    output: Output | None = None
    # What is done first with a table, as opposed to a portfolio.
    from_table: Callable[[Portfolio], tuple[Portfolio, list[Note]]] | None = None
    # By setting: to name a table's series there says that it is of one of these kinds.
    kinds: Mapping[str, Sequence[SeriesKind]] = dataclasses.field(default_factory=dict)
    # The setting whose flag takes several names in a row.
    listing: str = ""


S = TypeVar("S", bound=Settings)


@dataclass(frozen=True, slots=True, kw_only=True)
class Study(Generic[S]):
    """All that the window, the command line and the report know of an analysis."""

    # It names the command and the saved settings, so it never changes.
    key: str
    # These head its tab and its section of the report.
    title: str
    about: str
    group: Group
    # Its page of the manual, with the heading if it shares the page.
    help: str
    settings: type[S]
    compute: Callable[[Context, S], StudyResult]
    options: Callable[[Portfolio, str], Sequence[Option]] = _no_options
    command: Command = dataclasses.field(default_factory=Command)
    # When `compute` raises InputError, the tab shows it with a button that leads here.
    needs: Place = "corrections"
    # The data whose editors stand in its tab, beside the result.
    edits: Place | None = None
    # The keys of other studies whose saved settings it also reads.
    follows: tuple[str, ...] = ()
    # Whose method it follows, from `papers`, for the report to cite.
    papers: tuple[str, ...] = ()

    def saved_settings(self, portfolio: Portfolio) -> tuple[S, list[Note]]:
        """The settings in the portfolio, and a note for each that no longer applies."""

        def settle(name: str, value: Any) -> object:
            spec = specs(self.settings).get(name)
            if spec and spec.kind is Kind.PICK and value != spec.default:
                return self.pick(portfolio, name, str(value))
            if spec and spec.kind is Kind.PICKS and isinstance(value, list):
                return [self.pick(portfolio, name, str(each)) for each in value]
            return value

        settings, refused = restored(self.settings, portfolio.settings.get(self.key, {}), settle)
        text = 'The saved setting "{}" no longer applies; its default is used.'
        return settings, [
            Note(NoteKind.UNUSED, text.format(title), about("setting", title)) for title in refused
        ]

    def pick(self, portfolio: Portfolio, setting: str, text: str) -> str:
        """The key of the option that `text` gives by key, label or name."""
        options, wanted = self.options(portfolio, setting), text.strip().casefold()
        found = [each for each in options if each.key == text] or [
            each for each in options if wanted in (each.label.casefold(), each.name.casefold())
        ]
        if len(found) == 1:
            return found[0].key
        place = "in this portfolio" if self.command.reads == "portfolio" else "among the choices"
        cause = "names more than one thing" if found else f"is not {place}"
        examples = ", ".join(f'"{each.label}"' for each in (found or options)[:4])
        remedy = f"Choose one such as {examples}." if examples else "There is none to choose."
        raise FieldError(specs(self.settings)[setting], f'"{text}" {cause}. {remedy}')

    def run(self, context: Context, overrides: Mapping[str, Any] | None = None) -> StudyResult:
        settings, notes = self.saved_settings(context.portfolio)
        settings = settings.replace(**(overrides or {}))
        try:
            result = self.compute(context, settings)
        except InputError as error:
            result = StudyResult(str(error), needs=self.needs, refused=True, remedy=error.remedy)
        label = [Note(NoteKind.MADE_UP, MADE_UP)] if context.portfolio.made_up else []
        return replace(result, notes=(*label, *notes, *result.notes))


def stage(checkpoint: Checkpoint, start: float, end: float) -> Checkpoint:
    """For a step whose own progress from 0 to 1 is this stretch of the whole."""
    return lambda done=None: checkpoint(None if done is None else start + done * (end - start))
