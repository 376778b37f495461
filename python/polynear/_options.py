"""The options of Region that shape its outline, as the command line has them."""

import math
import numbers
from typing import Any, NamedTuple

DEFAULT_MARGIN = 50


class Options(NamedTuple):
    repair: bool = False
    land: bool = False
    margin: float | None = None
    clip: Any = None
    close_gaps: float | None = None
    largest_part: bool = False
    width: float | None = None

    def check(self) -> None:
        for name in ("margin", "close_gaps", "width"):
            value = getattr(self, name)
            if value is None:
                continue
            if isinstance(value, bool) or not isinstance(value, numbers.Real):
                raise TypeError(f"{name} must be a number, not {value!r}")
            if not 0 <= float(value) < math.inf or (name == "width" and value == 0):
                least = "more than zero" if name == "width" else "zero or more"
                raise ValueError(f"{name} must be finite and {least}, not {value!r}")
        if self.margin is not None and not self.land:
            raise ValueError("margin is the water around land, so it needs land=True")
        if self.margin is not None and self.clip is not None:
            raise ValueError("clip is the frame of the land, so there can be no margin as well")

    @property
    def needs_valid_polygons(self) -> bool:
        """By the rules of GEOS, which are stricter than the library's."""
        return self.repair or self.land or self.largest_part or self.clip is not None

    @property
    def margin_share(self) -> float:
        return (DEFAULT_MARGIN if self.margin is None else self.margin) / 100
