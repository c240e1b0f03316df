"""A command for each study, with a flag for each of its settings."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, Any

import typer

from propdesk.cli import output
from propdesk.cli.flags import File, Json, refuse_overwrite, replacing_note
from propdesk.cli.series_command import TABLE_FLAGS, TABLE_REMEDIES, open_series
from propdesk.errors import Remedy
from propdesk.importing.files.sources import is_portfolio
from propdesk.notes import Note, NoteKind
from propdesk.portfolio import InputError, Portfolio, SeriesKind, load_portfolio
from propdesk.portfolio.fields import cause_of, specs
from propdesk.portfolio.limits import same_name
from propdesk.studies.study import Context, Flag, Study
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
        raise InputError(f"{_flag(spec)}: {cause_of(error)}") from None
    return value


def _wanted(study: Study[Any], given: Mapping[str, Any]) -> dict[str, Sequence[SeriesKind]]:
    """Naming a series for a flag says what kind it is."""
    return {
        same_name(name): kinds
        for setting, kinds in study.command.kinds.items()
        for name in ([given[setting]] if isinstance(given[setting], str) else given[setting] or ())
    }


def _opened(
    study: Study[Any], file: Path | None, given: Mapping[str, Any]
) -> tuple[Portfolio, str, list[Note]]:
    """What to study, a heading for it, and notes on how it was read."""
    if file is None:
        return Portfolio(valuation_date=date.today()), "", []
    if study.command.reads == "portfolio":
        portfolio = load_portfolio(file)
        label = " (made-up example)" if portfolio.made_up else ""
        return portfolio, f"{portfolio.name}{label}, at {portfolio.valuation_date}", []
    portfolio, on_reading = open_series(file, {**given, "wanted": _wanted(study, given)})
    notes = [Note(NoteKind.SOURCE, text) for text in on_reading]
    if study.command.from_table and not is_portfolio(file):
        portfolio, on_preparing = study.command.from_table(portfolio)
        notes += on_preparing
    return portfolio, file.name, notes


def _hint(study: Study[Any], remedy: Remedy | None) -> str:
    """The flag that does what a refusal sends the window's user to a tab for."""
    flags = {Remedy("settings", name): _flag(spec) for name, spec in specs(study.settings).items()}
    flags |= {flag.mends: flag.name for flag in study.command.flags if flag.mends}
    if study.command.reads != "portfolio":
        flags |= TABLE_REMEDIES
    return f"(Use {flags[remedy]}.)" if remedy in flags else ""


def _parameter_of(flag: Flag) -> str:
    return "flag" + flag.name.replace("-", "_")


def study_command(study: Study[Any]) -> Callable[..., None]:
    def command(file: Path | None, json: bool, working: bool, **given: Any) -> None:
        portfolio, heading, notes = _opened(study, file, given)
        for flag in study.command.flags:
            if (value := given[_parameter_of(flag)]) is not None:
                portfolio = flag.change(portfolio, value)
        overrides = {
            name: _setting(study, portfolio, spec, given[name])
            for name, spec in specs(study.settings).items()
            if given[name] is not None
        }
        context = Context(value_portfolio(portfolio), Formats())
        result = study.run(context, overrides)
        if result.refused:
            place = f"{file.name}:" if file else ""
            said = (place, result.finding, _hint(study, result.remedy))
            raise InputError(" ".join(filter(None, said)))
        if study.command.output and (out := given["out"]):
            refuse_overwrite(out, file)
            replaced = replacing_note(out, is_portfolio=False)
            settings = study.saved_settings(portfolio)[0].replace(**overrides)
            written = study.command.output.write(context, settings, out)
            notes += [Note(NoteKind.SOURCE, text) for text in (*written, *replaced)]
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

    if study.command.reads == "series if any":
        parameters = [parameter("file", AnyTable)]
    else:
        file = File if study.command.reads == "portfolio" else Table
        parameters = [parameter("file", file, inspect.Parameter.empty)]
    for spec in specs(study.settings).values():
        choices = "|".join(each.value for each in spec.choices)
        metavar = choices or ("NAME" if spec.kind in (Kind.PICK, Kind.PICKS) else spec.kind.name)
        option = typer.Option(_flag(spec), help=spec.about, metavar=metavar)
        typed = list[str] | None if spec.kind is Kind.PICKS else str | None
        parameters.append(parameter(spec.name, Annotated[typed, option]))
    for flag in study.command.flags:
        takes: Any = flag.takes
        option = typer.Option(flag.name, help=flag.about, metavar=flag.metavar)
        parameters.append(parameter(_parameter_of(flag), Annotated[takes | None, option]))
    if writes := study.command.output:
        option = typer.Option("--output", "-o", help=writes.about, metavar=writes.metavar)
        parameters.append(parameter("out", Annotated[Path | None, option]))
    if study.command.reads != "portfolio":
        parameters += [parameter(name, annotation) for name, annotation in TABLE_FLAGS.items()]
    return [*parameters, parameter("working", Working, False), parameter("json", Json, False)]


def spread(study: Study[Any], arguments: Sequence[str]) -> list[str]:
    """After the command and its file, `--column A B` stands for `--column A --column B`."""
    if not study.command.listing or len(arguments) < 2 or arguments[1].startswith("-"):
        return list(arguments)
    listing = _flag(specs(study.settings)[study.command.listing])
    words, flag = list(arguments[:2]), ""
    for each in arguments[2:]:
        if each.startswith("--"):
            flag = each
        elif flag == listing and words[-1] != flag:
            words.append(flag)
        words.append(each)
    return words
