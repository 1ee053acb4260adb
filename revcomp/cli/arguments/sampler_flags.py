"""The flags of the verbs that build a sampler, and the way from them to the sampler."""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import revcomp
from revcomp.cli.arguments.flags import CompilerFlags, ParamFlags, compiler_options, flag, given
from revcomp.cli.arguments.target import chosen_params, load_file
from revcomp.cli.reports.output import note, progress_bar
from revcomp.errors import InputError
from revcomp.opi.instances import Instance, load_instance, random_instance

if TYPE_CHECKING:
    from revcomp.sampler import Sampler

Eta = Annotated[float | None, flag("--eta", "X", "The distance from P_u allowed. Default: 0.01.")]
Beta = Annotated[float | None, flag("--beta", "X", "The chance that every attempt may fail.")]


@dataclass(frozen=True)
class SamplerFlags:
    """The options of `build_sampler`, which checks their values."""

    layout: Annotated[
        str | None,
        flag("--layout", "paper|streamed", "Hold the whole error, or one symbol. Default: paper."),
    ] = None
    route: Annotated[
        str | None, flag("--route", "direct|oracle", "How to prepare U_i. Default: direct.")
    ] = None
    oracle: Annotated[Path | None, flag("--oracle", "FILE", "Your own membership oracle.")] = None
    indexer: Annotated[Path | None, flag("--indexer", "FILE", "Your own indexer.")] = None
    qft: Annotated[
        str | None, flag("--qft", "exact|approximate", "Default: exact for p < 64 and GF(2^b).")
    ] = None
    gates: Annotated[
        str | None,
        flag("--gates", "rotations|clifford+t|gradient", "Default: Clifford+T if --eta is given."),
    ] = None
    eta: Eta = None


@dataclass(frozen=True)
class Request:
    """A sampler's specification. A verb can refuse it before anything is compiled."""

    instance: Instance
    params: revcomp.Params
    options: dict[str, Any]

    def sampler(self) -> "Sampler":
        from revcomp.sampler.costs import sampler_notes

        shell = {name: getattr(self.params, name) for name in ("ell", "sigma", "padding")}
        files = {k: load_file(v, None) for k, v in self.options.items() if isinstance(v, Path)}
        options: dict[str, Any] = shell | self.options | files
        with progress_bar("compiling"):
            sampler = revcomp.build_sampler(self.instance, **options)
        for line in sampler_notes(sampler):
            note(f"note: {line}")
        if "eta" in self.options and "gates" not in self.options and not sampler.clifford_t:
            note(
                "note: so many rotations are left as they are; --gates clifford+t synthesises them"
            )
        return sampler


def request(
    params: ParamFlags, compiler: CompilerFlags, flags: SamplerFlags, *, any_instance: bool = False
) -> Request:
    """With `any_instance`, --p, --m and --n may stand for a random balanced instance."""
    if compiler.part == "streamed":
        raise InputError("the sampler chooses its indexer by --layout; leave out --part streamed")
    if compiler.part not in (None, "sampler"):
        raise InputError(f"--part must be sampler for this command; got {compiler.part!r}")
    if params.instance is None and not any_instance:
        raise InputError("--instance FILE is required; `revcomp instance` writes a random one")
    instance = load_instance(params.instance) if params.instance else None
    code = chosen_params(params, instance=instance)
    if instance is None:
        instance = random_instance(field=code.field, m=code.m, n=code.n, points=code.points)
        note("note: no --instance is given, so this is for the random balanced one of seed 0")
    options = given(flags) | compiler_options(compiler)
    options.pop("part", None)
    return Request(instance, code, options | {"weights": params.weights or "paper"})
