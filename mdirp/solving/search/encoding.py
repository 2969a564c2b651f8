"""An instance as the kernels' network."""

import numpy as np

from mdirp.model.arrays import arrays_of
from mdirp.model.geometry import Floats
from mdirp.model.instance import Instance
from mdirp.solving.search import nearness
from mdirp.solving.search.kernels import network
from mdirp.solving.search.kernels.packing import CACHE_BITS
from mdirp.solving.search.machinery.memory import Array, Memory, Slices
from mdirp.solving.search.roads import Roads
from mdirp.solving.search.vehicles import encode_types

_NEVER = 1e9
"""Stands in for a closing time, or a number of vehicles, that there is none of."""
_MOST_PICKUPS = 200
_OWN_SHIFT = 0.25
"""The share of pickups that are expected to need a shift of their own."""
_SELDOM = 0.05
_TINY = 20
"""A larger table of distances is taken to come from a road map."""


class Encoding:
    """The kernels' records for one network. All chains read them, under any policy pair."""

    def __init__(self, instance: Instance) -> None:
        self.instance, self.arrays, self._memory = instance, arrays_of(instance), Memory()
        net, count = self.arrays, len(instance.customers)
        self.order = nearness.by_area(net.geometry, np.arange(count))
        """The instance's index of each of the search's customers."""
        owners = np.argsort(self.order)[net.tank_customer]
        self.tank_order = np.argsort(owners, kind="stable")
        """The instance's index of each of the search's tanks."""
        self.tank_counts = np.bincount(owners)
        self.first_tanks = np.cumsum(self.tank_counts) - self.tank_counts
        self.roads = Roads.of(instance, self.order)
        self.neighbours = nearness.neighbours(self.roads.distance, self.roads.distance_to, count)
        self.types = encode_types(self._memory, instance)
        self.fleet = np.minimum(np.minimum(net.fleet, net.max_vehicles[:, None]), _NEVER).astype(np.int64)
        self.plant_closed = net.closed[net.plant_nodes] | (self.fleet.sum(axis=1) == 0)[:, None]
        drives = (self.fleet > 0) & (self.types["max_routes"] > 0)
        self.served_by = net.serves.T[self.order] & (net.admits[self.order] @ drives.T)
        """[customer, plant]: whether the plant may serve it, with a type that it admits."""
        self.round_trips = self.roads.distance[:count, count:] + self.roads.distance_to[:count, count:]
        self.suppliers, self.customers = self._suppliers(), self._customers()
        self.plants = self._plants()
        self.record = self._network()
        self.packings = self._memory.new(int, 2**CACHE_BITS if self.record["packed"] else 1)
        unserved = net.tanks.initial[:, None] - np.cumsum(net.demand, axis=1)
        held = net.tanks.holding_cost @ unserved.sum(axis=1) - net.tanks.closing_value @ unserved[:, -1]
        self.base_cost = float(held + net.running_cost[~net.optional].sum() * net.periods)
        """The part of every plan's cost that the kernels leave out."""

    def _sites(self, nodes: Array, service: Floats | float) -> Array:
        net = self.arrays
        return self._memory.new(
            network.Site,
            len(nodes),
            opens=net.opens[nodes],
            closes=np.minimum(net.closes[nodes], _NEVER),
            service=service,
            admits=net.admits[nodes] @ (1 << np.arange(len(net.types), dtype=np.int64)),
        )

    def _suppliers(self) -> Array:
        net, count = self.arrays, len(self.arrays.supplier_ids)
        return self._memory.new(
            network.Supplier,
            count,
            index=np.arange(count),
            site=self._sites(net.supplier_nodes, net.service_hours[net.supplier_nodes]),
            availability=net.availability,
            closed=net.closed[net.supplier_nodes],
            prices=net.price,
        )

    def _bounds(self, closed: Array) -> tuple[Floats, Floats]:
        """Return the [tank, period] least and most that can have been received, in the search's order."""
        net = self.arrays
        unserved = net.tanks.initial[:, None] - np.cumsum(net.demand, axis=1)
        need = np.maximum.accumulate(np.maximum(net.lenient_floor - unserved, 0), axis=1)
        top = net.tanks.capacity[:, None] - unserved - net.demand
        if net.orders:
            opens = net.order_quantity * (net.order_first == np.arange(net.periods))
            need[net.ordered], top[net.ordered] = -unserved[net.ordered], opens.cumsum(axis=1)[net.ordered]
        else:
            top[net.ordered] = 0
        need, top = need[self.tank_order], top[self.tank_order]
        # What no delivery could reach is left for the checker to refuse. Then everyone has a schedule.
        reachable = np.maximum.accumulate(
            np.where(np.repeat(closed, self.tank_counts, axis=0), 0, top), axis=1
        )
        return np.minimum(need, reachable), top

    def _ratios(self, top: Floats) -> Floats:
        """Return the tanks' input ratios, or zeros if input can neither run short nor change the cost."""
        net, plants = self.arrays, self.arrays.plants
        ratios = net.tank_ratio[self.tank_order]
        priced = (
            net.supplier_ids or plants.holding_cost.any() or plants.closing_value.any() or net.inflow.any()
        )
        ample = (plants.initial - plants.floor.max(axis=1) >= ratios @ top[:, -1]).all()
        return np.where(ample and not priced, 0.0, ratios)

    def _surplus_pays(self, ratios: Floats) -> Array:
        """Return, by tank, whether a unit that it does not need can be worth delivering."""
        net, plants = self.arrays, self.arrays.plants
        holding = net.tanks.holding_cost[self.tank_order] - ratios * plants.holding_cost.max()
        worth = min(plants.closing_value.min(), net.price.min(initial=np.inf))
        unit = (
            np.minimum(holding, holding * net.periods)
            - net.tanks.closing_value[self.tank_order]
            + ratios * worth
        )
        may_overflow = (net.inflow.any(axis=1) & np.isfinite(plants.capacity)).any()
        return np.asarray((unit < 0) | (ratios > 0) & may_overflow)

    def _customers(self) -> Array:
        net, order, tanks, first = self.arrays, self.order, self.tank_order, self.first_tanks
        closed = net.closed[order] | ~(self.served_by @ ~self.plant_closed)
        need, top = self._bounds(closed)
        ratios = self._ratios(top)
        holding = net.tanks.holding_cost[tanks]
        value = net.tanks.closing_value[tanks]
        self.tanks = self._memory.new(
            network.Tank,
            len(tanks),
            holding=holding,
            value=value,
            ratio=ratios,
            min_drop=net.min_drop[tanks],
            product=net.tank_product[tanks],
            bounds=self._memory.new(network.Bounds, *need.shape, need=need, top=top),
        )
        self.holding = np.maximum.reduceat(
            np.maximum(holding, ratios * net.plants.holding_cost.mean()), first
        )
        """By customer: about what it costs to hold a unit of its product, there or as input."""
        self._settled = (need[:, -1] == top[:, -1]).all()
        weights = need[:, -1] + 1e-9

        def weighted(values: Floats) -> Floats:
            return np.add.reduceat(values * weights, first) / np.add.reduceat(weights, first)

        pays = self._surplus_pays(ratios)
        swing = (
            np.maximum(holding + value, ratios * net.plants.holding_cost.max())
            * np.where(pays, top.T, need.T)[-1]
        )
        remoteness = np.where(
            self.served_by, self.round_trips, self.round_trips + 2 * self.round_trips.max() + 1
        )
        near_plants = nearness.ranked(remoteness).ravel()
        return self._memory.new(
            network.Customer,
            len(order),
            node=np.arange(len(order)),
            site=self._sites(order, net.service_hours[order]),
            tanks=Slices(self.tanks, first, self.tank_counts),
            closed=closed,
            served_by=self.served_by,
            near_plants=Slices(
                near_plants, np.arange(len(order)) * len(self.fleet), self.served_by.sum(axis=1)
            ),
            neighbours=self.neighbours,
            need=np.add.reduceat(need[:, -1], first),
            holding=weighted(holding),
            value=weighted(value),
            ratio=weighted(ratios),
            remoteness=remoteness.min(axis=1),
            largest=(net.admits[order] * self.types["capacity"]).max(axis=1),
            leeway=np.add.reduceat(swing, first),
            ordered=net.ordered[tanks][first],
            has_min_drop=np.logical_or.reduceat(net.min_drop[tanks] > 0, first),
            surplus_pays=np.logical_or.reduceat(pays, first),
        )

    def _trips(self, most_input: Floats) -> tuple[Floats, Floats]:
        """Return the [plant, supplier] cost and load of a pickup by the type that is cheapest for a unit."""
        net, types = self.arrays, self.types
        road = np.isfinite(net.pickup_distance + self.roads.out + self.roads.back)
        length, drive = (
            np.where(road, legs, 0)[..., None]
            for legs in (net.pickup_distance, self.roads.out + self.roads.back)
        )
        hours = drive * types["pace"] + net.service_hours[net.supplier_nodes][:, None]
        costs = length * types["per_distance"] + hours * types["per_hour"]
        usable = road[..., None] & net.admits[net.supplier_nodes] & (self.fleet > 0)[:, None, :]
        loads = usable * np.minimum(types["capacity"], net.plants.capacity[:, None])[:, None, :]
        useful = np.minimum(loads, most_input[:, None, None])
        best = np.where(loads > 0, (costs + 1e-9) / np.maximum(useful, 1e-9), np.inf).argmin(axis=2)[
            ..., None
        ]
        costs += types["fixed"] * _OWN_SHIFT
        return np.take_along_axis(costs, best, 2)[..., 0], np.take_along_axis(loads, best, 2)[..., 0]

    def _plants(self) -> Array:
        net, count = self.arrays, len(self.fleet)
        wanted = self.customers["need"] @ self.customers["ratio"] + net.plants.floor.max()
        cost, load = self._trips(np.minimum(net.plants.capacity, wanted))
        full_load = cost + np.minimum(load, wanted) * net.price.mean(axis=1)
        unit = np.where(load > 0, full_load / np.clip(load, 1e-9, wanted + 1e-9), np.inf)
        near_suppliers, cheapest = nearness.ranked(unit), unit.min(axis=1, initial=np.inf)
        self.fetching_costs = np.where(np.isfinite(cheapest), cheapest, 0)
        """By plant: about what a unit of input costs to buy and fetch."""
        vehicles = np.minimum(net.max_vehicles, self.fleet.sum(axis=1)).astype(np.int64)
        most_input = np.where(np.isfinite(net.plants.capacity), net.plants.capacity, wanted)
        useful = np.ceil(most_input / self.types["capacity"].min()) + len(net.supplier_ids)
        sources = self._memory.new(
            network.Source,
            *cost.shape,
            supplier=self.suppliers,
            length=np.where(load > 0, net.pickup_distance, np.inf),
            out=self.roads.out,
            back=self.roads.back,
            trip_cost=cost,
            trip_load=load,
        )
        return self._memory.new(
            network.Plant,
            count,
            index=np.arange(count),
            node=len(self.order) + np.arange(count),
            loading=self._sites(net.plant_nodes, net.service_hours[net.plant_nodes]),
            passing=self._sites(net.plant_nodes, 0.0),
            capacity=net.plants.capacity,
            initial=net.plants.initial,
            holding=net.plants.holding_cost,
            value=net.plants.closing_value,
            price=net.price.mean(axis=1)[near_suppliers[:, 0]] if net.supplier_ids else 0,
            throughput=net.max_throughput,
            optional=net.optional,
            running=net.optional * net.running_cost * net.periods,
            max_vehicles=vehicles,
            max_pickups=np.minimum(np.minimum(net.max_pickups, vehicles), np.minimum(useful, _MOST_PICKUPS))
            * bool(net.supplier_ids),
            fleet=self.fleet,
            sources=sources,
            near_suppliers=near_suppliers,
        )

    def _network(self) -> Array:
        net, roads, customers = self.arrays, self.roads, self.customers
        rigid = net.periods == 1 and not customers["surplus_pays"].any()
        return self._memory.new(
            network.Network,
            periods=net.periods,
            products=len(net.product_ids),
            customers=customers,
            plants=self.plants,
            suppliers=self.suppliers,
            types=self.types,
            distance=roads.distance,
            distance_to=roads.distance_to,
            hours=roads.hours,
            no_road=roads.no_road,
            epsilon=min(5e-6, 1e-11 * float(customers["need"].max()) + 1e-10),
            timed=net.hours_matter,
            restricted=roads.no_road < np.inf or not (net.admits.all() and net.serves.all()),
            metric=roads.no_road == np.inf
            and (self.instance.distance_matrix is None or len(customers) > _TINY),
            packed=self.types["compartments"].any(),
            spare_routes=bool(net.supplier_ids) or "max_routes" in net.rules,
            replanning=1.0 if not rigid else 0.0 if self._settled else _SELDOM,
        )
