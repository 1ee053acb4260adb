"""What a verb says of the combinations that its sweep refused."""

from typing import TYPE_CHECKING, Any

from revcomp.cli.reports.output import note
from revcomp.errors import InputError

if TYPE_CHECKING:
    from revcomp.costs.sweep import Answers


def note_skipped(sweep: "Answers[Any]") -> None:
    """A note for each, and an error if no row remains."""
    from revcomp.costs.sweep import spelled

    if not sweep.rows and len({reason for _, reason in sweep.skipped}) == 1:
        raise InputError(sweep.skipped[0][1])
    for asked, reason in sweep.skipped:
        note(f"note: skipped {spelled({name: asked[name] for name in sweep.swept})}: {reason}")
    if not sweep.rows:
        raise InputError(f"all {len(sweep.skipped)} combinations of the sweep were refused")
