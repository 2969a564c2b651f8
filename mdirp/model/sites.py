"""Suppliers, plants, customers and their tanks."""

from typing import Annotated

from pydantic import Field

from mdirp.limits import MAX_PRODUCTS
from mdirp.model.fields import Key
from mdirp.model.orders import Order
from mdirp.model.schema import Amount, Counts, Id, Ids, Number, PerPeriod, Record, Whole

Latitude = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-90, le=90)]
Longitude = Annotated[float, Field(strict=True, allow_inf_nan=False, ge=-180, le=180)]

CAPACITY = Key(
    "Tank size",
    "quantity",
    "What the tank holds. A plant may leave it empty: no limit.",
    "| tank capacity, tank size, capacidade de tancagem, storage capacity, max capacity, max "
    "stock, max level, tank volume, tankage, tancagem, capacidade de armazenagem, capacidade de "
    "armazenamento, capacidade de estocagem, tamanho do tanque, stock capacity, max volume | "
    "tank, storage, max, size",
)
INITIAL_STOCK = Key(
    "Opening stock",
    "quantity",
    "In the tank before the first period.",
    "| initial level, initial volume, initial balance, saldo inicial, stock 0, initial quantity "
    "| current stock, stock on hand, on hand, current level, stock now, stock today, current "
    "volume, estoque atual, saldo atual, nivel atual, volume atual, estoque hoje | stock, "
    "initial, saldo, level",
)
MIN_STOCK = Key(
    "Safety stock",
    "quantity",
    "Safety stock, at the end of every period.",
    "| safety stock, min level, safety level, buffer stock, reserve stock, min volume, estoque "
    "de reserva, min safety stock | min, safety, buffer, reserve, reserva, lastro, heel, dead stock, "
    "unusable stock, estoque morto",
)
FINAL_STOCK = Key(
    "Closing stock",
    "quantity",
    "The least left after the last period.",
    "| final level, final volume, target final stock, min final stock, saldo final, final "
    "balance, terminal stock, estoque final desejado, final horizon stock | final",
)
HOLDING_COST = Key(
    "Holding cost",
    "money",
    "Cost of keeping one unit for one period.",
    "| stock cost, hold cost, storage cost, carrying cost, stock holding cost, stock carrying "
    "cost, stockholding cost, custo de estocagem, custo de armazenagem, custo de armazenamento, "
    "custo de manutencao de estoque, custo de manter estoque, custo de carregamento de estoque "
    "| holding, holding rate, estocagem, armazenagem, custo de manutencao",
)
DEMAND = Key(
    "Demand",
    "quantity",
    "Used in each period. If it varies, leave this empty and use a sheet Demand.",
    "| consumption, usage, use, sales, offtake, demand rate, consumption rate, demand forecast, "
    "sales forecast, weekly demand, consumo, vendas, demanda semanal, previsao de demanda, "
    "previsao de vendas | forecast, previsao, throughput",
    per_period=True,
)
DEMAND_SD = Key(
    "Demand's spread",
    "quantity",
    "The standard deviation of one period's demand. Only the long run reads it.",
    "standard deviation, desvio padrao, demand standard deviation, std dev, stdev, sd, demand "
    "std, demand std dev, desvio padrao da demanda, sigma",
    per_period=True,
    since=2,
)
MIN_DROP = Key(
    "Least drop",
    "quantity",
    "The least that a stop may deliver to the tank.",
    "minimum drop, min drop size, min delivery, min delivery quantity, min delivery size, entrega minima, "
    "descarga minima, volume minimo de entrega, lote minimo",
    since=3,
)
VEHICLES = Key(
    "Vehicle types allowed",
    "text",
    "The types that may call here. Empty: all.",
    "allowed vehicles, veiculos permitidos, allowed vehicle types, vehicle types, vehicle "
    "access, permitted vehicles, accepted vehicles, tipos de veiculo, veiculos aceitos",
    since=2,
)


