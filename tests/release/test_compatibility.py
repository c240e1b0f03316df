"""Whatever a release has offered to scripts is still there. Additions are free."""

import json

import pytest

from tests.release.__main__ import RELEASES
from tests.release.commands import command_breaks, describe_commands
from tests.release.json_keys import key_paths, lay_out_inputs, printed_keys
from tests.release.python_names import describe, describe_names, name_breaks

RELEASED = {
    file.stem: json.loads(file.read_text(encoding="utf-8"))
    for file in sorted(RELEASES.glob("*.json"))
}
LINES = list(dict.fromkeys(line for release in RELEASED.values() for line in release["json"]))


@pytest.fixture(scope="module")
def inputs(tmp_path_factory):
    folder = tmp_path_factory.mktemp("release")
    lay_out_inputs(folder)
    return folder


def test_the_first_release_is_recorded():
    assert "0.1.0" in RELEASED


@pytest.mark.parametrize("version", RELEASED)
def test_released_commands_and_flags_remain(version):
    assert list(command_breaks(RELEASED[version]["commands"], describe_commands())) == []


@pytest.mark.parametrize("version", RELEASED)
def test_released_python_names_remain(version):
    assert list(name_breaks(RELEASED[version]["python"], describe_names())) == []


@pytest.mark.parametrize("line", LINES)
def test_released_json_keys_remain(line, inputs):
    released = {key for release in RELEASED.values() for key in release["json"].get(line, ())}
    assert sorted(released - set(printed_keys(line, inputs))) == []


def test_keys_are_found_in_every_row_of_a_list():
    printed = {"loans": [{"name": "A"}, {"equity": {"dv01": None}}]}
    assert list(key_paths(printed)) == [
        "loans",
        "loans[].name",
        "loans[].equity",
        "loans[].equity.dv01",
    ]


@pytest.mark.parametrize(
    ("changed", "breaks"),
    [
        (lambda rent, years=5, growth=0, *, exact=True, timing=None: 0, False),
        (lambda rent=1, years=5, exact=True: 0, False),
        (lambda rent, *, exact=True: 0, True),
        (lambda rent, years=10, *, exact=True: 0, True),
        (lambda rent, years, *, exact=True: 0, True),
        (lambda years=5, rent=1, *, exact=True: 0, True),
        (lambda rent, *, years=5, exact=True: 0, True),
        (lambda rent, /, years=5, *, exact=True: 0, True),
        (lambda rent, years=5, *, exact=True, timing: 0, True),
    ],
)
def test_a_signature_may_only_widen(changed, breaks):
    released = describe("value", lambda rent, years=5, *, exact=True: 0)
    assert any(name_breaks(released, describe("value", changed))) is breaks


FILE = {"name": "FILE", "required": True}
SIDE = {"takes_value": True, "repeats": True, "choices": ["falls", "rises"]}


@pytest.mark.parametrize(
    ("arguments", "flags", "breaks"),
    [
        ([FILE, {"name": "MORE"}], {"--side": SIDE, "--new": {}}, False),
        ([FILE], {"--side": SIDE | {"choices": ["both", "falls", "rises"]}}, False),
        ([FILE], {}, True),
        ([], {"--side": SIDE}, True),
        ([FILE, FILE | {"name": "MORE"}], {"--side": SIDE}, True),
        ([FILE], {"--side": SIDE, "--new": {"required": True}}, True),
        ([FILE], {"--side": SIDE | {"choices": ["falls"]}}, True),
        ([FILE], {"--side": SIDE | {"repeats": False}}, True),
        ([FILE], {"--side": SIDE | {"takes_value": False}}, True),
    ],
)
def test_a_command_may_only_widen(arguments, flags, breaks):
    released = {"tails": {"arguments": [FILE], "flags": {"--side": SIDE}}}
    current = {"tails": {"arguments": arguments, "flags": flags}}
    assert any(command_breaks(released, current)) is breaks
