"""The public Python names with their signatures, and what would break code that uses them."""

import dataclasses
import inspect
from enum import Enum

from pydantic import BaseModel

from propdesk import analytics, portfolio

_POSITIONAL = ("positional only", "positional or keyword")


def describe_names():
    described = {}
    for package in (analytics, portfolio):
        for name in package.__all__:
            described |= describe(f"{package.__name__}.{name}", getattr(package, name))
    return described


def describe(name, thing):
    if not inspect.isclass(thing):
        return {name: {"is": "function", "parameters": _parameters(thing)}}
    if issubclass(thing, Enum):
        members = {key: {"is": f"member {m.value!r}"} for key, m in thing.__members__.items()}
        whole = {"is": "enum"}
    elif issubclass(thing, Exception):
        members = {}
        whole = {"is": "exception", "bases": [base.__name__ for base in thing.__mro__[1:-2]]}
    else:
        members = {field: {"is": "attribute"} for field in _fields(thing)}
        whole = {"is": "class", "parameters": _constructor(thing)}
    members = _methods(thing) | members
    return {name: whole} | {f"{name}.{key}": each for key, each in sorted(members.items())}


def _fields(kind):
    if issubclass(kind, BaseModel):
        return list(kind.model_fields)
    return [each.name for each in dataclasses.fields(kind)]


def _constructor(kind):
    if not issubclass(kind, BaseModel):
        return _parameters(kind)
    return [
        {"name": name, "kind": "keyword only"} | _field_default(field)
        for name, field in kind.model_fields.items()
    ]


def _field_default(field):
    if field.default_factory:
        return {"default": "made for each record"}
    return {} if field.is_required() else {"default": _shown(field.default)}


def _shown(default):
    """A record may gain fields, so it is shown by those that were set."""
    if isinstance(default, BaseModel):
        return f"{type(default).__name__}({default.model_dump(exclude_defaults=True) or ''})"
    if inspect.isroutine(default):
        return "a function"
    return repr(default.value if isinstance(default, Enum) else default)


def _methods(kind):
    """Those that propdesk defines, with its operators. A field may become a property."""
    found = {}
    for owner in reversed(kind.__mro__):
        for name, member in vars(owner).items() if _is_ours(owner) else ():
            if name.startswith("_") and not hasattr(float, name):
                continue
            if isinstance(member, property) or hasattr(member, "attrname"):
                found[name] = {"is": "attribute"}
            elif _is_ours(method := getattr(kind, name, None)) and not hasattr(object, name):
                found[name] = {"is": "method", "parameters": _parameters(method)}
    return found


def _is_ours(thing):
    defined = inspect.isroutine(thing) or inspect.isclass(thing)
    return defined and str(getattr(thing, "__module__", "")).startswith("propdesk.")


def _parameters(function):
    return [
        {"name": each.name, "kind": each.kind.name.lower().replace("_", " ")}
        | ({} if each.default is each.empty else {"default": _shown(each.default)})
        for each in inspect.signature(function).parameters.values()
        if each.name != "self"
    ]


def name_breaks(released, current):
    for name, was in released.items():
        now = current.get(name)
        if now is None:
            yield f"{name} is gone"
        elif now["is"] != was["is"]:
            yield f"{name} was {was['is']} and is {now['is']}"
        else:
            for base in was.get("bases", ()):
                if base not in now["bases"]:
                    yield f"{name} is no longer a {base}"
            for cause in _call_breaks(was.get("parameters", []), now.get("parameters", [])):
                yield f"{name}: {cause}"


def _call_breaks(released, current):
    by_name = {each["name"]: each for each in current}
    for at, was in enumerate(released):
        name, now = was["name"], by_name.get(was["name"])
        if now is None:
            yield f"{name} is gone"
            continue
        widened = now["kind"] == "positional or keyword" and not was["kind"].startswith("var")
        if now["kind"] != was["kind"] and not widened:
            yield f"{name} is now {now['kind']}"
        elif was["kind"] in _POSITIONAL and current.index(now) != at:
            yield f"{name} is no longer parameter {at + 1}"
        if "default" in was and now.get("default") != was["default"]:
            yield f"{name} no longer defaults to {was['default']}"
    known = {each["name"] for each in released}
    for now in current:
        if now["name"] not in known and "default" not in now and not now["kind"].startswith("var"):
            yield f"{now['name']} is new and required"
