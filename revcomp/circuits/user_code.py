"""Users' own IR functions, named as `file.py:function`. Loading one runs the file."""

from __future__ import annotations

import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from pathlib import Path
from types import ModuleType
from typing import Any

from revcomp import ir
from revcomp.errors import InputError
from revcomp.field_choice import checked_field
from revcomp.files import read_source
from revcomp.ir.types import Kinded

MAX_CHARACTERS = 2**24


@contextmanager
def running_code_of(path: str) -> Iterator[None]:
    """Make any error of a user's code one line that says where. Its prints go to stderr."""
    try:
        with redirect_stdout(sys.stderr):
            yield
    except (InputError, ir.IRError, MemoryError):
        raise
    except SyntaxError as error:
        where = f"{error.filename}:{error.lineno}" if error.lineno else path
        raise InputError(f"{where}: {error.msg}") from error
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == path]
        where = f"{path}:{lines[-1]}" if lines else path
        raise InputError(f"{where}: {type(error).__name__}: {error}") from error


def _run(path: str) -> dict[str, Any]:
    """The names that the file defines. As a script can, it may import its neighbours."""
    source, module = read_source(path, MAX_CHARACTERS), ModuleType(name := Path(path).stem)
    module.__file__, hidden = path, sys.modules.get(name)
    sys.path.insert(0, folder := str(Path(path).resolve().parent))
    sys.modules[name] = module
    try:
        with running_code_of(path):
            exec(compile(source, path, "exec", dont_inherit=True), vars(module))
    finally:
        sys.path.remove(folder)
        sys.modules.pop(name, None)
        if hidden is not None:
            sys.modules[name] = hidden
    return vars(module)


def _named(target: str) -> tuple[str, Any]:
    path, _, name = target.rpartition(":")
    if not path.lower().endswith(".py") or not name:
        raise InputError(f"a program is named as FILE.py:FUNCTION; got {target!r}")
    names = _run(path)
    if name not in names:
        own = [k for k, v in names.items() if getattr(v, "__module__", None) == Path(path).stem]
        raise InputError(f"{path} defines no {name!r}; it has {', '.join(own) or 'no function'}")
    if not callable(names[name]) and not isinstance(names[name], ir.Program):
        raise InputError(f"{target} must be a function; got a {type(names[name]).__name__}")
    return path, names[name]


def _argument_types(
    function: Callable[..., Any], field: ir.Scalar | None
) -> dict[str, ir.Array | Kinded]:
    types: dict[str, ir.Array | Kinded] = {}
    for name, parameter in inspect.signature(function, eval_str=True).parameters.items():
        kinded = parameter.annotation if isinstance(parameter.annotation, Kinded) else None
        declared = kinded.array if kinded else parameter.annotation
        if isinstance(declared, ir.Scalar):
            declared = declared[()]
        if not isinstance(declared, ir.Array):
            if parameter.default is not parameter.empty:
                continue
            raise InputError(
                f"argument {name} of {function.__name__} needs a type, "
                f"such as {name}: ir.F, {name}: ir.F[4] or {name}: ir.UInt(3)"
            )
        if declared.scalar == ir.F:
            if field is None:
                raise InputError(
                    f"--p is required, or --field, as argument {name} has the type ir.F"
                )
            declared = field[declared.shape]
        types[name] = Kinded(declared, kinded.kind) if kinded else declared
    if not types:
        raise InputError(f"{function.__name__} needs at least one argument with a type")
    return types


def load_program(
    target: str | Callable[..., Any],
    p: int | None = None,
    *,
    field: int | str | ir.Scalar | None = None,
    modulus: int | None = None,
) -> ir.Program:
    """The program `outputs ^= function(inputs)` of a function, or of `file.py:function`.

    The annotations give the arguments' types, in which `ir.F` is the field, given as in
    `Params`. The name may also be that of an `ir.Program`. A function with an argument of type
    `ir.Sign` is the body of one.
    """
    unnamed = p is None and field is None and modulus is None
    chosen = None if unnamed else checked_field(p, field, modulus)
    if callable(target):
        types = _argument_types(target, chosen)
        oracle = any(each == ir.Sign for each in types.values())
        return (ir.program if oracle else ir.trace)(target, **types)
    path, found = _named(target)
    if isinstance(found, ir.Program):
        return found
    with running_code_of(path):
        return load_program(found, field=chosen)


class DecoderFile(str):
    """`file.py:function` as a decoder. It reads as its name in tables and messages."""

    def __call__(self, code: Any, syndrome: ir.Value) -> Any:
        path, function = _named(self)
        with running_code_of(path):
            return function(code, syndrome)
