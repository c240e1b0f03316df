"""A command for each study, with a flag for each of its settings."""

import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.cli import output
from propdesk.cli.flags import File, Json
from propdesk.portfolio import InputError, Portfolio, load_portfolio
from propdesk.portfolio.fields import FieldSpec, Kind, specs
from propdesk.portfolio.formats import Formats
from propdesk.studies import bridge
from propdesk.studies.rolling import as_earlier
from propdesk.studies.study import Context, Study
from propdesk.studies.valuation import value_portfolio

Earlier = Annotated[
    Path | None, typer.Option("--earlier", metavar="FILE", help="The portfolio to start from.")
]
Working = Annotated[bool, typer.Option("--working", help="Also print the working.")]


def _flag(spec: FieldSpec) -> str:
    return "--" + spec.name.strip("_").replace("_", "-")


def _rate(text: str, spec: FieldSpec) -> object:
    """4%, 4 and 0.04 are one rate; from 0.25 to 1 a bare number could be either."""
    if "%" not in text and text.strip():
        number = Formats().parse_number(text)
        if abs(number) < 0.25:
            return number
        if abs(number) <= 1:
            raise InputError(f'"{text}" could be {number:g}% or {number * 100:g}%. Add a % sign.')
    return Formats().parse(text, spec)


def _setting(study: Study[Any], portfolio: Portfolio, spec: FieldSpec, text: str) -> object:
    try:
        if spec.kind is Kind.PICK:
            return study.pick(portfolio, spec.name, text)
        value = _rate(text, spec) if spec.kind is Kind.PERCENT else Formats().parse(text, spec)
        study.settings().replace(**{spec.name: value})
    except InputError as error:
        raise InputError(f"{_flag(spec)}: {str(error).removeprefix(spec.title + ': ')}") from None
    return value


def study_command(study: Study[Any]) -> Callable[..., None]:
    settings = specs(study.settings)

    def command(
        file: Path, json: bool, working: bool, earlier: Path | None = None, **given: str | None
    ) -> None:
        portfolio = load_portfolio(file)
        if earlier:
            portfolio = portfolio.replace(earlier=as_earlier(load_portfolio(earlier)))
        overrides = {
            name: _setting(study, portfolio, settings[name], text)
            for name, text in given.items()
            if text is not None
        }
        valuation = value_portfolio(portfolio)
        result = study.run(Context(valuation, Formats()), overrides)
        if json:
            print(output.as_json(output.result_data(result, valuation.complete)))
        else:
            label = " (made-up example)" if portfolio.made_up else ""
            heading = f"{portfolio.name}{label}, at {portfolio.valuation_date}"
            print(output.result_text(result, heading, working))

    def parameter(name: str, annotation: object, default: object) -> inspect.Parameter:
        kind = inspect.Parameter.KEYWORD_ONLY
        return inspect.Parameter(name, kind, annotation=annotation, default=default)

    parameters = [parameter("file", File, inspect.Parameter.empty)]
    for spec in settings.values():
        choices = "|".join(each.value for each in spec.choices)
        metavar = choices or ("NAME" if spec.kind is Kind.PICK else spec.kind.name)
        option = typer.Option(_flag(spec), help=spec.about, metavar=metavar)
        parameters.append(parameter(spec.name, Annotated[str | None, option], None))
    if study is bridge.STUDY:
        parameters.append(parameter("earlier", Earlier, None))
    parameters += [parameter("working", Working, False), parameter("json", Json, False)]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {each.name: each.annotation for each in parameters}
    return command
