"""The commands with their arguments and flags, and what would break a script that calls them."""

from enum import Enum

import typer

from propdesk.cli.app import commands


def describe_commands():
    group = typer.main.get_command(commands())
    described = {name: _command(command) for name, command in group.commands.items()}
    return {"propdesk": _command(group), **described}


def _command(command):
    arguments, flags = [], {}
    for parameter in command.params:
        about = {"required": parameter.required, "repeats": parameter.multiple}
        if parameter.param_type_name == "argument":
            arguments.append({"name": parameter.metavar.strip("[]"), **_stated(about)})
            continue
        about |= {"takes_value": not parameter.is_flag, "choices": _choices(parameter)}
        flags |= dict.fromkeys([*parameter.opts, *parameter.secondary_opts], _stated(about))
    flags |= {name: {} for name in command.context_settings.get("help_option_names", ())}
    return {"arguments": arguments, "flags": flags}


def _stated(about):
    return {key: value for key, value in about.items() if value}


def _choices(option):
    """Most flags check their own answers, and list them in the help as `[FIELD=]this|that`."""
    kind = option.type_descriptor.annotation
    if isinstance(kind, type) and issubclass(kind, Enum):
        return [member.value for member in kind]
    listed = (option.metavar or "").rpartition("]")[2].rpartition("=")[2]
    return listed.split("|") if "|" in listed else []


def command_breaks(released, current):
    for name, command in released.items():
        if name not in current:
            yield f"{name} is gone"
            continue
        yield from _argument_breaks(name, command["arguments"], current[name]["arguments"])
        yield from _flag_breaks(name, command["flags"], current[name]["flags"])


def _argument_breaks(command, released, current):
    for at, argument in enumerate(released):
        if at >= len(current) or current[at]["name"] != argument["name"]:
            yield f"{command}: {argument['name']} is no longer argument {at + 1}"
    for at, argument in enumerate(current):
        if argument.get("required") and not (at < len(released) and released[at].get("required")):
            yield f"{command}: {argument['name']} is now required"


def _flag_breaks(command, released, current):
    for name, was in released.items():
        now = current.get(name)
        if now is None:
            yield f"{command} {name} is gone"
            continue
        if was.get("takes_value") != now.get("takes_value"):
            change = "no longer" if was.get("takes_value") else "now"
            yield f"{command} {name} {change} takes a value"
        if was.get("repeats") and not now.get("repeats"):
            yield f"{command} {name} no longer repeats"
        for choice in was.get("choices", ()):
            if choice not in now.get("choices", ()):
                yield f"{command} {name} no longer offers {choice}"
    for name, now in current.items():
        if now.get("required") and not released.get(name, {}).get("required"):
            yield f"{command} {name} is now required"
