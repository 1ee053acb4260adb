"""The metadata that every format keeps beside the gates."""

from __future__ import annotations

import json

from revcomp.errors import InputError
from revcomp.files import MAX_LINE, parse_json_object
from revcomp.netlist import Netlist
from revcomp.netlist.limits import check_limit
from revcomp.params import Params
from revcomp.quantum import QuantumNetlist


def metadata_json(netlist: Netlist | QuantumNetlist) -> str:
    """One line of ASCII, so that no name inside it can end a comment."""
    try:
        text = json.dumps(dict(netlist.metadata), sort_keys=True, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"a netlist's metadata must be JSON data: {error}") from None
    # Nothing is written that a reader would refuse.
    check_limit("characters of metadata", len(text), MAX_LINE - 100)
    parse_json_object(text)
    return text


def recorded_params(netlist: Netlist | QuantumNetlist) -> Params | None:
    """The parameters that a netlist says it was compiled from, if it says so."""
    recorded = netlist.metadata.get("params")
    if recorded is None:
        return None
    try:
        # Without a list of points, a few bytes could ask for millions of default ones.
        if "points" not in recorded and "m" in recorded:
            check_limit("points in so narrow a circuit", recorded["m"], netlist.width)
        return Params(**recorded)
    except (TypeError, InputError) as error:
        raise InputError(f"the parameters in the circuit's metadata are invalid: {error}") from None
