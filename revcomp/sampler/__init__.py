"""The paper's sampler: its circuit, its cost, and samples from its gates."""

from revcomp.sampler.assembly import Sampler, build_sampler
from revcomp.sampler.costs import SamplerCost, sampler_cost
from revcomp.sampler.oracle import compile_oracle
from revcomp.sampler.sampling import Samples, sample

__all__ = [
    "Sampler",
    "SamplerCost",
    "Samples",
    "build_sampler",
    "compile_oracle",
    "sample",
    "sampler_cost",
]
