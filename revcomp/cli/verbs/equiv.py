"""`revcomp equiv`"""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import revcomp
from revcomp.cli.arguments.flags import Json, MaxGates, flag
from revcomp.cli.arguments.target import gate_limit
from revcomp.cli.reports.output import Status, say, say_json, say_table

if TYPE_CHECKING:
    from revcomp.equivalence import Difference

_STATUS = {"equivalent": Status.DONE, "different": Status.FAILED, "undecided": Status.UNDECIDED}
_MATCHING = {
    "measurement": "outputs matched by their measurements",
    "label": "wires matched by label",
    "name": "registers matched by name",
    "order": "inputs and outputs matched in order",
    "none": "the files were not read in time",
}


def command(
    a: Annotated[Path, Argument(metavar="A", help="A circuit file.")],
    b: Annotated[Path, Argument(metavar="B", help="Another, in any format.")],
    all_wires: Annotated[
        bool, Option("--all-wires", help="Ignore constants and garbage: compare every wire.")
    ] = False,
    partial: Annotated[bool, Option("--partial", help="Make unmeasured qubits garbage.")] = False,
    ancillas_a: Annotated[
        str | None, flag("--ancillas-a", "WIRES", "Clean ancillas of A, as work or q[4],q[6..9].")
    ] = None,
    ancillas_b: Annotated[str | None, flag("--ancillas-b", "WIRES", "Clean ancillas of B.")] = None,
    tolerance: Annotated[
        float, flag("--tolerance", "X", "Amplitudes this close count as equal.")
    ] = 1e-9,
    timeout: Annotated[float, flag("--timeout", "S", "Seconds until undecided.")] = 60,
    method: Annotated[
        str,
        flag("--method", "NAME", "Force exhaustive, sat, lowering, unitary, paths, zx or qcec."),
    ] = "auto",
    max_gates: MaxGates = None,
    as_json: Json = False,
) -> Status:
    """Decide whether two circuits compute the same function.

    The answer is a proof, a counterexample that was replayed on both, or "undecided".

    \b
    Example:
      revcomp equiv indexer.rnl indexer.qasm --timeout 30
    """
    result = revcomp.check_equivalence(
        a,
        b,
        all_wires=all_wires,
        timeout=timeout,
        method=method,
        partial=partial,
        ancillas_a=ancillas_a,
        ancillas_b=ancillas_b,
        tolerance=tolerance,
        **gate_limit(max_gates),
    )
    if as_json:
        say_json(result.to_dict())
        return _STATUS[result.verdict]
    say(f"{result.verdict} ({result.method}); {_MATCHING[result.matching]}")
    say(result.checked)
    if result.counterexample:
        _say_difference(result.counterexample)
    if result.gap is not None:
        say(f"The gap is {result.gap:.3g}, and the tolerance {tolerance:g}.")
    if result.assumptions:
        say("Assumptions:")
    for assumption in result.assumptions:
        say(f"  {assumption}")
    return _STATUS[result.verdict]


def _state(registers: dict[str, int]) -> str:
    return ",".join(
        f"{name}={value:#x}" if value > 9 else f"{name}={value}"
        for name, value in registers.items()
    )


def _output(output: Any) -> str:
    if isinstance(output, dict):
        return _state(output)
    terms = (
        f"({complex(*term['amplitude']):.4g}) |{_state(term['registers'])}>" for term in output
    )
    return " + ".join(terms)


def _say_difference(difference: "Difference") -> None:
    say(f"Replayed on both circuits: {difference.reason}.")
    rows = [
        ["", "input", "output"],
        ["A", _state(difference.input), _output(difference.output_a)],
        ["B", _state(difference.input_b), _output(difference.output_b)],
    ]
    say_table(rows, "<<<")
    if difference.partner is not None:
        say(f"It shows beside the input {_state(difference.partner)} of A.")
