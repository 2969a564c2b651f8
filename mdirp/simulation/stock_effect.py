"""How much of the difference between two plans is stock that one spends and the other does not."""

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.ledger import Ledger
from mdirp.model.plan import Plan
from mdirp.simulation.network_profile import NetworkProfile


def owed_to_stock(before: tuple[Instance, Plan], after: tuple[Instance, Plan]) -> float:
    """The part of `after`'s extra cost that goes into stock. It is negative if `after` lives off stock.

    Both sides' stock is priced alike, at what a unit costs to deliver or fetch in `before`.
    """
    instance, plan = before
    net, profile, ledger = arrays_of(instance), NetworkProfile.of(instance), Ledger(instance, plan)
    cost, delivered, fetched = ledger.cost, float(ledger.delivered.sum()), float(ledger.fetched.sum())
    overhead = 1 + (cost.fleet + cost.hours) / (cost.pickup + cost.delivery or np.inf)
    per_product = overhead * cost.delivery / delivered if delivered else float(profile.delivery_worth.mean())
    per_input = (overhead * cost.pickup + cost.purchase) / fetched if fetched else profile.input_worth
    if net.inflow.sum() >= net.tank_ratio @ net.demand.sum(axis=1):
        per_input = 0
    gained = np.subtract(_gained(*after), _gained(*before))
    return float(gained @ (per_product, per_input))


def _gained(instance: Instance, plan: Plan) -> tuple[float, float]:
    """Over the horizon: product at the customers, and input anywhere, blended or not."""
    net, ledger = arrays_of(instance), Ledger(instance, plan)
    product = ledger.customer_stock[:, -1] - net.tanks.initial
    return product.sum(), net.tank_ratio @ product + (ledger.plant_stock[:, -1] - net.plants.initial).sum()
