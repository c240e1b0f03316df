"""A command for each study, with a flag for each of its settings."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.cli import output
from propdesk.cli.extras import EXTRAS, FROM_TABLE
from propdesk.cli.flags import File, Json
from propdesk.cli.series_command import TABLE_FLAGS, open_series
from propdesk.importing.files.sources import is_portfolio
from propdesk.portfolio import InputError, Portfolio, SeriesKind, load_portfolio
from propdesk.portfolio.fields import specs
from propdesk.portfolio.limits import same_name
from propdesk.studies.study import Context, Study
from propdesk.text.formats import Formats
from propdesk.text.kinds import FieldSpec, Kind
from propdesk.valuation import value_portfolio

Table = Annotated[
    Path, typer.Argument(metavar="TABLE", help="A table of series, or a portfolio with some.")
]
AnyTable = Annotated[
    Path | None, typer.Argument(metavar="[TABLE]", help="Series, or a portfolio with some.")
]
Working = Annotated[bool, typer.Option("--working", help="Also print the working.")]


_GROWING = (SeriesKind.PRICE, SeriesKind.RETURN)
_KINDS: dict[str, dict[str, Sequence[SeriesKind]]] = {
    "risk": {"sector": _GROWING},
    "tails": {"column": _GROWING},
    "equity-duration": {
        "dividend": (SeriesKind.PRICE,),
        "rate": (SeriesKind.RATE, SeriesKind.YIELD),
    },
}
# The flags that do what a message sends the window's user to a tab for.
_HINTS = {
    "none has the role dividend": "--dividend",
    "none has the role corporate yield": "--rate",
    "its kind under Market data": "--kind",
    '"In percent"': "--rates",
    "start from the US history": "--us-history",
}


def _flag(spec: FieldSpec) -> str:
    return "--" + spec.name.strip("_").replace("_", "-")


def _setting(study: Study[Any], portfolio: Portfolio, spec: FieldSpec, text: Any) -> object:
    try:
        if spec.kind is Kind.PICKS:
            return tuple(study.pick(portfolio, spec.name, each) for each in text)
        if spec.kind is Kind.PICK:
            return study.pick(portfolio, spec.name, text)
        value = Formats().parse_flag(text, spec)
        study.settings().replace(**{spec.name: value})
    except InputError as error:
        raise InputError(f"{_flag(spec)}: {str(error).removeprefix(spec.title + ': ')}") from None
    return value


def _wanted(study: Study[Any], given: Mapping[str, Any]) -> dict[str, Sequence[SeriesKind]]:
    """Naming a series for a flag says what kind it is."""
    return {
        same_name(name): kinds
        for setting, kinds in _KINDS.get(study.key, {}).items()
        for name in ([given[setting]] if isinstance(given[setting], str) else given[setting] or ())
    }


def _opened(
    study: Study[Any], file: Path | None, given: Mapping[str, Any]
) -> tuple[Portfolio, str, list[str]]:
    """What to study, a heading for it, and notes on how it was read."""
    if file is None:
        return Portfolio(valuation_date=date.today()), "", []
    if study.reads != "portfolio":
        portfolio, notes = open_series(file, {**given, "wanted": _wanted(study, given)})
        if study.key in FROM_TABLE and not is_portfolio(file):
            portfolio, said = FROM_TABLE[study.key](portfolio)
            notes += said
        return portfolio, file.name, notes
    portfolio = load_portfolio(file)
    label = " (made-up example)" if portfolio.made_up else ""
    return portfolio, f"{portfolio.name}{label}, at {portfolio.valuation_date}", []


def study_command(study: Study[Any]) -> Callable[..., None]:
    settings, extras = specs(study.settings), EXTRAS.get(study.key, ())

    def command(file: Path | None, json: bool, working: bool, **given: Any) -> None:
        portfolio, heading, notes = _opened(study, file, given)
        used = [(extra, given[extra.name]) for extra in extras if given[extra.name] is not None]
        for extra, value in used:
            portfolio = extra.before(portfolio, value) if extra.before else portfolio
        overrides = {
            name: _setting(study, portfolio, spec, given[name])
            for name, spec in settings.items()
            if given[name] is not None
        }
        context = Context(value_portfolio(portfolio), Formats())
        result = study.run(context, overrides)
        if result.refused:
            hints = [f"(Use {flag}.)" for words, flag in _HINTS.items() if words in result.finding]
            raise InputError(
                " ".join([*([f"{file.name}:"] if file else []), result.finding, *hints])
            )
        chosen = study.saved_settings(portfolio)[0].replace(**overrides)
        for extra, value in used:
            notes += extra.after(context, chosen, file, value) if extra.after else ()
        result = replace(result, notes=(*result.notes, *notes))
        if json:
            print(output.as_json(output.result_data(result, context.valuation.complete)))
        else:
            print(output.result_text(result, heading, working))

    parameters = _parameters(study)
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command


def _parameters(study: Study[Any]) -> list[inspect.Parameter]:
    def parameter(name: str, annotation: object, default: object = None) -> inspect.Parameter:
        kind = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(name, kind, annotation=annotation, default=default)

    if study.reads == "series if any":
        parameters = [parameter("file", AnyTable)]
    else:
        file = File if study.reads == "portfolio" else Table
        parameters = [parameter("file", file, inspect.Parameter.empty)]
    for spec in specs(study.settings).values():
        choices = "|".join(each.value for each in spec.choices)
        metavar = choices or ("NAME" if spec.kind in (Kind.PICK, Kind.PICKS) else spec.kind.name)
        option = typer.Option(_flag(spec), help=spec.about, metavar=metavar)
        texts = list[str] | None if spec.kind is Kind.PICKS else str | None
        parameters.append(parameter(spec.name, Annotated[texts, option]))
    parameters += [parameter(each.name, each.annotation) for each in EXTRAS.get(study.key, ())]
    if study.reads != "portfolio":
        parameters += [parameter(name, annotation) for name, annotation in TABLE_FLAGS.items()]
    return [*parameters, parameter("working", Working, False), parameter("json", Json, False)]
