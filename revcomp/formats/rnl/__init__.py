"""`.rnl`, the hierarchical netlist file. All numbers are little-endian.

    bytes     content
    8         89 52 4e 4c 0d 0a 1a 0a
    4         the version: 4 with a source, else 3 if a register has a kind, else 2 if a module
              claims sums, else 1
    4         the size of the header
    8         the size of the content: the header, then the tables
    32        the SHA-256 of the content, which `revcomp.checksum` gives in hex
    48        in version 4: the version of the gates, 1 to 3, and the source's two sizes and SHA-256
    the rest  the content as one zlib stream, and any source as another

The header is a JSON object, padded with spaces to a multiple of four bytes:

    registers  [name, width] for each register, in wire order
    kinds      in version 3, "classical" or "sign" by the register's name
    metadata   an object; a compiled circuit has part, params, decoder, roots and optimize
    modules    [name, width, scratch, rows of ops, rows of runs, callees] for each module;
               versions 2 and 3 append its first sum and the number of sums

`callees` lists positions of earlier modules, and the last module is the circuit. The last `scratch`
wires of a module are zero on entry and on exit. A file is refused if its gates read a sum, or clear
one as an AND before the module is undone.

Each module then has two tables of 32-bit integers, stored row by row: `ops` with four columns and
`runs` with two. Every row but the first is stored less the row before it. A row of `ops` is one of:

    0, -1, -1, target                       X
    1, control, -1, target                  CNOT
    2 to 4, control, control, target        Toffoli: plain, computing an AND, clearing an AND
    5 or 6, callee, first run, end of runs  a call, or a call of the inverse

A run is `start, length`. A call's runs, laid end to end, give the caller's wire for each wire of
the callee. Two calls have either the same runs or none in common. The reader checks that, the range
of every wire, and that no gate or call uses a wire twice.

The source has a header and one table of numbers, each stored less the one before. The reader checks
that its program is well formed; only a proof shows that it is the gates'. Its header has:

    values     a list, whose entries are named by position, and name only earlier ones
    program    its graph
    registers  [name, type, shape] for each register
    kinds      as above
    purposes   for each module null or a tuple: its operation and arguments
    idle       such tuples for the kernels without gates

A value is null, a boolean, a string, ["int", hex], or one of these, whose parts are values:
["tuple", ...], ["range", start, stop, step] and ["scalar", width, p, modulus]. Two more take
numbers from the table:

    ["table", type, lengths...]
        its constants
    ["graph", name, cleaned, parameters, variables, operations, outputs]
        the operations' names, then operand types, attributes, and counts of lanes, operands and
        results; each variable's type; all operands, by column; all results, by lane; the outputs

A variable is its number, and a constant c is -1-c. From 2^30, c is replaced by 2^30 plus its
position in `values`.
"""

from revcomp.formats.rnl.file import read, write
from revcomp.formats.rnl.gates import checksum

__all__ = ["checksum", "read", "write"]
