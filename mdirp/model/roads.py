"""What a network keeps from a road server, beside its two tables. No plan depends on it."""

from typing import Annotated

from pydantic import Field

from mdirp.model.schema import Amount, Number, Positive, Record, Text, Whole

Polyline = Annotated[str, Field(pattern=r"^[?-~]*$")]


class Roads(Record):
    attribution: Text | None = None
    """The notice that the road data's licence asks for. It needs version 3 of the file."""
    hours_factor: Positive = 1
    """The table's hours over the server's."""
    km_per_unit: Positive = 1
    ends: Annotated[tuple[tuple[Number, Number, Whole], ...], Field(fail_fast=True)] = ()
    """A site's longitude and latitude, and the junction at which it meets the roads."""
    stretches: Annotated[tuple[tuple[Whole, Whole, Amount, Polyline], ...], Field(fail_fast=True)] = ()
    """From one junction to the next: their numbers, the seconds, and the line."""
