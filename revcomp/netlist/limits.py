"""The sizes past which a netlist is not read, written or flattened."""

from revcomp.errors import TooLargeError

MAX_QUBITS = 10**8
MAX_REGISTERS = 10**5
MAX_NAME = 200
MAX_MODULES = 10**5
MAX_SUM_LAYOUTS = 2**12
MAX_DEPTH = 100
MAX_CONTENT_BYTES = 2**30
MAX_HEADER_BYTES = 2**25

# The source of a netlist in a file. A value has one record, but counts as often as it is named.
MAX_SOURCE_NUMBERS = 2**24
MAX_SOURCE_VALUES = 2**24
MAX_SOURCE_RECORDS = 2**19
MAX_SOURCE_OPERATIONS = 2**18
MAX_SOURCE_BITS = 2**28
MAX_SOURCE_GRAPHS = 10**5
MAX_TUPLE_DEPTH = 8
MAX_SCALAR_BITS = 2**14
# Of all distinct fields together, as each takes a test of primality or irreducibility.
MAX_FIELD_BITS = 2**12

# Qiskit keeps an object for each qubit, and aborts the process when memory runs out.
MAX_HANDOVER_QUBITS = 10**6

# These two are defaults, which the caller can raise.
MAX_FLAT_GATES = 10**8
MAX_HANDOVER_GATES = 10**7
# In the decomposition of one bloq. Qualtran keeps about a kilobyte for each.
MAX_BLOQ_CONNECTIONS = 10**6


def check_limit(what: str, size: int, limit: int) -> None:
    if size > limit:
        raise TooLargeError(f"{size:,} {what} are past the limit of {limit:,}")
