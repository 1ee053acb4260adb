"""`revcomp instance`"""

from pathlib import Path
from typing import Annotated

from typer import Option

from revcomp.cli.arguments.flags import FieldOrder, Json, Modulus, Prime, integers
from revcomp.cli.reports.output import Status, say, say_json
from revcomp.field_choice import field_keys, field_words
from revcomp.files import check_writable
from revcomp.opi.instances import random_instance, save_instance


def command(
    *,
    p: Prime = None,
    field: FieldOrder = None,
    modulus: Modulus = None,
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
    Examples:
      revcomp instance --p 7 --m 7 --n 5 --seed 1 -o instance.json
      revcomp instance --field 2^3 --m 7 --n 5 -o binary.json
    """
    check_writable(output)
    chosen = None if points is None else integers("--points", points)
    instance = random_instance(p, m, n, seed, chosen, field=field, modulus=modulus)
    save_instance(instance, output)
    size = len(instance.sets[0])
    if as_json:
        sizes = {**field_keys(instance.field), "m": m, "n": n}
        say_json({"file": str(output), **sizes, "seed": seed, "set_size": size})
    else:
        code = f"{field_words(instance.field)}, m={m}, n={n}"
        say(f"wrote {output}: {code}, with sets of size {size:,} from seed {seed}")
    return Status.DONE
