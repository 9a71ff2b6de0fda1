"""Lists the package's public API, a name to a line, and finds what breaks an earlier list.

At a release: python public_api.py > released_api.txt
"""

import dis
import importlib
import inspect
import re
import typing

MODULES = ["tidelock_federate", "tidelock_federate.continuous", "tidelock_federate.encoding"]
PROTOCOLS = {"__enter__", "__exit__", "__getitem__", "__iter__", "__len__"}
# Only the package makes these, so their constructors can change.
HANDED_OUT = {"Class", "Field"}


def listing():
    lines = []
    for module in map(importlib.import_module, MODULES):
        for name in module.__all__:
            path = f"{module.__name__}.{name}".removeprefix(f"{MODULES[0]}.")
            lines += describe(path, getattr(module, name))
    return sorted(set(lines))


def describe(path, thing):
    if typing.get_origin(thing) is typing.Literal:
        return [f"{path}[{it!r}]" for it in typing.get_args(thing)]
    if inspect.isfunction(thing):
        return [path + signature(inspect.signature(thing).parameters.values())]
    if typing.get_origin(thing) or not inspect.isclass(thing):
        return [path]
    bases = [it.__name__ for it in thing.__mro__[1:] if is_public(it)]
    lines = [path, *(f"{path} < {it}" for it in bases)]
    for name, member in members(thing).items():
        if inspect.isfunction(member):
            _, *parameters = inspect.signature(member).parameters.values()
            # Python calls a protocol's methods, so their parameters are no promise.
            lines.append(f"{path}.{name}{'' if name in PROTOCOLS else signature(parameters)}")
        else:
            lines.append(f"{path}.{name}")
    return lines


def is_ours(kind):
    return kind.__module__.startswith(MODULES[0])


def is_public(kind):
    if is_ours(kind):
        return any(kind.__name__ in importlib.import_module(it).__all__ for it in MODULES)
    return issubclass(kind, Exception) or kind.__name__ in ("Mapping", "Enum")


def members(kind):
    found = {}
    for level in filter(is_ours, reversed(kind.__mro__)):
        found |= dict.fromkeys(inspect.get_annotations(level)) | vars(level)
        if inspect.isfunction(constructor := vars(level).get("__init__")):
            steps = dis.get_instructions(constructor)
            found |= {it.argval: None for it in steps if it.opname == "STORE_ATTR"}
    special = PROTOCOLS if kind.__name__ in HANDED_OUT else {"__init__", *PROTOCOLS}
    return {name: it for name, it in found.items() if name in special or name[0] != "_"}


def signature(parameters):
    return str(inspect.Signature([it.replace(annotation=it.empty) for it in parameters]))


class Parameter(typing.NamedTuple):
    name: str
    # Where a call can give it without its name.
    place: int | None
    is_keyword: bool
    default: str


def parse(text):
    # A comma within a default does not count.
    words = re.findall(r"(?:\([^)]*\)|[^,])+", text.removesuffix(")"))
    words, parameters, place = [it.strip() for it in words], [], 0
    for index, word in enumerate(words):
        name, _, default = word.partition("=")
        place = None if name.startswith("*") else place
        if name not in ("/", "*"):
            parameters.append(Parameter(name, place, "/" not in words[index:], default))
            place = None if place is None else place + 1
    return parameters


def parameter_breaks(before, now):
    added = list(now)
    for old in before:
        same = [
            it for it in now if (it.name == old.name if old.is_keyword else it.place == old.place)
        ]
        if not same:
            yield f"`{old.name}` is gone"
            continue
        added.remove(new := same[0])
        if old.place not in (None, new.place) or old.is_keyword > new.is_keyword:
            yield f"`{old.name}` has moved"
        elif old.default and not new.default:
            yield f"`{old.name}` is now required"
        elif old.default not in ("", new.default):
            yield f"`{old.name}` has another default"
    yield from (
        f"`{it.name}` is new and required" for it in added if not it.default and it.name[0] != "*"
    )


def breaks(released, present):
    """Each way in which a program for the released API could fail on the present one."""
    now = {line.partition("(")[0]: line.partition("(")[2] for line in present}
    found = []
    for name, _, parameters in (line.partition("(") for line in released):
        if name not in now:
            found.append(f"{name}: gone")
        elif bool(parameters) != bool(now[name]):
            found.append(f"{name}: {'no longer' if parameters else 'now'} a method")
        else:
            found += [
                f"{name}: {it}" for it in parameter_breaks(parse(parameters), parse(now[name]))
            ]
    return found


if __name__ == "__main__":
    print("\n".join(listing()))
