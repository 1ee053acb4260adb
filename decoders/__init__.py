"""Reed-Solomon list decoders and the paper's indexer, written in the IR alone."""

from revcomp.decoders.code import Code
from revcomp.decoders.fiber import Candidate, Decoder
from revcomp.decoders.indexing import decoder_program, indexer_program
from revcomp.decoders.streamed.program import streamed_program

__all__ = ["Candidate", "Code", "Decoder", "decoder_program", "indexer_program", "streamed_program"]
