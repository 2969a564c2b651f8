"""Estimates of the legs of a new or moved site, for a network that has a table of them."""

import numpy as np

from mdirp.model.geometry import Floats


def inherited(listed: Floats, from_anchor: Floats, from_site: Floats, rate: float) -> Floats:
    """Return a site's legs, given the `listed` legs of the nearest known place, its anchor.

    `from_anchor` and `from_site` are straight distances, and `rate` is the table's usual ratio to those.
    The site inherits each of the anchor's detours, and each road that it lacks (NaN). So a small move
    changes a leg a little, and no move builds a bridge.
    """
    detour = listed - rate * from_anchor
    own_rate = np.divide(listed, from_anchor, out=np.full(len(listed), rate), where=from_anchor > 0)
    return np.asarray(np.where(detour < 0, own_rate * from_site, rate * from_site + detour))


def is_driven(first: str, second: str) -> bool:
    """Return whether plans drive between sites of these groups. A table need not fill in other legs."""
    return {first, second} in ({"customers"}, {"customers", "plants"}, {"plants", "suppliers"})
