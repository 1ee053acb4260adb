"""The names, arguments and flags that users' programs can rely on, as JSON data.

`python tests/support/surface.py > tests/data/released.json` records a release.
"""

import dataclasses
import importlib
import inspect
import json

import typer

from revcomp.cli.app import app

# Each package with the names of it that are promised; None stands for its `__all__`.
PACKAGES = {
    "revcomp": None,
    "revcomp.ir": None,
    "revcomp.decoders": None,
    "revcomp.reference": None,
    "revcomp.errors": ["InputError", "InputWarning", "TooLargeError"],
    "revcomp.passes": ["simplify"],
    "revcomp.simulation": ["Simulator"],
    "revcomp.verification": ["check_modules"],
}


def arguments(function):
    """[name, kind, default] of each; the default is None if the argument is required."""
    try:
        parameters = inspect.signature(function).parameters.values()
    except (TypeError, ValueError):
        return None
    return [[each.name, each.kind.name, default_of(each)] for each in parameters]


def default_of(parameter):
    if parameter.default is parameter.empty:
        return None
    return "function" if inspect.isfunction(parameter.default) else repr(parameter.default)


def members(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("revcomp")]
    names = {name for base in ours for name in vars(base)}
    if dataclasses.is_dataclass(cls):
        names |= {field.name for field in dataclasses.fields(cls)}
    for name in sorted(names):
        member = getattr(cls, name, None)
        operator = inspect.isfunction(member) and name.endswith("__") and name != "__post_init__"
        if operator or not name.startswith("_"):
            yield name, arguments(member) if inspect.isroutine(member) else None


def library():
    """The arguments of each name, or None where it is not called."""
    found = {}
    for package, names in PACKAGES.items():
        module = importlib.import_module(package)
        for name in names or module.__all__:
            value = getattr(module, name)
            is_class = inspect.isclass(value)
            found[f"{package}.{name}"] = (
                arguments(value) if is_class or inspect.isroutine(value) else None
            )
            if is_class:
                found |= {f"{package}.{name}.{key}": args for key, args in members(value)}
    return found


def command_line():
    """[values, is a switch, default, is required] of each flag, and of each operand by place."""
    found = {}
    for verb, command in typer.main.get_command(app).commands.items():
        operands = [each for each in command.params if each.param_type_name == "argument"]
        for each in command.params:
            names = [operands.index(each)] if each in operands else each.opts + each.secondary_opts
            switch = getattr(each, "is_flag", False)
            for name in names:
                found[f"{verb} {name}"] = [
                    each.nargs,
                    switch,
                    repr(each.default),
                    each.required,
                ]
    return found


if __name__ == "__main__":
    entries = {**library(), **{f"$ {flag}": facts for flag, facts in command_line().items()}}
    lines = (f"{json.dumps(name)}: {json.dumps(facts)}" for name, facts in entries.items())
    print("{\n" + ",\n".join(lines) + "\n}")
