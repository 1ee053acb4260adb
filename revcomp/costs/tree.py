"""A circuit's tree of modules, with each part's share of the cost, as an icicle chart."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass
from functools import cache
from typing import TYPE_CHECKING

from revcomp.costs.counts import with_kinds
from revcomp.costs.stages import WRAPPER, calls_of
from revcomp.display.figures import check_plot, figure
from revcomp.display.views import text
from revcomp.files import PathLike
from revcomp.netlist import Module, Netlist
from revcomp.quantum.block import Block, counts_of
from revcomp.quantum.gates import Gate
from revcomp.quantum.netlist import QuantumNetlist

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# The tree of calls can be exponentially larger than the hierarchy; these bound what is visited.
_MAX_LEVELS = 9
_LEAST_SHARE = 0.002
# What has room for one line of text, and for two.
_ONE_LINE, _TWO_LINES = 0.018, 0.045
_MAX_LABEL = 24

Runs = Counter[Block | Module]


@dataclass(frozen=True)
class Branch:
    """The calls of one name within a parent. `start` is the cost that is drawn before them."""

    name: str
    level: int
    start: int
    cost: int


def module_tree(top: Block | Module) -> tuple[str, list[Branch]]:
    """The unit of cost, and the branches, parents first and larger siblings first.

    The unit is Toffolis, or gates if there are none. A branch takes in the calls that it makes
    under its own name; the wrapper `clean_NAME` and the loops `NAME_loopN` count as `NAME`.
    """
    toffolis = _toffolis(top) > 0
    calls = cache(calls_of)

    @cache
    def price(circuit: Block | Module) -> int:
        return _toffolis(circuit) if toffolis else counts_of(circuit).total()

    def children(name: str, runs: Runs) -> dict[str, Runs]:
        below: defaultdict[str, Runs] = defaultdict(Counter)
        while runs:
            for caller, times in runs.items():
                for callee, forward, inverse in calls(caller):
                    below[_name(callee)][callee] += times * (forward + inverse)
            runs = below.pop(name, Counter())
        return below

    def grow(branch: Branch, runs: Runs) -> list[Branch]:
        branches, start = [branch], branch.start
        below = children(branch.name, runs) if branch.level + 1 < _MAX_LEVELS else {}
        costs = {name: sum(n * price(c) for c, n in each.items()) for name, each in below.items()}
        for name, cost in Counter(costs).most_common():
            if cost and cost / price(top) >= _LEAST_SHARE:
                branches += grow(Branch(name, branch.level + 1, start, cost), below[name])
                start += cost
        return branches

    root = Branch(_name(top), 0, 0, price(top))
    return "Toffolis" if toffolis else "gates", grow(root, Counter({top: 1}))


def _toffolis(circuit: Block | Module) -> int:
    return sum(counts_of(circuit)[gate] for gate in (Gate.CCX, Gate.AND, Gate.UNAND))


def _name(circuit: Block | Module) -> str:
    return re.sub(r"_loop\d+$", "", circuit.name.removeprefix(WRAPPER))


def plot_tree(netlist: Netlist | QuantumNetlist, path: PathLike | None = None) -> Figure:
    """Draw each module beside its caller, as tall as its share of the Toffolis.

    Modules of one name under one caller are drawn as one, with their uncomputation. Toffolis with
    a classical control or onto the sign are left out. The figure is saved if there is a `path`.
    """
    if path is not None:
        check_plot(path, "--tree")
    from matplotlib import colormaps
    from matplotlib.ticker import PercentFormatter

    kinded = with_kinds(netlist)
    counted = netlist.counted if isinstance(netlist, QuantumNetlist) else None
    unit, branches = module_tree(kinded.counted if kinded else counted or netlist.top)
    total, levels = branches[0].cost, 1 + max(branch.level for branch in branches)
    palette = [colormaps["Set3"](index) for index in range(12)]
    by_cost = dict.fromkeys(branch.name for branch in sorted(branches, key=lambda b: -b.cost))
    colors = {name: palette[index % len(palette)] for index, name in enumerate(by_cost)}
    shares = [branch.cost / total if total else 1.0 for branch in branches]
    starts = [branch.start / max(1, total) for branch in branches]
    with figure(path, size=(max(5, 1 + 1.55 * levels), 7.5)) as (picture, axes):
        axes.bar(
            [branch.level for branch in branches],
            shares,
            width=1,
            bottom=starts,
            align="edge",
            color=[colors[branch.name] for branch in branches],
            edgecolor="white",
            linewidth=0.6,
        )
        for branch, start, share in zip(branches, starts, shares, strict=True):
            if share >= _ONE_LINE:
                gap, room = ("\n", _MAX_LABEL) if share >= _TWO_LINES else (" ", _MAX_LABEL - 4)
                label = f"{text(ascii(branch.name)[1:-1], room)}{gap}{share:.1%}"
                middle = branch.level + 0.5, start + share / 2
                axes.text(*middle, label, ha="center", va="center", size=7.5, parse_math=False)
        axes.set(xlim=(0, levels), ylim=(1, 0), xticks=[], xlabel="callers to the left of callees")
        axes.set(title=f"{text(total)} {unit} by module", ylabel=f"share of the {unit}")
        axes.yaxis.set_major_formatter(PercentFormatter(1))
        axes.spines[:].set_visible(False)
    return picture
