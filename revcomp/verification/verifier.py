"""Check the arguments of a verification and choose its method."""

from __future__ import annotations

from revcomp.netlist import Netlist
from revcomp.params import Params, Part, whole_number
from revcomp.simulation.registers import check_registers
from revcomp.simulation.simulator import thread_count
from revcomp.verification.exhaustive import verify_all
from revcomp.verification.limits import check_size
from revcomp.verification.result import Progress, Verification
from revcomp.verification.sampled import verify_samples
from revcomp.verification.shards import Threads, run_job


def verify(
    netlist: Netlist,
    params: Params,
    *,
    part: Part = "indexer",
    samples: int | None = None,
    seed: int = 0,
    jobs: int | None = None,
    progress: Progress | None = None,
) -> Verification:
    """Check that `netlist` is the indexer or decoder of `params`, with `anc` starting at zero.

    Every basis state is checked, unless `samples` gives a number of syndromes to draw from `seed`;
    the best verdict is then `sampled`. `progress(done, total)` is called on this thread. The result
    does not depend on `jobs`: a counterexample is the first in the order of the states.
    """
    check_registers(netlist, params, part)
    jobs, seed = thread_count(jobs), whole_number("--seed", seed)
    check_size(params, part, samples)
    progress = progress or (lambda done, total: None)
    if samples is None:
        return verify_all(netlist, params, part, lambda job: run_job(job, Threads(jobs), progress))
    return verify_samples(netlist, params, part, samples, seed, jobs, progress)
