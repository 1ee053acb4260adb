"""`revcomp instance`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from revcomp.cli.arguments.flags import Json, integers
from revcomp.cli.reports.output import Status, say, say_json
from revcomp.files import check_writable
from revcomp.opi.instances import random_instance, save_instance


def command(
    p: Annotated[int, Option("--p", metavar="PRIME", help="The size of the field.")],
    m: Annotated[int, Option("--m", metavar="N", help="The number of points, at most p.")],
    n: Annotated[int, Option("--n", metavar="N", help="The number of coefficients, below m.")],
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="Where to write.")],
    seed: Annotated[
        int, Option("--seed", metavar="S", help="The same seed gives the same sets. Default: 0.")
    ] = 0,
    points: Annotated[
        str | None,
        Option("--points", metavar="A,B,...", help="Default: 1..m, or 0..p-1 if m = p."),
    ] = None,
    as_json: Json = False,
) -> Status:
    """Write a random balanced instance as JSON.

    Each point gets a uniformly random set of floor(p/2) values.

    \b
    Example:
      revcomp instance --p 7 --m 7 --n 5 --seed 1 -o instance.json
    """
    check_writable(output)
    chosen = None if points is None else integers("--points", points)
    instance = random_instance(p, m, n, seed, chosen)
    save_instance(instance, output)
    size = len(instance.sets[0])
    if as_json:
        say_json({"file": str(output), "p": p, "m": m, "n": n, "seed": seed, "set_size": size})
    else:
        say(f"wrote {output}: p={p}, m={m}, n={n}, with sets of size {size:,} from seed {seed}")
    return Status.DONE
