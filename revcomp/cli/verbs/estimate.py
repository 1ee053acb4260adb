"""`revcomp estimate`"""

import copy
import inspect
from dataclasses import dataclass
from pathlib import Path
from types import SimpleNamespace
from typing import Annotated, Any

from typer import Option

import revcomp
from revcomp.cli.arguments.flags import ParamFlags, flag, given, integers
from revcomp.cli.arguments.sampler_flags import Eta
from revcomp.cli.arguments.sweeps import CompilerLists, ParamLists, split_lists
from revcomp.cli.arguments.table_flags import SweepJobs, TableFlags
from revcomp.cli.arguments.target import chosen_params
from revcomp.cli.arguments.user_functions import decoder_named
from revcomp.cli.reports.estimates import COLUMNS, say_estimates
from revcomp.cli.reports.output import Status, progress_bar
from revcomp.cli.reports.skipped import note_skipped
from revcomp.display.figures import check_plot
from revcomp.errors import InputError
from revcomp.opi.instances import Instance, load_instance

_OWN_HELP = {
    "sigma": "Use the weights ell-sigma..ell. Default: ell, with optimal weights.",
    "padding": "The list bound that fixes the slots. Default: tight.",
    "weights": "The sampler's weights. Default: optimal.",
    "instance": "An instance file, in place of the field, m, n and random sets.",
}


def _with_own_help(parameter: inspect.Parameter) -> inspect.Parameter:
    option = copy.copy(parameter.annotation.__metadata__[0])
    option.help = _OWN_HELP.get(parameter.name, option.help)
    return parameter.replace(annotation=Annotated[parameter.annotation.__origin__, option])


class Lists(SimpleNamespace):
    """The parameters and compiler flags of `cost`, with this verb's defaults and no --part."""

    __signature__ = inspect.Signature(
        [
            _with_own_help(parameter)
            for group in (ParamLists, CompilerLists)
            for parameter in inspect.signature(group).parameters.values()
            if parameter.name != "part"
        ]
    )


@dataclass(frozen=True)
class Choices:
    """The options of `estimate` that take one value. It checks them."""

    seed: Annotated[int | None, flag("--seed", "S", "Of the random sets. Default: 0.")] = None
    layout: Annotated[str | None, flag("--layout", "paper|streamed", "Default: streamed.")] = None
    gates: Annotated[
        str | None, flag("--gates", "NAME", "gradient (the default), clifford+t or rotations.")
    ] = None
    eta: Eta = None
    jobs: SweepJobs = None


@dataclass(frozen=True)
class HardwareFlags:
    """The arguments of `Hardware`."""

    physical_error: Annotated[
        float | None, flag("--physical-error", "X", "Of each physical gate. Default: 0.001.")
    ] = None
    cycle_us: Annotated[
        float | None, flag("--cycle-us", "X", "Microseconds of a code cycle. Default: 1.")
    ] = None
    error_budget: Annotated[
        float | None, flag("--error-budget", "X", "The chance of a faulty sample. Default: 0.01.")
    ] = None


def _agreeing_instance(lists: Lists, arguments: dict[str, Any]) -> Instance:
    """Check the flags that repeat what the file says, and take them out of `arguments`."""
    from revcomp.costs.sweep import SIZES

    instance = load_instance(lists.instance)
    arguments.pop("points", None)
    sizes = [(name, value) for name in SIZES for value in arguments.pop(name, ())]
    for repeated in [{}, *({name: value} for name, value in sizes)]:
        flags = ParamFlags(instance=lists.instance, points=lists.points, **repeated)
        chosen_params(flags, instance=instance)
    return instance


def command(
    lists: Lists,
    choices: Choices,
    hardware: HardwareFlags,
    table: TableFlags,
    set_size: Annotated[
        str | None, flag("--set-size", "R,...", "Of the random sets. Default: half the field.")
    ] = None,
    physical: Annotated[
        bool, Option("--physical", help="Add physical qubits and seconds; needs Qualtran.")
    ] = False,
    plot: Annotated[
        Path | None, flag("--plot", "FILE", "Also draw Toffolis against trials; .png, .pdf, .svg.")
    ] = None,
) -> Status:
    """Say what one sample costs, and what it buys.

    The Toffolis and the T gates beside them are counted on the sampler's circuit, restarts
    included. The trials are those that Prange's algorithm needs to reach the expected score, and
    to reach its semicircle limit. Lists and ranges are as in `cost`.

    \b
    Examples:
      revcomp estimate --p 31 --m 30 --n 19 --ell 9..11 --plot worth.svg
      revcomp estimate --field 2^10 --m 1023 --n 60 --ell 30 --set-size 496
      revcomp estimate --instance opi.json --format latex
    """
    layout = table.layout(COLUMNS)
    if plot is not None:
        check_plot(plot)
    if (assumed := given(hardware)) and not physical:
        name = next(iter(assumed)).replace("_", "-")
        raise InputError(f"--{name} describes the hardware; add --physical")
    arguments: dict[str, Any] = given(lists) | given(choices)
    arguments |= split_lists(lists, SimpleNamespace(set_size=set_size))
    if lists.points is not None:
        arguments["points"] = integers("--points", lists.points)
    if lists.instance is not None:
        arguments["instance"] = _agreeing_instance(lists, arguments)
    if lists.decoder is not None:
        arguments["decoder"] = [decoder_named(name) for name in arguments["decoder"]]
    machine = revcomp.Hardware(**assumed) if physical else False
    with progress_bar("compiling") as progress:
        found = revcomp.estimate(**arguments, physical=machine, progress=progress)
    note_skipped(found)
    if plot is not None:
        revcomp.plot_estimates(plot, found)
    if table.as_json:
        layout.say_result(found.to_dict())
    else:
        say_estimates(found.to_dict()["rows"], layout, found.swept)
    return Status.DONE
