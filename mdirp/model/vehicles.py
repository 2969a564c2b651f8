"""A type of vehicle."""

from typing import Annotated

from pydantic import Field

from mdirp.limits import MAX_COMPARTMENTS
from mdirp.model.fields import Key
from mdirp.model.schema import Amount, Id, Positive, Record, Whole


class Vehicle(Record):
    id: Annotated[Id | None, Key("Vehicle type", "text", "The type's name.", since=2)] = None
    capacity: Annotated[
        Positive,
        Key(
            "Vehicle size",
            "quantity",
            "What one vehicle carries.",
            "vehicle size, vehicle load, truckload, payload, vehicle payload, max load, vehicle max "
            "load, load capacity, vehicle max capacity, vehicle volume, capacidade de carga, carga "
            "maxima, carga do veiculo, tamanho do veiculo | capacity",
        ),
    ]
    fixed_cost: Annotated[
        Amount,
        Key(
            "Fixed cost per vehicle",
            "money",
            "Cost of using a vehicle for a period.",
            "fixed cost, cost per vehicle, fixed cost per shift, fixed cost per trip, fixed cost per "
            "route, cost per trip, vehicle day rate, custo fixo por viagem, diaria do veiculo, custo "
            "por viagem",
        ),
    ] = 0
    cost_per_distance: Annotated[
        Amount,
        Key(
            "Cost per distance",
            "money",
            "Cost of one unit of distance.",
            "cost per distance, cost per km, vehicle cost per km, cost per kilometre, cost per "
            "kilometer, cost per mile, vehicle cost per mile, variable cost, vehicle variable cost, "
            "transport cost, travel cost, running cost, rate per km, freight per km, freight rate, "
            "custo por quilometro, custo variavel, custo variavel do veiculo, custo de transporte, "
            "custo por km rodado, frete por km, frete, custo do frete",
        ),
    ] = 1
    max_route_distance: Annotated[
        Amount | None,
        Key(
            "Longest route",
            "distance",
            "Longest delivery route. Empty: no limit.",
            "max route distance, max route length, max distance, max route, max route km per day, "
            "route limit, route length "
            "limit, max trip distance, max trip length, max km, distance limit, vehicle range, vehicle "
            "max distance, comprimento maximo da rota, extensao maxima da rota, limite de distancia, "
            "quilometragem maxima, percurso maximo",
        ),
    ] = None
    standing_cost: Annotated[
        Amount,
        Key(
            "Standing cost",
            "money",
            "Cost of having a vehicle for a period, used or not.",
            "ownership cost, custo de posse, lease, lease cost, standing charge, depreciation, aluguel, "
            "locacao, custo parado",
            since=2,
        ),
    ] = 0
    cost_per_hour: Annotated[
        Amount,
        Key(
            "Cost per hour",
            "money",
            "Cost of one hour of a shift.",
            "hourly cost, custo por hora, hourly rate, driver cost per hour, driver rate, wage per "
            "hour, custo horario, custo do motorista por hora",
            since=2,
        ),
    ] = 0
    speed: Annotated[
        Positive | None,
        Key(
            "Speed",
            "speed",
            "Distance driven in an hour.",
            "average speed, velocidade, driving speed, km h, kph, mph",
            since=2,
        ),
    ] = None
    max_hours: Annotated[
        Amount | None,
        Key(
            "Shift length",
            "hours",
            "The longest shift. Empty: no limit.",
            "shift hours, jornada, max shift, max shift length, max shift hours, working hours, hours "
            "per day, max working hours, jornada maxima, jornada de trabalho, duracao do turno, horas "
            "por turno, horas de trabalho",
            since=2,
        ),
    ] = None
    max_routes: Annotated[
        Whole,
        Key(
            "Routes a shift",
            "count",
            "The most routes in one shift.",
            "max routes per day, maximo de rotas, max trips, viagens por dia, trips per day, "
            "trips per shift, routes per day, routes per "
            "shift, max trips per shift, maximo de viagens, viagens por turno",
            since=2,
        ),
    ] = 1
    compartments: Annotated[
        Annotated[tuple[Positive, ...], Field(min_length=1, max_length=MAX_COMPARTMENTS)] | None,
        Key(
            "Compartments",
            "quantity",
            "Sizes that add up to the capacity.",
            "compartment sizes, compartimentacao, pots, number of compartments, divisoes",
            since=2,
        ),
    ] = None
    metered: Annotated[
        bool,
        Field(strict=True),
        Key(
            "Metered",
            "text",
            "Whether one compartment can serve several tanks.",
            "meter, medidor, flow meter, has meter, com medidor, medidor de vazao",
            since=2,
        ),
    ] = True
    emissions: Annotated[
        Amount | None,
        Key(
            "CO₂ per distance",
            "plain",
            "Kilograms of CO₂ for one unit of distance. It is reported, and changes no plan.",
            "emissions, emission factor, co2, co2 per km, kg co2 per km, co2 per mile, co2 g per km, "
            "emissoes, fator de emissao",
            since=3,
        ),
    ] = None
