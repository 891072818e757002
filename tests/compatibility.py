"""Compares two descriptions of the interface: would a program written for one run on the other?"""

import json
import re
from collections import defaultdict
from inspect import Parameter

POSITIONAL = (Parameter.POSITIONAL_ONLY, Parameter.POSITIONAL_OR_KEYWORD)
NAMED = (Parameter.POSITIONAL_OR_KEYWORD, Parameter.KEYWORD_ONLY)
TOKEN = re.compile(r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|.""")
# What a flag that took so many values may take in their place.
MORE_VALUES = {None: ("?",), "+": ("*",)}


def by_name(lines):
    """Each name's details: signatures, the terms of a flag, or "" for a bare name."""
    found = defaultdict(set)
    for line in lines:
        name, details = re.fullmatch(r"([^({]*?) ?([({].*)?", line).groups("")
        found[name].add(details)
    return dict(found)


def broken_promises(promised, current):
    old, new = by_name(promised), by_name(current)
    faults = [f"{name} is gone" for name in old.keys() - new.keys()]
    for name in old.keys() & new.keys():
        command = name.rpartition(" ")[0]
        old_flags = {other.rpartition(" ")[2] for other in old if other.startswith(f"{command} -")}
        for before in old[name]:
            # A class may declare a name twice, as a field and as a method, say.
            options = [list(changes(before, after, old_flags)) for after in new[name]]
            faults += [f"{name}: {fault}" for fault in min(options, key=len)]
    for name in new.keys() - old.keys():
        if name.rpartition(" ")[0] in old and any('"required"' in terms for terms in new[name]):
            faults.append(f"{name} is new and required")
    return sorted(faults)


def unpinned(promised, current):
    """New names. An added optional argument or flag is not one."""
    old, new = by_name(promised), by_name(current)
    is_flag = {name for name, details in new.items() if min(details).startswith("{")}
    return sorted(new.keys() - old.keys() - is_flag)


def changes(before, after, old_flags):
    if before.startswith("{"):
        yield from flag_changes(json.loads(before), json.loads(after), old_flags)
    elif before and not after:
        yield "can no longer be called"
    elif before:
        yield from signature_changes(parameters(before), parameters(after))


def flag_changes(old, new, old_flags):
    for term in ("position", "default"):
        if old.get(term) != new.get(term):
            yield f"its {term} was {old.get(term)} and is {new.get(term)}"
    if new.get("required") and not old.get("required"):
        yield "is now required"
    if old.get("repeats") and not new.get("repeats"):
        yield "can no longer be repeated"
    if new.get("values") not in (old.get("values"), *MORE_VALUES.get(old.get("values"), ())):
        yield "takes another number of values"
    if new.get("type") not in (None, old.get("type"), "float" * (old.get("type") == "int")):
        yield f"now takes only {new['type']}"
    if "choices" in new and (lost := set(old.get("choices", ["any other"])) - set(new["choices"])):
        yield f"no longer takes {', '.join(sorted(lost))}"
    if rivals := set(new.get("excludes", ())) & old_flags - set(old.get("excludes", ())):
        yield f"now excludes {', '.join(sorted(rivals))}"


def parameters(signature):
    """{name: (kind, the default's text or None)}, in order."""
    pieces, depth = [""], 0
    for token in TOKEN.findall(signature[1:-1]):
        depth += (token in "([{") - (token in ")]}")
        if token == "," and not depth:
            pieces.append("")
        else:
            pieces[-1] += token
    pieces = [piece.strip() for piece in pieces if piece]
    kind, found = POSITIONAL["/" not in pieces], {}
    for piece in pieces:
        name, equals, default = piece.partition("=")
        if name == "/":
            kind = Parameter.POSITIONAL_OR_KEYWORD
        elif name.startswith("**"):
            found["**"] = (Parameter.VAR_KEYWORD, "")
        elif name.startswith("*"):
            kind = Parameter.KEYWORD_ONLY
            found |= {} if name == "*" else {"*": (Parameter.VAR_POSITIONAL, "")}
        else:
            found[name] = (kind, default if equals else None)
    return found


def signature_changes(old, new):
    old_order, new_order = (
        [name for name, (kind, _) in each.items() if kind in POSITIONAL] for each in (old, new)
    )
    kept = set()
    for name, (kind, default) in old.items():
        successor = name
        if kind in POSITIONAL:
            successor = dict(zip(old_order, new_order, strict=False)).get(name)
            if successor is None or (kind in NAMED and successor != name):
                kept.add(name)
                yield f"{name} is no longer argument {old_order.index(name) + 1}"
                continue
        kept.add(successor)
        if successor not in new:
            yield f"{name} is gone"
        elif kind in NAMED and new[successor][0] not in NAMED:
            yield f"{name} can no longer be given by name"
        elif default not in (None, new[successor][1]):
            yield f"the default of {name} was {default} and is {new[successor][1] or 'gone'}"
    if "*" in old and len(new_order) > len(old_order):
        yield f"{new_order[-1]} takes a value that went to the other positional arguments"
    for name, (_, default) in new.items():
        if name not in kept and default is None:
            yield f"{name} is new and required"
