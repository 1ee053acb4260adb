"""The metadata that every format keeps beside the gates."""

from __future__ import annotations

import json

from revcomp.errors import InputError
from revcomp.netlist import Netlist
from revcomp.params import Params
from revcomp.quantum import QuantumNetlist


def metadata_json(netlist: Netlist | QuantumNetlist) -> str:
    """One line of ASCII, so that no name inside it can end a comment."""
    try:
        return json.dumps(dict(netlist.metadata), sort_keys=True, allow_nan=False)
    except (TypeError, ValueError, RecursionError) as error:
        raise InputError(f"a netlist's metadata must be JSON data: {error}") from None


def recorded_params(netlist: Netlist | QuantumNetlist) -> Params | None:
    """The parameters that a netlist says it was compiled from, if it says so."""
    recorded = netlist.metadata.get("params")
    if recorded is None:
        return None
    try:
        return Params(**recorded)
    except (TypeError, InputError) as error:
        raise InputError(f"the parameters in the circuit's metadata are invalid: {error}") from None
