"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from propdesk.portfolio import InputError
from propdesk.portfolio.storage import backup_path

File = Annotated[Path, typer.Argument(metavar="FILE", help="A .propdesk portfolio.")]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def refuse_overwrite(output: Path, *inputs: Path | None) -> None:
    for each in inputs:
        if each and each.exists() and output.exists() and each.samefile(output):
            raise InputError(f"{output} is also an input. Give -o another name.")


def replacing_note(output: Path) -> list[str]:
    if not output.is_file():
        return []
    return [f"The earlier {output.name} was replaced; it is kept as {backup_path(output).name}."]
