"""Customers whose tanks could each be served alone, but not by the one stop that they share in a period."""

import numpy as np

from mdirp.model.compartments import assign
from mdirp.model.geometry import Floats
from mdirp.model.instance import Vehicle
from mdirp.solving.diagnose.edits import Edit, resized
from mdirp.solving.diagnose.findings import Fault, Finding, Wording, first_few
from mdirp.solving.diagnose.isolation import IsolatedTanks
from mdirp.solving.result import Obstacle
from mdirp.wording import listing, number


def one_stop_for_all_tanks(isolated: IsolatedTanks) -> Finding:
    net = isolated.net
    if "products" not in net.rules:
        return Finding()
    least = _least_drops(isolated)
    due = np.zeros((len(net.customer_ids), net.periods), dtype=int)
    np.add.at(due, net.tank_customer, least > 0)
    first_misfit: dict[int, int] = {}
    for customer, t in np.argwhere(due > 1).tolist():
        drops = least[net.tank_customer == customer, t]
        amounts = (drops[drops > 0] - isolated.slack).tolist()
        if customer not in first_misfit and not any(
            _holds(v, amounts) for v in _serving_types(isolated, customer)
        ):
            first_misfit[customer] = t

    def describe(customer: int) -> Fault:
        t = first_misfit[customer]
        return _misfit(isolated, customer, t, least[:, t] * (net.tank_customer == customer))

    return Finding(first_few(list(first_misfit), net.customer_ids, describe))


def _least_drops(isolated: IsolatedTanks) -> Floats:
    """Return [tank, period]: what a tank must get just then, however full it was kept until then."""
    net = isolated.net
    wanted, ahead = np.zeros(net.demand.shape), np.zeros(len(net.demand))
    for t in reversed(range(net.periods)):
        wanted[:, t] = np.maximum(net.tanks.floor[:, t], ahead) + net.demand[:, t]
        ahead = np.where(isolated.open[:, t], 0, wanted[:, t])
    lacking = wanted - isolated.opening
    drop = net.tanks.capacity[:, None] - isolated.opening if isolated.filled else lacking
    due = np.where(net.order_first == net.order_last, net.order_quantity, 0)
    return np.where(net.ordered[:, None], due, np.where(isolated.open & (lacking > isolated.slack), drop, 0))


def _serving_types(isolated: IsolatedTanks, customer: int) -> list[Vehicle]:
    return [isolated.net.types[kind] for kind in np.flatnonzero(isolated.can_serve[:, customer].any(axis=0))]


def _holds(vehicle: Vehicle, amounts: list[float]) -> bool:
    fits = not vehicle.compartments or assign(vehicle.compartments, amounts) is not None
    return fits and sum(amounts) <= vehicle.capacity


def _misfit(isolated: IsolatedTanks, customer: int, t: int, drops: Floats) -> Fault:
    net, say, name = isolated.net, Wording(isolated.instance), isolated.net.customer_ids[customer]
    tanks, total = np.flatnonzero(drops), float(drops.sum())
    needs = listing(
        [f"{say.amount(drops[k])} of {net.product_ids[net.tank_product[k]]}" for k in tanks], most=12
    )
    message = f"{name} needs at least {needs} from one stop {say.during(t)}"
    message += (
        ", as OU fills each tank that it serves" if isolated.filled and not net.ordered[tanks].any() else ""
    )
    kind = int(isolated.largest_type[customer])
    vehicle = net.types[kind]
    if total > vehicle.capacity + isolated.slack:
        message += f", but the largest vehicle that can call there carries {say.amount(vehicle.capacity)}."
        remedy = f"Use vehicles of at least {say.enough(total)}."
        obstacle = Obstacle("vehicle", message, remedy, name, t + 1, total - vehicle.capacity)
        return Fault(obstacle, [resized(vehicle, total)])
    layouts = [say.compartments(each) for each in _serving_types(isolated, customer) if each.compartments]
    message += f", but compartments of {listing(layouts, last='or')} cannot hold these apart."
    sizes = [float(drops[k]) for k in tanks]
    sizes[sizes.index(max(sizes))] += max(0.0, vehicle.capacity - total)
    remedy = f"Divide {say.vehicles(kind)} into compartments of {' + '.join(map(number, sizes))}."
    obstacle = Obstacle("compartments", message, remedy, name, t + 1)
    return Fault(obstacle, [Edit(vehicle, {"compartments": tuple(sizes)})])
