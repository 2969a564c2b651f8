"""An order of a customer that has no managed tank."""

from typing import Annotated

from pydantic import Field

from mdirp.model.fields import Key
from mdirp.model.schema import Id, Positive, Record, Whole

Period = Annotated[Whole, Field(ge=1)]


class Order(Record):
    """One stop delivers the whole quantity, in one of the periods from `first` to `last`."""

    product: Annotated[Id | None, Key("Product", "text", "What is ordered, where there are products.")] = None
    quantity: Annotated[Positive, Key("Quantity", "quantity", "It is delivered whole, by one stop.")]
    first: Annotated[Period, Key("First period", "count", "The earliest period of delivery. Empty: 1.")] = 1
    last: Annotated[
        Period | None, Key("Last period", "count", "The latest period of delivery. Empty: the horizon's end.")
    ] = None
