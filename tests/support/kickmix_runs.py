"""Run a streamed indexer's export in kickmix, and judge it by the specification alone."""

from collections import defaultdict

import galois
import kickmix
import numpy as np


def run(circuit, inputs, shots, seed=0):
    """Each register's bits after the circuit, as (wire, shot), and whether each sign is negated."""
    simulator = kickmix.Simulator(batch_size=shots, seed=seed)
    simulator.use_same_registers_as(circuit)
    for name, bits in inputs.items():
        if len(bits):
            simulator.write_across_shots(name, np.ascontiguousarray(bits, bool))
    simulator.do(circuit)
    after = {name: simulator.read_across_shots(name) for name in circuit.register_data}
    return after, simulator.read_phase_flipped_across_shots()


def planes(values, bits):
    """Rows of numbers, one for each shot, as (wire, shot)."""
    values = np.asarray(values, np.int64)
    return (values[..., None] >> np.arange(bits) & 1).reshape(len(values), -1).T.astype(bool)


def syndromes(params, errors):
    modulus = {"irreducible_poly": params.modulus} if params.modulus else {}
    field = galois.GF(params.p, compile="python-calculate", **modulus)
    points, found = field(list(params.points)), np.zeros((len(errors), params.n), np.int64)
    shots, positions = np.nonzero(errors)
    terms = field(errors[shots, positions])
    for j in range(params.n):
        if params.modulus:
            np.bitwise_xor.at(found[:, j], shots, np.array(terms, np.int64))
        else:
            np.add.at(found[:, j], shots, np.array(terms, np.int64))
        terms = terms * points[positions]
    return found % params.p


def faults(circuit, params, errors, seed=0):
    """Which of sign, syn, key, tag, anc and idx go wrong on these errors, under random keys."""
    errors, b = np.array(errors, np.int64), params.bits
    fields = max(0, 2 * params.ell - params.n)
    tags = [[*(np.flatnonzero(error)[::-1] + 1), *[0] * fields][:fields] for error in errors]
    key = np.random.default_rng(seed).integers(0, 2, (params.m * b, len(errors))).astype(bool)
    syn = syndromes(params, errors)
    inputs = {"syn": planes(syn, b), "key": key}
    if fields:
        inputs["tag"] = planes(tags, params.m.bit_length())
    after, signs = run(circuit, inputs, len(errors), seed)
    wrong = {name for name in ("syn", "key") if (after[name] != inputs[name]).any()}
    wrong |= {name for name in after.keys() - {"syn", "key", "idx"} if after[name].any()}
    if (signs != (key & planes(errors, b)).sum(axis=0) % 2).any():
        wrong.add("sign")
    idx = after.get("idx", np.zeros((0, len(errors)), bool))
    labels, named = (1 << np.arange(len(idx))) @ idx, defaultdict(set)
    for error, syndrome, label in zip(errors, syn, labels, strict=True):
        named[syndrome.tobytes(), label].add(error.tobytes())
    if labels.max() >= params.slots or any(len(each) > 1 for each in named.values()):
        wrong.add("idx")
    return wrong
