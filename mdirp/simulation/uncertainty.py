"""Whether a network's demand is uncertain, and making it so."""

from typing import TypeVar

from mdirp.errors import InputError
from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Customer, Instance, Tank
from mdirp.wording import quoted

Holder = TypeVar("Holder", Customer, Tank)


def is_uncertain(instance: Instance) -> bool:
    net = arrays_of(instance)
    return bool(((net.demand_sd > 0) & (net.demand > 0)).any())


def with_uncertainty(instance: Instance, share: float) -> Instance:
    """Return the network with each `demand_sd` at that share of demand. One that has its own is refused."""
    if not 0 <= share <= 1:
        raise InputError(f"The uncertainty is {quoted(share)}. Give a share from 0 to 1, such as 0.15.")
    if not share:
        return instance
    if is_uncertain(instance):
        raise InputError(
            "This network gives its own demand_sd. Leave the uncertainty out, or remove that key."
        )

    def spread(holder: Holder) -> Holder:
        demand = holder.demand or 0
        sd = tuple(share * amount for amount in demand) if isinstance(demand, tuple) else share * demand
        return holder.model_copy(update={"demand_sd": sd})

    customers = tuple(
        site.model_copy(update={"tanks": tuple(map(spread, site.tanks))}) if site.tanks else spread(site)
        for site in instance.customers
    )
    return instance.model_copy(update={"customers": customers, "version": max(2, instance.version)})
