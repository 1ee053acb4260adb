"""Check the arguments of a verification and run its method."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.rnl import checksum
from revcomp.netlist import Module, Netlist
from revcomp.params import Params, Part, whole_number
from revcomp.quantum import QuantumNetlist
from revcomp.simulation.registers import check_registers
from revcomp.simulation.simulator import thread_count
from revcomp.verification import interpreted
from revcomp.verification.exhaustive.method import verify_all
from revcomp.verification.limits import check_ir_samples, fits, state_bits
from revcomp.verification.lowering.proof import NOT_TRIED, prove_lowering, with_lowering
from revcomp.verification.method_choice import Method, can_enumerate, check_size, first_method
from revcomp.verification.sampled import quantum_gates
from revcomp.verification.sampled.method import verify_samples
from revcomp.verification.sharding.checkpoint import Checkpoint, check_checkpoint
from revcomp.verification.sharding.cluster import check_scheduler, connect
from revcomp.verification.sharding.jobs import Runner
from revcomp.verification.sharding.shards import Threads, run_job
from revcomp.verification.streamed.samples import verify_fibers
from revcomp.verification.streamed.shell import verify_shell
from revcomp.verification.verdict import Progress, Verification


def verify(
    netlist: Netlist | QuantumNetlist,
    params: Params,
    *,
    part: Part = "indexer",
    method: Method = "auto",
    samples: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    checkpoint: PathLike | None = None,
    resume: bool = False,
    scheduler: str | None = None,
    progress: Progress | None = None,
    prove_modules: bool = True,
    ir_samples: int | None = None,
) -> Verification:
    """Check that `netlist` is the `part` of `params`, with `anc` starting at zero.

    Every basis state is covered by `method`, unless `samples` gives a number of syndromes to draw
    from `seed`; the best verdict is then `sampled`. The states run on `jobs` threads, or on the
    Dask cluster at `scheduler`. The file `checkpoint` records how far they have come, and `resume`
    continues it. None of these four changes the result: a counterexample is the first in the order
    of the states. `progress(done, total)` is called on this thread.

    The streamed indexer is checked on its promise only: each error of the shell, with each key.

    With `samples`, the gates are also proved equal to the program that the netlist carries, unless
    `prove_modules` is false. `lowering` says how far that went. That program then runs in the
    interpreter on `ir_samples` more syndromes: by default 32 for each sample, within a minute.

    A circuit that is no permutation gate by gate runs on samples only, and is `failed` or
    `undecided`. One that declares other constants, garbage or orders of wires is refused.
    """
    check_registers(netlist, params, part)
    jobs, seed = thread_count(jobs), whole_number("--seed", seed)
    check_sharding(samples, checkpoint, resume, scheduler)
    check_ir_samples(ir_samples, samples, prove_modules)
    if isinstance(netlist, QuantumNetlist):
        quantum_gates.check_readout(netlist)
        if not isinstance(netlist.top, Module):
            if part == "streamed":
                raise InputError(
                    quantum_gates.refusal(netlist, "basis states cannot show its sign")
                )
            if method != "auto" or checkpoint is not None or scheduler is not None:
                reason = "takes no --method, --checkpoint or --scheduler"
                raise InputError(quantum_gates.refusal(netlist, reason))
            samples = quantum_gates.DEFAULT_SAMPLES if samples is None else samples
            check_size(params, part, samples)
            return quantum_gates.refute(netlist, params, part, samples, seed)
        netlist = netlist.classical()
    check_size(params, part, samples, method)
    progress = progress or (lambda done, total: None)
    digest = checksum(netlist)
    if samples is not None:
        count = interpreted.planned_count(
            netlist, params, samples, ir_samples if prove_modules else 0
        )
        if part == "streamed":
            result = verify_fibers(netlist, params, samples, seed, jobs, progress)
        else:
            result = verify_samples(netlist, params, part, samples, seed, jobs, progress)
        lowering, promised = NOT_TRIED, ["syn"] if part == "streamed" else []
        if prove_modules:
            lowering = prove_lowering(netlist, promised, seed=seed, jobs=jobs, progress=progress)
        result = with_lowering(result, lowering)
        if result.verdict == "sampled" and lowering.wired and count:
            result = interpreted.with_interpreted(
                result, netlist, params, part, count, seed, progress
            )
        return replace(result, checksum=digest)

    first = first_method(params, part, method)
    with ExitStack() as stack:
        ledger = None
        if checkpoint is not None:
            subject = {"part": part, "params": params.to_dict(), "netlist": digest, "method": first}
            ledger = stack.enter_context(Checkpoint(checkpoint, subject, resume))
        backend = Threads(jobs) if scheduler is None else stack.enter_context(connect(scheduler))
        run = partial(run_job, backend=backend, progress=progress, ledger=ledger)
        if part == "streamed":
            result = verify_shell(netlist, params, run)
        elif first == "exhaustive":
            result = verify_all(netlist, params, part, run)
        else:
            result = _prove(netlist, params, part, run, or_enumerate=method == "auto")
    return replace(result, checksum=digest)


def check_sharding(
    samples: int | None, checkpoint: PathLike | None, resume: bool, scheduler: str | None
) -> None:
    """Raise the errors of these arguments of `verify` that need no circuit."""
    for name, value in (("--checkpoint", checkpoint), ("--scheduler", scheduler)):
        if samples is not None and value is not None:
            raise InputError(f"--samples runs in one batch, without shards; leave out {name}")
    check_checkpoint(checkpoint, resume)
    if scheduler is not None:
        check_scheduler(scheduler)


def _prove(
    netlist: Netlist, params: Params, part: Part, run: Runner, *, or_enumerate: bool
) -> Verification:
    from revcomp.verification.compositional.method import verify_compositional

    result = verify_compositional(netlist, params, part, run)
    if (
        result.verdict == "undecided"
        and or_enumerate
        and can_enumerate(params, part)
        and fits(state_bits(params, part), netlist.counts.gates)
    ):
        return verify_all(netlist, params, part, run)
    return result