class Site(Record):
    id: Annotated[Id, Key("Name", "text", "The site's name, different from every other site's.")]
    x: Annotated[
        Number | None,
        Key(
            "x",
            "plain",
            "Position on a flat map.",
            "x coordinate, x coord, coordenada x, pos x, position x, point x, easting",
        ),
    ] = None
    y: Annotated[
        Number | None,
        Key(
            "y",
            "plain",
            "Position on a flat map.",
            "y coordinate, y coord, coordenada y, pos y, position y, point y, northing",
        ),
    ] = None
    lat: Annotated[
        Latitude | None,
        Key(
            "Latitude",
            "plain",
            "Degrees north; south is negative.",
            "latitude, gps lat, gps latitude, latitude y, coord lat",
        ),
    ] = None
    lon: Annotated[
        Longitude | None,
        Key(
            "Longitude",
            "plain",
            "Degrees east; west is negative.",
            "longitude, long, lng, gps lon, gps long, gps longitude, longitude x, coord lon",
        ),
    ] = None


class OpenSite(Site):
    """A site with opening hours."""

    window: Annotated[
        tuple[Amount, Amount] | None,
        Key(
            "Opening hours",
            "hours",
            "When it opens and closes. Empty: always.",
            "| time window, janela, delivery window, delivery hours, receiving hours, working hours, "
            "operating hours, business hours, open hours, horario, horario de funcionamento, horario de "
            "entrega, horario de atendimento, horario de recebimento, janela de entrega, janela de "
            "tempo, janela de recebimento, funcionamento",
            since=2,
        ),
    ] = None
    service_hours: Annotated[
        Amount,
        Key(
            "Service time",
            "hours",
            "Hours that loading or unloading takes here.",
            "| unloading time, tempo de descarga, loading time, service, service minutes, service min, "
            "unloading, loading, unloading minutes, loading minutes, unloading hours, loading hours, "
            "unload time, stop time, drop time, dwell time, service duration, descarga, carregamento, "
            "tempo de carga, tempo de carregamento, tempo de servico, tempo de atendimento, tempo de "
            "descarregamento, unload, unload min, unload minutes",
            since=2,
        ),
    ] = 0
    closed: Annotated[
        tuple[Whole, ...],
        Key(
            "Closed",
            "text",
            "The periods in which it is closed.",
            "| closed on, fechado, closed days, days closed, closed periods, closing days, no delivery, "
            "no delivery days, days off, fechado em, fecha aos, dias fechados, dias sem entrega, sem "
            "entrega, nao recebe, folga",
            since=2,
        ),
    ] = ()


class Supplier(OpenSite):
    availability: Annotated[
        Amount | None,
        Key(
            "Availability",
            "quantity",
            "The most that it gives over the whole horizon. Empty: no limit.",
            "| supply, max availability, contract volume, volume contratado, available supply, max "
            "supply, supply limit, supply capacity, available stock, oferta, oferta maxima, oferta "
            "disponivel, capacidade de fornecimento, quota, cota",
        ),
    ] = None
    price: Annotated[
        PerPeriod,
        Key(
            "Price",
            "money",
            "For a unit of input.",
            "| unit price, preco, purchase price, preco unitario, preco de compra",
            per_period=True,
            since=2,
        ),
    ] = 0
    vehicles: Annotated[Ids | None, VEHICLES] = None


class Plant(OpenSite):
    capacity: Annotated[Amount | None, CAPACITY] = None
    initial_stock: Annotated[Amount, INITIAL_STOCK]
    min_stock: Annotated[Amount, MIN_STOCK] = 0
    final_stock: Annotated[Amount, FINAL_STOCK] = 0
    holding_cost: Annotated[Amount, HOLDING_COST]
    inflow: Annotated[
        PerPeriod,
        Key(
            "Inflow",
            "quantity",
            "Input that arrives free in each period. If it varies, use a sheet Inflow.",
            "| inbound, receipts, replenishment, pipeline, pipeline inflow, entrada, recebimento, "
            "afluencia, fluxo de entrada | production, producao",
            per_period=True,
        ),
    ] = 0
    max_vehicles: Annotated[
        Whole | None,
        Key(
            "Fleet limit",
            "count",
            "The most vehicles in a period. Empty: no limit.",
            "| vehicles, number of vehicles, fleet, fleet size, fleet limit, max fleet, vehicle limit, "
            "available vehicles, max number of vehicles, frota, frota maxima, tamanho da frota, limite "
            "de veiculos, frota disponivel",
        ),
    ] = None
    fleet: Annotated[
        Counts | None,
        Key(
            "Fleet",
            "count",
            "Vehicles by type; none of a type left out. Empty: no limit.",
            "fleet by type, frota por tipo",
            since=2,
        ),
    ] = None
    max_pickups: Annotated[
        Whole,
        Key(
            "Pickups a period",
            "count",
            "The most pickups in a period.",
            "| pickups, coletas, pickup limit, max collections, maximo de coletas",
            since=2,
        ),
    ] = 1
    running_cost: Annotated[
        Amount,
        Key(
            "Running cost",
            "money",
            "Cost of keeping the plant open for a period.",
            "| operating cost, custo operacional, fixed cost, overhead, custo de operacao",
            since=2,
        ),
    ] = 0
    max_throughput: Annotated[
        Amount | None,
        Key(
            "Throughput limit",
            "quantity",
            "The most product that its routes carry in a period. Empty: no limit.",
            "max daily throughput, throughput capacity, loading capacity, dispatch capacity, shipping "
            "capacity, capacidade de expedicao, capacidade de carregamento, expedicao maxima",
            since=3,
        ),
    ] = None
    optional: Annotated[
        bool,
        Field(strict=True),
        Key(
            "Optional",
            "text",
            "Whether the plan may leave it closed, at no cost.",
            "candidate, candidate site, may close, opcional, candidata, candidato",
            since=3,
        ),
    ] = False


