"""Pins what programs may rely on. After adding a name, run `python -m tests.test_interface`.

That rewrites interface.txt, and refuses to if a promise would be lost. promises/ holds the
interface of each release, and is never rewritten.
"""

import argparse
import hashlib
from pathlib import Path

import pytest

from tests.compatibility import broken_promises, unpinned
from tests.interface_lines import flags, interface, signature

PINNED = Path(__file__).with_name("interface.txt")
RELEASES = {"4eb0ff2": "64b8b3291514486db1d1375218b1ddca0bcfa4c10ff231e1845a4f6cac526e4f"}


def lines(file):
    return file.read_text(encoding="utf-8").splitlines()


def released(name):
    return lines(PINNED.with_name("promises") / f"{name}.txt")


@pytest.fixture(scope="module")
def current():
    return interface()


@pytest.mark.parametrize("release", RELEASES)
def test_programs_written_for_a_release_still_run(release, current):
    promised = released(release)
    digest = hashlib.sha256("\n".join(promised).encode()).hexdigest()
    assert digest == RELEASES[release], "a release's promises are never edited"
    assert broken_promises(promised, current) == []


def test_the_public_interface_is_as_pinned(current):
    assert broken_promises(lines(PINNED), current) == [], "these were promised"
    assert unpinned(lines(PINNED), current) == [], "these are new; pin them"


def described(function):
    return [f"f{signature(function)}"]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (lambda a, b=1: 0, lambda a, b=1, c=2, *, d=None: 0),
        (lambda a, *, b=1, c=2: 0, lambda a, *, new=0, c=2, b=1: 0),
        (lambda a, *, b: 0, lambda a=1, b=2: 0),
        (lambda a, /: 0, lambda renamed, *more, **options: 0),
        (lambda *items, b=("x, y", "=)"): 0, lambda *parts, c=0, b=("x, y", "=)"): 0),
    ],
)
def test_a_wider_signature_is_accepted(old, new):
    assert broken_promises(described(old), described(new)) == []
    assert unpinned(described(old), described(new)) == []


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        (lambda a, b: 0, lambda a: 0, "b is no longer argument 2"),
        (lambda a, b: 0, lambda a, c: 0, "b is no longer argument 2"),
        (lambda a, b: 0, lambda b, a: 0, "a is no longer argument 1"),
        (lambda a, b=1: 0, lambda a, c=0, b=1: 0, "b is no longer argument 2"),
        (lambda a, b=1: 0, lambda a, *, b=1: 0, "b is no longer argument 2"),
        (lambda a: 0, lambda a, /: 0, "a can no longer be given by name"),
        (lambda a: 0, lambda a, b: 0, "b is new and required"),
        (lambda a: 0, lambda a, *, b: 0, "b is new and required"),
        (lambda a=1: 0, lambda a: 0, "the default of a was 1 and is gone"),
        (lambda *, a=(1, 2): 0, lambda *, a=(1, 3): 0, "the default of a was (1, 2) and is (1, 3)"),
        (lambda a=None: 0, lambda a="None": 0, "the default of a was None and is 'None'"),
        (lambda *, a=1: 0, lambda **options: 0, "a is gone"),
        (lambda **options: 0, lambda: 0, "** is gone"),
        (lambda *items: 0, lambda: 0, "* is gone"),
        (lambda *items: 0, lambda a=1, *items: 0, "a takes a value that went to the other"),
    ],
)
def test_a_signature_that_breaks_a_call_is_refused(old, new, fault):
    assert f"f: {fault}" in "\n".join(broken_promises(described(old), described(new)))


def test_lost_and_new_names():
    old = ["m.f(a)", "m.g(a)", "m.Error is caught as ValueError", "ea variable gdp"]
    new = ["m.f", "m.h(a)", "ea variable gdp"]
    assert broken_promises(old, new) == [
        "m.Error is caught as ValueError is gone",
        "m.f: can no longer be called",
        "m.g is gone",
    ]
    assert unpinned(old, new) == ["m.h"]


ARGUMENTS = {
    "file": {},
    "out": {},
    "-q --quarters": {"type": int, "default": 40},
    "--mode": {"choices": ["a", "b"]},
    "--set": {"action": "append"},
    "--quiet": {"action": "store_true"},
}


def command_with(arguments, exclusive=()):
    parser = argparse.ArgumentParser()
    group = parser.add_mutually_exclusive_group()
    for names, terms in arguments.items():
        if terms is not None:
            (group if names in exclusive else parser).add_argument(*names.split(), **terms)
    return list(flags(parser, "tool run"))


@pytest.mark.parametrize(
    "change",
    [
        {"--new": {"default": 1}},
        {"more": {"nargs": "?"}},
        {"out": {"nargs": "?"}},
        {"--mode": {"choices": ["a", "b", "c"]}},
        {"--mode": {}},
        {"-q --quarters": {"type": float, "default": 40}},
    ],
)
def test_a_wider_command_is_accepted(change):
    old, new = command_with(ARGUMENTS), command_with(ARGUMENTS | change)
    assert (broken_promises(old, new), unpinned(old, new)) == ([], [])


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"--mode": None}, "--mode is gone"),
        ({"-q --quarters": None, "--quarters": {"type": int, "default": 40}}, "-q is gone"),
        ({"--mode": {"choices": ["a", "c"]}}, "no longer takes b"),
        ({"file": {"choices": ["a"]}}, "no longer takes any other"),
        ({"file": {"type": int}}, "now takes only int"),
        ({"file": None}, "OUT: its position was 2 and is 1"),
        ({"-q --quarters": {"type": int, "default": 20}}, "its default was 40 and is 20"),
        ({"--mode": {"required": True}}, "is now required"),
        ({"--new": {"required": True}}, "--new is new and required"),
        ({"more": {}}, "MORE is new and required"),
        ({"--set": {}}, "can no longer be repeated"),
        ({"--quiet": {"default": False}}, "takes another number of values"),
    ],
)
def test_a_command_that_breaks_a_script_is_refused(change, fault):
    faults = broken_promises(command_with(ARGUMENTS), command_with(ARGUMENTS | change))
    assert fault in "\n".join(faults)


def test_only_a_new_flag_may_exclude_an_old_one():
    old, wider = command_with(ARGUMENTS), ARGUMENTS | {"--new": {}}
    assert broken_promises(old, command_with(wider, ["--new", "--set"])) == []
    faults = broken_promises(old, command_with(wider, ["--mode", "--set"]))
    assert faults[0] == "tool run --mode: now excludes --set"


if __name__ == "__main__":
    described_now = interface()
    promises = [lines(PINNED), *map(released, RELEASES)]
    if lost := sorted({f for each in promises for f in broken_promises(each, described_now)}):
        raise SystemExit("\n".join(["Nothing was pinned, as promises would be lost:", *lost]))
    PINNED.write_text("\n".join(described_now) + "\n", encoding="utf-8")
