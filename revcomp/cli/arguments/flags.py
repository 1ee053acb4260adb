"""The flags that verbs share. Each is None unless given, so that a file can supply it."""

import dataclasses
import functools
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from revcomp.cli.arguments.user_functions import decoder_named
from revcomp.errors import InputError

Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
File = Annotated[
    Path | None,
    Argument(metavar="FILE", help="A circuit file, or your own FILE.py:FUNCTION."),
]
MaxGates = Annotated[
    int | None,
    Option("--max-gates", metavar="N", help="The most gates of a flat file. Default: 10^8."),
]
MeasureAnds = Annotated[
    bool, Option("--measure-ands", help="Clear known ANDs and sums by measurements, not Toffolis.")
]
ReduceT = Annotated[
    bool, Option("--reduce-t", help="Use Clifford+T gates, with small modules reduced by PyZX.")
]


def flag(name: str, metavar: str, text: str) -> Any:
    return Option(name, metavar=metavar, help=text)


Prime = Annotated[int | None, flag("--p", "PRIME", "The size of a prime field.")]
FieldOrder = Annotated[
    str | None, flag("--field", "ORDER", "In place of --p: a prime, or like 4096 or 2^12.")
]
Modulus = Annotated[
    int | None,
    flag("--modulus", "N", "A binary field's polynomial, bit i for x^i. Default: Conway's."),
]
Points = Annotated[
    str | None, flag("--points", "A,B,...", "Distinct points. Default: 1..m, or 0..p-1 if m = p.")
]
Weights = Annotated[
    str | None,
    flag(
        "--weights", "paper|optimal", "The sampler's weights. With optimal, sigma defaults to ell."
    ),
]
InstanceFile = Annotated[
    Path | None,
    flag("--instance", "FILE", "An instance file, which gives the field, n and points."),
]


@dataclass(frozen=True)
class ParamFlags:
    """The arguments of `Params`, and an instance file that supplies some of them."""

    p: Prime = None
    field: FieldOrder = None
    modulus: Modulus = None
    m: Annotated[int | None, flag("--m", "N", "The number of points, at most p.")] = None
    n: Annotated[int | None, flag("--n", "N", "The number of syndrome symbols, below m.")] = None
    points: Points = None
    ell: Annotated[
        str | None,
        flag("--ell", "N|johnson", "The radius. Default: the first past unique decoding."),
    ] = None
    sigma: Annotated[
        int | None,
        flag("--sigma", "N", "List the weights ell-sigma..ell. Default: floor(ln ln ell), or 0."),
    ] = None
    padding: Annotated[
        str | None,
        flag("--padding", "paper|tight", "The list bound that fixes the slots. Default: paper."),
    ] = None
    weights: Weights = None
    instance: InstanceFile = None


@dataclass(frozen=True)
class CompilerFlags:
    """The options of `compile_circuit`, which checks their values."""

    part: Annotated[
        str | None, flag("--part", "NAME", "indexer, decoder or streamed; cost also takes sampler.")
    ] = None
    decoder: Annotated[
        str | None,
        flag("--decoder", "NAME", "auto (the cheapest), gs, wu, cover, bm, or FILE.py:FUNCTION."),
    ] = None
    roots: Annotated[
        str | None, flag("--roots", "scan|algebraic", "The root finder. Default: the cheaper.")
    ] = None
    optimize: Annotated[
        str | None,
        flag("--optimize", "toffoli|qubits", "Which to weigh more. Default: toffoli."),
    ] = None
    max_qubits: Annotated[
        int | None,
        flag("--max-qubits", "N", "In place of --optimize: the fewest Toffolis within N qubits."),
    ] = None


def given(flags: object) -> dict[str, Any]:
    """The flags of a group that the user wrote."""
    return {name: value for name, value in vars(flags).items() if value is not None}


def compiler_options(flags: CompilerFlags) -> dict[str, Any]:
    """The keyword arguments of `compile_circuit`."""
    return given(flags) | ({"decoder": decoder_named(flags.decoder)} if flags.decoder else {})


def integers(name: str, text: str) -> list[int]:
    try:
        return [int(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"{name} must be whole numbers between commas; got {text!r}") from None


def expand_flag_groups(verb: Callable[..., int]) -> Callable[..., int]:
    """Show Typer each group among the parameters of `verb` as its flags, and gather them on a call.

    A group is a dataclass, or a class with a `__signature__`.
    """
    groups: dict[str, Any] = {}
    parameters: list[inspect.Parameter] = []
    for name, parameter in inspect.signature(verb, eval_str=True).parameters.items():
        group = parameter.annotation
        if dataclasses.is_dataclass(group) or hasattr(group, "__signature__"):
            groups[name] = group
            parameters += inspect.signature(groups[name]).parameters.values()
        else:
            parameters.append(parameter)

    @functools.wraps(verb)
    def expanded(**values: Any) -> int:
        for name, group in groups.items():
            flags = inspect.signature(group).parameters
            values[name] = group(**{flag: values.pop(flag) for flag in flags})
        return verb(**values)

    flat = [parameter.replace(kind=inspect.Parameter.KEYWORD_ONLY) for parameter in parameters]
    vars(expanded)["__signature__"] = inspect.Signature(flat)
    expanded.__annotations__ = {parameter.name: parameter.annotation for parameter in flat}
    return expanded
