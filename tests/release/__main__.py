"""Record what this version offers to scripts: `python -m tests.release`."""

import json
import sys
import tempfile
from pathlib import Path

from propdesk import __version__
from tests.release.commands import describe_commands
from tests.release.json_keys import LINES, lay_out_inputs, printed_keys
from tests.release.python_names import describe_names

RELEASES = Path(__file__).parents[1] / "fixtures" / "releases"


def _laid_out(value, indent=""):
    """JSON with a line for each flag, key or parameter."""
    flat = json.dumps(value, ensure_ascii=False)
    inner = indent + "  "
    if isinstance(value, dict) and any(isinstance(each, dict | list) for each in value.values()):
        if "choices" in value:
            return flat
        lines = [f"{inner}{json.dumps(key)}: {_laid_out(v, inner)}" for key, v in value.items()]
    elif isinstance(value, list) and value:
        lines = [inner + _laid_out(each, inner) for each in value]
    else:
        return flat
    return "\n".join([flat[0], ",\n".join(lines), indent + flat[-1]])


def record():
    file = RELEASES / f"{__version__}.json"
    if file.exists():
        sys.exit(f"{file.name} exists, and a release never changes. Raise the version first.")
    with tempfile.TemporaryDirectory() as folder:
        lay_out_inputs(Path(folder))
        keys = {line: printed_keys(line, folder) for line in LINES}
    offered = {"commands": describe_commands(), "json": keys, "python": describe_names()}
    if unseen := set(offered["commands"]) - {"propdesk", *(line.split()[0] for line in LINES)}:
        sys.exit(f"Add a line for {', '.join(sorted(unseen))} to LINES in json_keys.py.")
    file.write_text(_laid_out(offered) + "\n", encoding="utf-8")
    print(f"Recorded {file}.")


if __name__ == "__main__":
    record()
