"""Compile the decoder or the indexer of a set of parameters."""

from __future__ import annotations

from revcomp.circuits.selection import contenders
from revcomp.compiler.lowering import lower
from revcomp.compiler.scopes import weight_of
from revcomp.decoders import Code, Decoder, decoder_program, indexer_program
from revcomp.decoders.catalogue import DECODERS, ROOT_FINDERS, STAGES, Choice, Size
from revcomp.netlist import Netlist
from revcomp.params import Params, Part, check_choice


def code_of(params: Params) -> Code:
    return Code(params.p, params.points, params.n, params.shell, params.list_bound, params.slots)


def compile_circuit(
    params: Params,
    *,
    part: Part = "indexer",
    decoder: str | Decoder = "auto",
    roots: str = "auto",
    optimize: str = "toffoli",
) -> Netlist:
    """The netlist of the indexer or the decoder. Its metadata says what `auto` picked.

    `decoder` is a name, or your own function from (code, syndrome) to candidates.
    """
    check_choice("--part", part, ("indexer", "decoder"))
    check_choice("--roots", roots, ("auto", *ROOT_FINDERS))
    toffolis_first = weight_of(optimize) >= 1
    if callable(decoder):
        worth_building = [Choice(getattr(decoder, "__name__", str(decoder)), None, decoder, Size())]
    else:
        check_choice("--decoder", decoder, ("auto", *DECODERS))
        worth_building = contenders(params, decoder, roots)
    code, build = code_of(params), indexer_program if part == "indexer" else decoder_program

    def compiled(choice: Choice) -> Netlist:
        labels = {"part": part, "decoder": choice.name, "roots": choice.roots, "stages": STAGES}
        metadata = labels | {"params": params.to_dict()}
        return lower(build(code, choice.decode), optimize=optimize, metadata=metadata)

    def price(netlist: Netlist) -> tuple[int, ...]:
        both = netlist.counts.toffoli_measured, netlist.qubits
        return both if toffolis_first else both[::-1]

    return min(map(compiled, worth_building), key=price)
