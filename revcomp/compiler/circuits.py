"""Compile the decoder or the indexer of a set of parameters."""

from __future__ import annotations

from revcomp.compiler.lowering import lower
from revcomp.compiler.scopes import WEIGHTS
from revcomp.decoders import Code, decoder_program, gs, indexer_program
from revcomp.errors import TooLargeError
from revcomp.netlist import Netlist
from revcomp.params import Params, Part, check_choice

MAX_OPERATIONS = 2 * 10**7
MAX_SCAN = 2**20


def code_of(params: Params) -> Code:
    return Code(params.p, params.points, params.n, params.shell, params.list_bound, params.slots)


def _check_size(code: Code) -> None:
    plan = gs.design(code)
    operations = plan.constraints(code.m) ** 2 * (2 * plan.y_degree + 1)
    if operations > MAX_OPERATIONS:
        raise TooLargeError(
            f"this decoder has about {operations:.1e} field operations; "
            f"the limit is {MAX_OPERATIONS:.0e}"
        )
    if code.p > MAX_SCAN:
        raise TooLargeError(f"a scan for roots takes p = {code.p} steps; the limit is {MAX_SCAN}")


def compile_circuit(
    params: Params,
    *,
    part: Part = "indexer",
    decoder: str = "auto",
    roots: str = "auto",
    optimize: str = "toffoli",
) -> Netlist:
    """The netlist of the indexer or the decoder."""
    check_choice("--part", part, ("indexer", "decoder"))
    check_choice("--decoder", decoder, ("auto", "gs"))
    check_choice("--roots", roots, ("auto", "scan"))
    check_choice("--optimize", optimize, list(WEIGHTS))
    code = code_of(params)
    _check_size(code)
    build = indexer_program if part == "indexer" else decoder_program
    metadata = {"part": part, "params": params.to_dict(), "decoder": "gs", "roots": "scan"}
    return lower(build(code, gs.guruswami_sudan), optimize=optimize, metadata=metadata)
