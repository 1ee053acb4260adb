"""`revcomp cost`"""

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import revcomp
from revcomp.cli.arguments.flags import File, MaxGates, ReduceT, flag, given
from revcomp.cli.arguments.sampler_flags import Beta, Request, SamplerFlags, request
from revcomp.cli.arguments.sweeps import (
    CompilerLists,
    ParamLists,
    first_flags,
    split_lists,
    sweep_arguments,
)
from revcomp.cli.arguments.table_flags import SweepJobs, TableFlags
from revcomp.cli.arguments.target import gate_limit, load_file, refuse_beside_file, resolve
from revcomp.cli.arguments.user_functions import (
    compile_program,
    decoder_named,
    is_program,
    program_title,
)
from revcomp.cli.reports.circuit_costs import COLUMNS, GATES, say_costs
from revcomp.cli.reports.output import Status, describe, progress_bar, say
from revcomp.cli.reports.sampler_costs import sampler_row, say_sampler_cost
from revcomp.cli.reports.skipped import note_skipped
from revcomp.display.figures import check_plot
from revcomp.errors import InputError

if TYPE_CHECKING:
    from revcomp.quantum import QuantumNetlist


@dataclass(frozen=True)
class View(TableFlags):
    """How to show the costs."""

    stages: Annotated[bool, Option("--stages", help="Break the counts down by stage.")] = False
    plot: Annotated[
        Path | None, flag("--plot", "FILE", "Also draw the costs; .png, .pdf or .svg.")
    ] = None
    tree: Annotated[
        Path | None, flag("--tree", "FILE", "Also draw each module's share of the Toffolis.")
    ] = None

    def check(self) -> None:
        self.layout(COLUMNS)
        if self.plot is not None:
            check_plot(self.plot)
        if self.tree is not None:
            check_plot(self.tree, "--tree")


def command(
    params: ParamLists,
    compiler: CompilerLists,
    view: View,
    flags: SamplerFlags,
    file: File = None,
    beta: Beta = None,
    reduce_t: ReduceT = False,
    max_gates: MaxGates = None,
    depth_gates: Annotated[
        int | None,
        flag("--depth-gates", "N", "The most gates to stream for an exact depth. Default: 10^7."),
    ] = None,
    jobs: SweepJobs = None,
) -> Status:
    """Count the gates and qubits of one circuit or of many.

    toffoli counts every Toffoli. toffoli_measured leaves out those that only clear a known AND,
    which a measurement can replace. t_count takes 7 T gates for each of the former, and t_measured
    4 for each of the latter. A depth marked <= is an upper bound.

    The parameters, --part, --decoder, --roots, --optimize and --max-qubits take lists like 3,5
    and ranges like 3..5. Lists in --p, --field, --modulus, --m and --n run in step; the others
    multiply.

    \b
    Examples:
      revcomp cost --p 7 --m 6 --n 3 --part decoder --stages
      revcomp cost --p 5,7 --m 4,6 --n 3 --ell 1..2 --format csv
      revcomp cost --field 2^3..2^5 --m 7 --n 3 --columns field,cnot,toffoli_depth
      revcomp cost indexer.rnl --json --tree modules.svg
      revcomp cost --instance opi.json --part sampler
    """
    from revcomp.costs.rows import check_depth_gates
    from revcomp.simulation.simulator import thread_count

    view.check()
    depth = {} if depth_gates is None else {"depth_gates": depth_gates}
    check_depth_gates(depth_gates or 0)
    thread_count(jobs)
    if file is not None and not is_program(file):
        refuse_beside_file(file, given(params) | given(compiler))
    lists = {} if file else split_lists(params, compiler)
    several = [name.replace("_", "-") for name, values in lists.items() if len(values) > 1]
    if several and view.tree:
        raise InputError(f"--tree draws one circuit; give one value of --{several[0]}")
    if "sampler" in lists.get("part", ()):
        if several:
            raise InputError(f"--part sampler is not swept; give one value of --{several[0]}")
        if reduce_t:
            raise InputError("--reduce-t is for the indexer and the decoder; got --part sampler")
        if depth:
            raise InputError("--depth-gates is not for --part sampler, whose table has no depth")
        _show_sampler(request(*first_flags(params, lists), flags, any_instance=True), beta, view)
    elif unused := [*given(flags), *["beta"] * (beta is not None)]:
        raise InputError(f"--{unused[0]} is an option of the sampler; add --part sampler")
    elif several:
        _show_sweep(
            sweep_arguments(params, lists) | depth | {"reduce_t": reduce_t, "jobs": jobs}, view
        )
    elif file and file.suffix.lower() == ".kmx" and not (reduce_t or view.tree):
        from revcomp.costs.kickmix import kickmix_cost

        with progress_bar("reading"):
            cost = kickmix_cost(file, **gate_limit(max_gates))
        _show_one(cost, str(file), view)
    else:
        netlist: revcomp.Netlist | QuantumNetlist
        if is_program(file):
            _, netlist = compile_program(file, given(params) | given(compiler))
        elif file:
            netlist = load_file(file, max_gates)
        else:
            netlist = resolve(*first_flags(params, lists)).netlist()
        counted = revcomp.reduce_t(netlist) if reduce_t else netlist
        if view.tree:
            revcomp.plot_tree(counted, view.tree)
        _show_one(
            revcomp.cost(counted, **depth), program_title(file, given(params)) if file else "", view
        )
    return Status.DONE


def _show_one(cost: "revcomp.Cost", title: str, view: View) -> None:
    if view.plot:
        revcomp.plot_costs(view.plot, cost)
    layout = view.layout(COLUMNS)
    if view.as_json:
        layout.say_result({"rows": [cost.to_dict()]})
        return
    if layout.form == "table":
        say(describe(cost.part or "circuit", cost.params) if cost.params else title)
    say_costs([cost.to_dict()], layout, stages=view.stages, swept=())


def _show_sweep(arguments: dict[str, Any], view: View) -> None:
    if "decoder" in arguments:
        arguments["decoder"] = [decoder_named(name) for name in arguments["decoder"]]
    with progress_bar("compiling") as progress:
        sweep = revcomp.sweep_costs(**arguments, progress=progress)
    note_skipped(sweep)
    if view.plot:
        revcomp.plot_costs(view.plot, sweep)
    layout = view.layout(COLUMNS)
    if view.as_json:
        layout.say_result(sweep.to_dict())
    else:
        say_costs(sweep.to_dict()["rows"], layout, stages=view.stages, swept=sweep.swept)


def _show_sampler(asked: Request, beta: float | None, view: View) -> None:
    from revcomp.costs.plot import plot_stages

    layout = view.layout(COLUMNS if view.as_json else GATES)
    sampler = asked.sampler()
    row = sampler_row(sampler, beta)
    if view.tree:
        revcomp.plot_tree(sampler, view.tree)
    if view.plot:
        plot_stages(view.plot, {stage["stage"]: stage for stage in row["stages"]})
    if view.as_json:
        layout.say_result({"rows": [row]})
    else:
        say_sampler_cost(sampler, row, layout)
