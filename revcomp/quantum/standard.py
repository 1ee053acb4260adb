"""The gates of `qelib1.inc` and `stdgates.inc` and Qiskit's additions, with Qiskit's phases."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import lru_cache
from math import pi
from typing import NamedTuple

from revcomp.quantum.definition import Definition, Phase, Step
from revcomp.quantum.gates import Gate


class Standard(NamedTuple):
    """`steps` takes the angles. They act on the wires after the first `controls`."""

    angles: int
    targets: int
    steps: Callable[..., list[Step]]
    controls: int = 0

    @property
    def width(self) -> int:
        return self.controls + self.targets


def _on(gate: Gate, *wires: int, angle: float = 0.0) -> Step:
    wires = wires or (0,)
    return Step(gate, wires, angle, (True,) * (len(wires) - 1))


def _phase(angle: float, *wires: int) -> Step:
    return Step(Phase.PHASE, wires, angle, (True,) * len(wires))


def _is_turns(angle: float) -> bool:
    return math.isfinite(angle) and abs(math.remainder(angle, math.tau)) < 1e-13


def _u(theta: float, phi: float, lam: float, gamma: float = 0.0) -> list[Step]:
    if _is_turns((theta - pi) / 2) and _is_turns(phi - lam + pi):
        return [_on(Gate.X), _phase(phi + gamma)]
    if not theta:
        return [_phase(phi + lam, 0), _phase(gamma)]
    return [_phase(lam, 0), _on(Gate.RY, angle=theta), _phase(phi, 0), _phase(gamma)]


def _between_hadamards(steps: list[Step], *wires: int) -> list[Step]:
    turn = [_on(Gate.H, wire) for wire in wires]
    return [*turn, *steps, *turn]


def _rzz(angle: float) -> list[Step]:
    return [_on(Gate.X, 0, 1), _on(Gate.RZ, 1, angle=angle), _on(Gate.X, 0, 1)]


def _word(target: int, text: str) -> list[Step]:
    """Gates on one target: a name, or the number of a CNOT's control."""
    return [
        _on(Gate.X, int(word), target) if word.isdigit() else _on(Gate[word], target)
        for word in text.split()
    ]


def _fixed(targets: int, steps: list[Step]) -> Standard:
    return Standard(0, targets, lambda: steps)


STANDARD = {
    **{name.lower(): _fixed(1, _word(0, name)) for name in ("X", "H", "Z", "S", "SDG", "T", "TDG")},
    "id": _fixed(1, []),
    "y": _fixed(1, _word(0, "SDG X S")),
    "sx": _fixed(1, _word(0, "H S H")),
    "sxdg": _fixed(1, _word(0, "H SDG H")),
    "swap": _fixed(2, [_on(Gate.X, 0, 1), _on(Gate.X, 1, 0), _on(Gate.X, 0, 1)]),
    "rccx": _fixed(3, _word(2, "H T 1 TDG 0 T 1 TDG H")),
    "rc3x": _fixed(4, _word(3, "H T 2 TDG H 0 T 1 TDG 0 T 1 TDG H T 2 TDG H")),
    "gphase": Standard(1, 0, lambda angle: [_phase(angle)]),
    "u0": Standard(1, 1, lambda _: []),
    "p": Standard(1, 1, lambda angle: [_phase(angle, 0)]),
    "u2": Standard(2, 1, lambda phi, lam: _u(pi / 2, phi, lam)),
    "u": Standard(3, 1, _u),
    "cu": Standard(4, 1, _u, controls=1),
    "rx": Standard(1, 1, lambda angle: _between_hadamards([_on(Gate.RZ, angle=angle)], 0)),
    "ry": Standard(1, 1, lambda angle: [_on(Gate.RY, angle=angle)]),
    "rz": Standard(1, 1, lambda angle: [_on(Gate.RZ, angle=angle)]),
    "rzz": Standard(1, 2, _rzz),
    "rxx": Standard(1, 2, lambda angle: _between_hadamards(_rzz(angle), 0, 1)),
}
STANDARD |= {
    name: STANDARD[same]
    for name, same in {"u1": "p", "phase": "p", "u3": "u", "rcccx": "rc3x"}.items()
}
STANDARD |= {
    f"c{name}": STANDARD[name]._replace(controls=1)
    for name in "x y z h s sdg sx swap rx ry rz p phase u1 u3".split()  # noqa: SIM905
}
STANDARD |= {
    name: STANDARD[base]._replace(controls=controls)
    for name, base, controls in [
        ("ccx", "x", 2), ("c3x", "x", 3), ("c4x", "x", 4), ("ccz", "z", 2),
        ("c3sqrtx", "sx", 3), ("c3sx", "sx", 3),
    ]
}  # fmt: skip


@lru_cache(maxsize=2**12)
def standard_gate(name: str, angles: tuple[float, ...] = ()) -> Step:
    """The gate on wires 0, 1, ..."""
    entry = STANDARD[name]
    steps, controls = entry.steps(*angles), (True,) * entry.controls
    if len(steps) == 1:
        [step] = steps
        return step._replace(wires=range(entry.width), controls=controls + step.controls)
    if name == "cswap":
        # Only the middle CNOT of a swap needs the control.
        steps, controls = [_on(Gate.X, 2, 1), _on(Gate.X, 0, 1, 2), _on(Gate.X, 2, 1)], ()
    definition = Definition(name, entry.width - len(controls), inline=True)
    for step in steps:
        definition.add(step)
    return Step(definition, range(entry.width), controls=controls)
