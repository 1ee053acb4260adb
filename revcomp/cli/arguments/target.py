"""From flags and an optional file to the circuit that a verb works on."""

from __future__ import annotations

import reprlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import revcomp
from revcomp.cli.arguments.flags import CompilerFlags, ParamFlags, compiler_options, given, integers
from revcomp.cli.reports.output import progress_bar
from revcomp.errors import InputError
from revcomp.field_choice import checked_field
from revcomp.opi.instances import Instance, load_instance
from revcomp.params import PARTS, Params, Part, check_choice, default_sigma

if TYPE_CHECKING:
    from revcomp.quantum import QuantumNetlist

_SIZES = ("field", "m", "n")


@dataclass(frozen=True)
class Target:
    """A circuit's specification and source. A verb can refuse it before anything is compiled."""

    params: Params
    part: Part
    compiler: CompilerFlags
    file: Path | None = None
    loaded: revcomp.Netlist | QuantumNetlist | None = None

    def circuit(self) -> revcomp.Netlist | QuantumNetlist:
        return self.netlist() if self.loaded is None else self.loaded

    def netlist(self) -> revcomp.Netlist:
        if isinstance(self.loaded, revcomp.Netlist):
            return self.loaded
        if self.loaded is not None:
            from revcomp.verification.sampled.quantum_gates import refusal

            reason = "runs only by verify and by run --state"
            if self.part == "streamed":
                reason = "basis states cannot show its sign"
            raise InputError(refusal(self.loaded, reason))
        options: dict[str, Any] = compiler_options(self.compiler) | {"part": self.part}
        with progress_bar("compiling"):
            return revcomp.compile_circuit(self.params, **options)


def gate_limit(max_gates: int | None) -> dict[str, int]:
    """The keyword arguments of `load` and `save` for `--max-gates`."""
    if max_gates is None:
        return {}
    if max_gates < 0:
        raise InputError(f"--max-gates must be at least 0; got {max_gates}")
    return {"max_gates": max_gates}


def load_file(file: Path, max_gates: int | None) -> revcomp.Netlist | QuantumNetlist:
    with progress_bar("reading"):
        return revcomp.load(file, **gate_limit(max_gates))


def _load_to_run(file: Path, max_gates: int | None) -> revcomp.Netlist | QuantumNetlist:
    """A netlist if the gates are a permutation's. Final measurements change no basis state."""
    from revcomp.netlist import Module
    from revcomp.quantum import QuantumNetlist
    from revcomp.verification.sampled.quantum_gates import check_readout

    circuit = QuantumNetlist.of(load_file(file, max_gates))
    check_readout(circuit)
    return circuit.classical() if isinstance(circuit.top, Module) else circuit


def refuse_beside_file(file: Path, flags: dict[str, Any]) -> None:
    if flags:
        name = next(iter(flags)).replace("_", "-")
        raise InputError(f"--{name} cannot change the gates of {file}; leave it out")


def resolve(
    params: ParamFlags,
    compiler: CompilerFlags,
    file: Path | None = None,
    max_gates: int | None = None,
    *,
    default_part: Part = "indexer",
) -> Target:
    """With a file, absent parameters come from its metadata and the part from its registers."""
    if compiler.part is not None:
        check_choice("--part", compiler.part, PARTS)
    part = cast(Part | None, compiler.part)
    if file is None:
        return Target(chosen_params(params), part or default_part, compiler)

    from revcomp.formats.metadata import recorded_params
    from revcomp.simulation.registers import check_registers, part_of

    refuse_beside_file(file, {k: v for k, v in given(compiler).items() if k != "part"})
    netlist = _load_to_run(file, max_gates)
    part = part or part_of(netlist.registers)
    chosen = chosen_params(
        params, recorded_params(netlist), f", as {file} does not record this code"
    )
    check_registers(netlist, chosen, part)
    return Target(chosen, part, compiler, file, netlist)


def chosen_params(
    flags: ParamFlags,
    recorded: Params | None = None,
    reason: str = "",
    *,
    instance: Instance | None = None,
) -> Params:
    """The flags and their instance file, over what a circuit file has `recorded`.

    A verb that has read `flags.instance` passes it as `instance`, as a pipe reads only once.
    """
    values = given(flags)
    if sigma := default_sigma(values.pop("weights", "paper")):
        values.setdefault("sigma", sigma)
    if flags.points is not None:
        values["points"] = integers("--points", flags.points)
    if flags.ell is not None:
        with suppress(ValueError):
            values["ell"] = int(flags.ell)
    if flags.p is not None or flags.field is not None:
        values["field"] = checked_field(values.pop("p", None), flags.field, None).p
    if (path := values.pop("instance", None)) is not None:
        spelling = "p" if flags.field is None else "field"
        values |= _instance_values(instance or load_instance(path), path, values, spelling)
    if recorded is not None:
        defaults = recorded.to_dict() | {"field": recorded.p}
        defaults.pop("p", None)
        # The points and the radius of one code say nothing about a code of other sizes.
        if all(values.get(size, defaults[size]) == defaults[size] for size in _SIZES):
            values = defaults | values
    flag_of = {"field": "--p", "m": "--m", "n": "--n"}
    if missing := [flag_of[size] for size in _SIZES if size not in values]:
        instead = "" if "field" in values else "; a binary field takes --field in place of --p"
        raise InputError(
            f"--p, --m and --n are required{reason}; missing {', '.join(missing)}{instead}"
        )
    return Params(**values)


def _instance_values(
    instance: Instance, path: Path, flags: dict[str, Any], spelling: str
) -> dict[str, Any]:
    """`spelling` is the flag by which the field was given."""
    values: dict[str, Any] = {"field": instance.p, "m": instance.m, "n": instance.n}
    values["points"] = list(instance.points)
    if instance.modulus:
        values["modulus"] = instance.modulus
    for name, value in values.items():
        if flags.get(name, value) != value:
            flag = spelling if name == "field" else name
            key = "p" if name == "field" and not instance.modulus else name
            raise InputError(
                f"--{flag} {reprlib.repr(flags[name])} contradicts {path}, "
                f"which has {key}={reprlib.repr(value)}; leave the flag out"
            )
    return values
