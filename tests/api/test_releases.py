"""A program that was written against a release keeps working. Things may be added, but not renamed or dropped."""

import json
import subprocess
import sys
from typing import NamedTuple

import pytest

from shops import ROOT

POSITIONAL = ("positional_only", "positional_or_keyword")
VARIADIC = ("var_positional", "var_keyword")


class Parameter(NamedTuple):
    name: str
    kind: str
    default: str | None = None


@pytest.fixture(scope="module", params=["0.1.0"])
def release(request):
    return json.loads((ROOT / f"tests/data/releases/{request.param}.json").read_text("utf-8"))


@pytest.fixture(scope="module")
def today():
    done = subprocess.run([sys.executable, ROOT / "tests/public_surface.py"], capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


def breaches(released, present):
    """Says why a call that fits the released parameters would fail, or mean something else, with the present ones."""
    old = [Parameter(*text.split(" ", 2)) for text in released]
    new = [Parameter(*text.split(" ", 2)) for text in present]
    by_name = {parameter.name: parameter for parameter in new}
    takes_any_keyword = any(parameter.kind == "var_keyword" for parameter in new)
    for position, parameter in enumerate(old):
        successor = by_name.get(parameter.name)
        if parameter.kind in VARIADIC:
            if all(other.kind != parameter.kind for other in new):
                yield f"*{parameter.name} is gone"
        elif successor is None:
            if not (parameter.kind == "keyword_only" and takes_any_keyword):
                yield f"{parameter.name} is gone"
        elif parameter.kind in POSITIONAL and (successor.kind not in POSITIONAL or new.index(successor) != position):
            yield f"{parameter.name} has moved"
        elif parameter.default is not None and successor.default is None:
            yield f"{parameter.name} is now required"
        elif parameter.default not in (None, "...", successor.default):
            yield f"{parameter.name} has another default"
    old_names = {parameter.name for parameter in old}
    for parameter in new:
        if parameter.name not in old_names and parameter.default is None and parameter.kind not in VARIADIC:
            yield f"{parameter.name} is new and required"


@pytest.mark.parametrize(
    ("present", "expected"),
    [
        (["shop positional_or_keyword", "seed keyword_only 0", "more keyword_only None"], []),
        (["shop positional_or_keyword"], ["seed is gone"]),
        (["shop keyword_only", "seed keyword_only 0"], ["shop has moved"]),
        (["shop positional_or_keyword", "seed keyword_only"], ["seed is now required"]),
        (["shop positional_or_keyword", "seed keyword_only 1"], ["seed has another default"]),
        (["shop positional_or_keyword", "seed keyword_only 0", "more keyword_only"], ["more is new and required"]),
    ],
)
def test_a_changed_signature_is_noticed(present, expected):
    assert list(breaches(["shop positional_or_keyword", "seed keyword_only 0"], present)) == expected


def test_every_name_member_and_hook_is_still_there(release, today):
    assert sorted(set(release["names"]) - set(today["names"])) == []


def test_every_call_still_fits(release, today):
    broken = [
        f"{name}: {breach}"
        for name, parameters in release["signatures"].items()
        for breach in breaches(parameters, today["signatures"].get(name, []))
    ]
    assert broken == []


def test_rows_keep_the_order_of_their_fields(release, today):
    beginnings = {name: today["tuples"][name][: len(fields)] for name, fields in release["tuples"].items()}
    assert beginnings == release["tuples"]


def test_a_subclass_need_not_implement_more(release, today):
    for name, methods in release["abstract"].items():
        assert set(today["abstract"][name]) <= set(methods), name


def test_every_command_takes_the_same_flags_and_arguments(release, today):
    for name, released in release["commands"].items():
        present = today["commands"][name]
        count = len(released["arguments"])
        assert set(released["flags"]) <= set(present["flags"]), name
        assert present["arguments"][:count] == released["arguments"], name
        added = [*present["arguments"][count:], *(set(present["flags"]) - set(released["flags"]))]
        assert [each for each in added if "required" in each] == [], name


def test_every_key_of_json_is_still_printed(release, today):
    lost = {command: sorted(set(keys) - set(today["json"][command])) for command, keys in release["json"].items()}
    assert {command: keys for command, keys in lost.items() if keys} == {}
