"""Check the arguments of a verification and run its method."""

from __future__ import annotations

from contextlib import ExitStack
from dataclasses import replace
from functools import partial

from revcomp.errors import InputError
from revcomp.files import PathLike
from revcomp.formats.rnl import checksum
from revcomp.netlist import Netlist
from revcomp.params import Params, Part, whole_number
from revcomp.simulation.registers import check_registers
from revcomp.simulation.simulator import thread_count
from revcomp.verification.exhaustive.method import verify_all
from revcomp.verification.limits import fits, state_bits
from revcomp.verification.method_choice import Method, can_enumerate, check_size, first_method
from revcomp.verification.sampled.method import verify_samples
from revcomp.verification.sharding.checkpoint import Checkpoint, check_checkpoint
from revcomp.verification.sharding.cluster import check_scheduler, connect
from revcomp.verification.sharding.jobs import Runner
from revcomp.verification.sharding.shards import Threads, run_job
from revcomp.verification.verdict import Progress, Verification


def verify(
    netlist: Netlist,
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
) -> Verification:
    """Check that `netlist` is the indexer or decoder of `params`, with `anc` starting at zero.

    Every basis state is covered by `method`, unless `samples` gives a number of syndromes to draw
    from `seed`; the best verdict is then `sampled`. The states run on `jobs` threads, or on the
    Dask cluster at `scheduler`. The file `checkpoint` records how far they have come, and `resume`
    continues it. None of these four changes the result: a counterexample is the first in the order
    of the states. `progress(done, total)` is called on this thread.

    With `samples`, each distinct module is also checked alone, unless `prove_modules` is false.
    """
    check_registers(netlist, params, part)
    jobs, seed = thread_count(jobs), whole_number("--seed", seed)
    check_size(params, part, samples, method)
    check_sharding(samples, checkpoint, resume, scheduler)
    progress = progress or (lambda done, total: None)
    digest = checksum(netlist)
    if samples is not None:
        result = verify_samples(netlist, params, part, samples, seed, jobs, progress, prove_modules)
        return replace(result, checksum=digest)

    first = first_method(params, part, method)
    with ExitStack() as stack:
        ledger = None
        if checkpoint is not None:
            subject = {"part": part, "params": params.to_dict(), "netlist": digest, "method": first}
            ledger = stack.enter_context(Checkpoint(checkpoint, subject, resume))
        backend = Threads(jobs) if scheduler is None else stack.enter_context(connect(scheduler))
        run = partial(run_job, backend=backend, progress=progress, ledger=ledger)
        if first == "exhaustive":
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