class Tank(Record):
    """A customer's tank for one product."""

    product: Annotated[Id, Key("Product", "text", "What the tank holds.")]
    capacity: Annotated[Amount, CAPACITY]
    initial_stock: Annotated[Amount, INITIAL_STOCK]
    min_stock: Annotated[Amount, MIN_STOCK] = 0
    final_stock: Annotated[Amount, FINAL_STOCK] = 0
    holding_cost: Annotated[Amount, HOLDING_COST]
    demand: Annotated[PerPeriod, DEMAND]
    demand_sd: Annotated[PerPeriod, DEMAND_SD] = 0
    min_drop: Annotated[Amount, MIN_DROP] = 0


TANK_KEYS = tuple(name for name in Tank.model_fields if name != "product")


class Customer(OpenSite):
    """A customer has the keys of one tank, or `tanks` where there are products, or else `orders`."""

    capacity: Annotated[Amount | None, CAPACITY] = None
    initial_stock: Annotated[Amount | None, INITIAL_STOCK] = None
    min_stock: Annotated[Amount, MIN_STOCK] = 0
    final_stock: Annotated[Amount, FINAL_STOCK] = 0
    holding_cost: Annotated[Amount | None, HOLDING_COST] = None
    demand: Annotated[PerPeriod | None, DEMAND] = None
    demand_sd: Annotated[PerPeriod, DEMAND_SD] = 0
    min_drop: Annotated[Amount, MIN_DROP] = 0
    vehicles: Annotated[Ids | None, VEHICLES] = None
    plants: Annotated[
        Ids | None,
        Key(
            "Plants allowed",
            "text",
            "The plants that may serve it. Empty: all.",
            "allowed plants, bases permitidas, allowed depots, allowed terminals, permitted plants, "
            "served by, served from, supplied by, supplied from, atendido por",
            since=2,
        ),
    ] = None
    tanks: Annotated[
        Annotated[tuple[Tank, ...], Field(min_length=1, max_length=MAX_PRODUCTS)] | None,
        Key("Tanks", "text", "At most one for each product.", since=2),
    ] = None
    orders: Annotated[
        Annotated[tuple[Order, ...], Field(fail_fast=True)] | None,
        Key("Orders", "text", "What it has ordered, in place of a tank.", since=3),
    ] = None

    @property
    def all_tanks(self) -> tuple[Tank, ...]:
        """The customer's tanks, or none if it orders. Without products it has one, for the product ``""``."""
        if self.orders is not None:
            return ()
        return self.tanks or (
            Tank.model_construct(product="", **{key: vars(self)[key] for key in TANK_KEYS}),
        )


def is_zero_if_absent(record: type[Record], key: str) -> bool:
    """Return whether `defaults.with_defaults` fills in the key."""
    return key == "holding_cost" or (record is Plant and key == "initial_stock")


def is_required(record: type[Record], key: str) -> bool:
    """Return whether a file must give the key. A customer needs what a tank does, unless it has `tanks`."""
    if is_zero_if_absent(record, key):
        return False
    return (Tank if record is Customer and key in TANK_KEYS else record).model_fields[key].is_required()
