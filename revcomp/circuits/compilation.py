"""Compile the decoder, the indexer or the streamed indexer of a set of parameters."""

from __future__ import annotations

from functools import partial

from revcomp.circuits.selection import contenders
from revcomp.compiler.goals import DEFAULT_OPTIMIZE, Goal
from revcomp.compiler.lowering import emit
from revcomp.compiler.plans import Plan, best_plan
from revcomp.decoders import Code, Decoder, decoder_program, indexer_program, streamed_program
from revcomp.decoders.catalogue import DECODERS, ROOT_FINDERS, STAGES, Choice
from revcomp.decoders.sizes import Size
from revcomp.netlist import Netlist
from revcomp.params import Params, Part, check_choice

_PROGRAMS = {"indexer": indexer_program, "decoder": decoder_program, "streamed": streamed_program}


def code_of(params: Params) -> Code:
    lists = params.shell, params.list_bound, params.slots
    return Code(params.p, params.points, params.n, *lists, params.modulus)


def compile_circuit(
    params: Params,
    *,
    part: Part = "indexer",
    decoder: str | Decoder = "auto",
    roots: str = "auto",
    optimize: str = DEFAULT_OPTIMIZE,
    max_qubits: int | None = None,
) -> Netlist:
    """The netlist of a part of the sampler. Its metadata says what `auto` picked.

    `decoder` is a name, or your own function from (code, syndrome) to candidates. `optimize` and
    `max_qubits` are as in `lower`, but may also change the decoder's form.
    """
    check_choice("--part", part, tuple(_PROGRAMS))
    check_choice("--roots", roots, ("auto", *ROOT_FINDERS))
    goal = Goal.of(optimize, max_qubits)
    if callable(decoder):
        worth_building = [Choice(getattr(decoder, "__name__", str(decoder)), None, decoder, Size())]
    else:
        check_choice("--decoder", decoder, ("auto", *DECODERS))
        worth_building = contenders(params, decoder, roots, streamed=part == "streamed")
    code, build = code_of(params), _PROGRAMS[part]

    def planned(choice: Choice) -> tuple[Plan, Choice]:
        wider, narrower = (
            [partial(build, code, form) for form in forms]
            for forms in (choice.wider, choice.narrower)
        )
        return best_plan(goal, partial(build, code, choice.decode), wider, narrower), choice

    def price(plan: Plan) -> tuple[float, ...]:
        both = plan.toffolis, plan.qubits
        return goal.rank(*both)[0], *(both if goal.weight >= 1 else both[::-1])

    plan, choice = min(map(planned, worth_building), key=lambda pair: price(pair[0]))
    labels = {"part": part, "decoder": choice.name, "roots": choice.roots, "form": plan.form}
    return emit(plan, goal, labels | {"stages": STAGES, "params": params.to_dict()})
