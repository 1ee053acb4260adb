"""The figure that the plots return."""

from __future__ import annotations

import io

from matplotlib.figure import Figure


class Picture(Figure):
    """A notebook shows it even if pyplot, which registers plain figures, was never imported."""

    def _repr_png_(self) -> bytes:
        self.savefig(stream := io.BytesIO(), format="png")
        return stream.getvalue()
