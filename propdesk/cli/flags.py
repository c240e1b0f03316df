"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

import typer

from propdesk.portfolio import InputError

File = Annotated[Path, typer.Argument(metavar="FILE", help="A .propdesk portfolio.")]
Output = Annotated[Path, typer.Option("--output", "-o", metavar="FILE", help="The file to write.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]


def refuse_overwrite(output: Path, *inputs: Path | None) -> None:
    for each in inputs:
        if each and each.exists() and output.exists() and each.samefile(output):
            raise InputError(f"{output} is also an input. Give -o another name.")
