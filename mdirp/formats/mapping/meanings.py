"""What a table, a column or an added value can stand for, with the labels that the page shows."""

from typing import Literal, NamedTuple

Step = Literal["Tables", "Codes", "Demand", "Plants", "Trucks", "Stock"]
"""The page's tabs. A message names the one that mends it."""
Measure = Literal["quantity", "stock", "time", "distance", "speed", "rate", "emissions", ""]

ROLES = {
    "customers": "Customers, or all sites",
    "tanks": "Tanks, stock or orders",
    "sales": "Sales or readings by date",
    "depots": "Plants or depots",
    "trucks": "Trucks",
    "legs": "Distances: from and to",
    "distances": "Square of distances",
    "durations": "Square of driving times",
    "suppliers": "Suppliers",
    "parameters": "Parameters",
    "lookup": "A list to look things up in",
    "unused": "Not used",
}
SITE_ROLES = ("customers", "depots", "suppliers")
SQUARES = ("distances", "durations")
KINDS = {"customers": "Customer", "plants": "Plant", "suppliers": "Supplier", "": "Leave out"}

_QUANTITIES = {
    "L": 1.0,
    "m³": 1000.0,
    "hL": 100.0,
    "gal": 3.785411784,
    "imp gal": 4.54609,
    "bbl": 158.987294928,
    "kg": 1.0,
    "t": 1000.0,
    "lb": 0.45359237,
}
MASSES = ("kg", "t", "lb")
PERCENT, FRACTION = SHARES = "% of tank", "0 to 1 of tank"
MILE = 1.609344
UNITS: dict[Measure, dict[str, float]] = {
    "quantity": _QUANTITIES,
    "stock": {**_QUANTITIES, PERCENT: 0.01, FRACTION: 1},
    "time": {"hours": 1, "minutes": 1 / 60, "seconds": 1 / 3600, "days": 24},
    "distance": {"km": 1, "miles": MILE, "metres": 0.001},
    "speed": {"km/h": 1, "mph": MILE},
    "rate": {"per km": 1, "per mile": 1 / MILE, "per 100 km": 0.01},
    "emissions": {"kg per km": 1, "g per km": 0.001, "kg per mile": 1 / MILE, "g per mile": 0.001 / MILE},
    "": {},
}
"""Each unit's size in litres or kilograms, hours, km, km an hour, or money or kilograms for a km."""
DAYS_IN = {"day": 1.0, "week": 7.0, "month": 365.25 / 12, "year": 365.25}
TIME_FORMS = {
    "day-first": "Date, day first",
    "month-first": "Date, month first",
    "hour": "Hour's number",
    "day": "Day's number",
    "week": "Week's number",
    "month": "Month's number",
}


class Meaning(NamedTuple):
    label: str
    roles: tuple[str, ...]
    holds: Literal["number", "text"] = "number"
    measure: Measure = ""
    repeats: bool = False
    """Whether several columns of one table may have it."""
    of_tank: bool = False
    """Whether it belongs to one product at a customer, so that each product may have a column."""


_CUSTOMERS = ("customers", "tanks", "sales", "lookup")
_SITES = (*_CUSTOMERS, "depots", "suppliers")
_STOCKED = (*_CUSTOMERS, "depots")
_TRUCKS = ("trucks", "lookup")
_SALES = ("sales",)

MEANINGS = {
    "site": Meaning("Site's name or id", (*_SITES,), "text"),
    "truck": Meaning("Truck or model", ("trucks",), "text"),
    "from": Meaning("From site", ("legs",), "text"),
    "to": Meaning("To site", ("legs",), "text"),
    "distance": Meaning("Distance", ("legs",), measure="distance"),
    "duration": Meaning("Driving time", ("legs",), measure="time"),
    "parameter": Meaning("Parameter", ("parameters",), "text"),
    "value": Meaning("Its value", ("parameters",)),
    "date": Meaning("Date or period", _SALES, "text"),
    "sold": Meaning("Quantity sold", _SALES, measure="quantity", of_tank=True),
    "level": Meaning("Closing level", _SALES, measure="stock", of_tank=True),
    "delivered": Meaning("Delivered", _SALES, measure="quantity", of_tank=True),
    "meter": Meaning("Running meter", _SALES, measure="quantity", of_tank=True),
    "tank": Meaning("Tank's id", _CUSTOMERS, "text"),
    "product": Meaning("Product", _CUSTOMERS, "text"),
    "capacity": Meaning("Tank size", _STOCKED, measure="quantity", of_tank=True),
    "initial_stock": Meaning("Opening stock", _STOCKED, measure="stock", of_tank=True),
    "min_stock": Meaning("Safety stock", _STOCKED, measure="stock", of_tank=True),
    "demand": Meaning("Mean demand", ("customers", "tanks", "lookup"), measure="quantity", of_tank=True),
    "order": Meaning("Quantity ordered", ("customers", "tanks"), measure="quantity", of_tank=True),
    "due": Meaning("Delivery day", ("customers", "tanks"), "text"),
    "first": Meaning("Earliest day", ("customers", "tanks"), "text"),
    "last": Meaning("Latest day", ("customers", "tanks"), "text"),
    "min_drop": Meaning("Least drop", _CUSTOMERS, measure="quantity", of_tank=True),
    "kind": Meaning("Kind of site", ("customers", "lookup"), "text"),
    "lat": Meaning("Latitude", _SITES),
    "lon": Meaning("Longitude", _SITES),
    "position": Meaning("Latitude, longitude", _SITES, "text"),
    "town": Meaning("Town", _SITES, "text"),
    "state": Meaning("State or province", _SITES, "text"),
    "country": Meaning("Country", _SITES, "text"),
    "x": Meaning("x on a flat map", _SITES, measure="distance"),
    "y": Meaning("y on a flat map", _SITES, measure="distance"),
    "from_depot": Meaning("Distance from plant", ("customers", "tanks"), measure="distance"),
    "service_hours": Meaning("Service time", _SITES, measure="time"),
    "window": Meaning("Opening hours", _SITES, "text"),
    "opens": Meaning("Opens at", _SITES, "text", "time"),
    "closes": Meaning("Closes at", _SITES, "text", "time"),
    "closed": Meaning("Closed days", _SITES, "text"),
    "open_days": Meaning("Open days", _SITES, "text"),
    "access": Meaning("Trucks allowed", (*_CUSTOMERS, "suppliers"), "text"),
    "class": Meaning("Class of truck", _TRUCKS, "text"),
    "count": Meaning("Number of trucks", ("trucks",)),
    "load": Meaning("Truck capacity", _TRUCKS, measure="quantity"),
    "compartment": Meaning("One compartment", _TRUCKS, measure="quantity", repeats=True),
    "compartments": Meaning("Compartments, as a list", _TRUCKS, "text"),
    "fixed_cost": Meaning("Cost for a day", _TRUCKS),
    "cost_per_distance": Meaning("Cost for a km", _TRUCKS, measure="rate"),
    "cost_per_hour": Meaning("Cost for an hour", _TRUCKS),
    "speed": Meaning("Speed", _TRUCKS, measure="speed"),
    "max_hours": Meaning("Longest shift", _TRUCKS, measure="time"),
    "max_routes": Meaning("Trips in a shift", _TRUCKS),
    "standing_cost": Meaning("Cost for a day, used or not", _TRUCKS),
    "max_route_distance": Meaning("Longest route", _TRUCKS, measure="distance"),
    "emissions": Meaning("CO₂ for a km", _TRUCKS, measure="emissions"),
    "metered": Meaning("Has a meter", _TRUCKS, "text"),
    "depot": Meaning("Its plant", (*_CUSTOMERS, "trucks"), "text"),
    "clock": Meaning("Time of day", _SALES, "text"),
    "year": Meaning("Year", _SALES),
    "month": Meaning("Month of the year", _SALES),
    "unit": Meaning("Unit of quantity", ("customers", "tanks", "sales", "trucks"), "text"),
    "in_period": Meaning("Sold in period", ("customers", "tanks", "sales"), "number", "quantity", True),
    "at_site": Meaning("Sold at this site", _SALES, "number", "quantity", True),
    "final_stock": Meaning("Stock left at the end", _STOCKED, measure="stock", of_tank=True),
    "holding_cost": Meaning("Holding cost", _STOCKED, of_tank=True),
    "max_vehicles": Meaning("Most trucks", ("customers", "depots")),
    "running_cost": Meaning("Running cost", ("customers", "depots")),
    "max_throughput": Meaning("Throughput limit", ("customers", "depots"), measure="quantity"),
    "optional": Meaning("May stay closed", ("customers", "depots"), "text"),
    "inflow": Meaning("Inflow", ("customers", "depots"), measure="quantity"),
    "availability": Meaning("Availability", ("customers", "suppliers"), measure="quantity"),
    "price": Meaning("Supplier's price", ("customers", "suppliers")),
    "link": Meaning("Key to another table", (*_SITES, "trucks", "legs"), "text", repeats=True),
}
ORDER_DATES = ("first", "last", "due")
DATES = ("date", *ORDER_DATES)
NOT_SUMMED = ("holding_cost", "min_drop")
"""The figures that stay as they are when tanks are added up, or a site's are shared among its tanks."""
JOINING = ("site", "from", "to", "depot", "link")
"""The meanings whose values are found in a column of another table."""

TRUCK_VALUES = {
    "load": "Truck capacity",
    "count": "Number of trucks",
    "fixed_cost": "Cost for a day",
    "cost_per_distance": "Cost for a km",
    "cost_per_hour": "Cost for an hour",
    "speed": "Speed, km/h",
    "max_hours": "Longest shift, hours",
    "max_routes": "Trips in a shift",
    "standing_cost": "Cost for a day, used or not",
    "max_route_distance": "Longest route, km",
    "emissions": "CO₂, kg a km",
}
VALUES = {
    "periods": "Periods to plan",
    "opening_share": "Opening stock, % of tank",
    "safety_share": "Safety stock, % of tank",
    "min_drop": "Least drop",
    "tank_size": "Tank size",
    "tank_days": "Or tank size, in days of demand",
    "daily_demand": "Demand a day, where the files give none",
    "days_covered": "Days that the sales cover",
    "holding_cost": "Holding cost for a unit and period",
    "unloading_minutes": "Unloading time, minutes",
    "loading_minutes": "Loading time, minutes",
    "road_factor": "Road km for a straight km",
    "density": "Density, kg a litre",
    "input_ratio": "Input in a unit of product",
}
PARAMETERS = {
    **TRUCK_VALUES,
    **{key: VALUES[key] for key in ("periods", "holding_cost", "road_factor", "density", "input_ratio")},
    **{key: VALUES[key] for key in ("unloading_minutes", "loading_minutes")},
}
"""What a row of a table of parameters can give."""
SHORTCUTS = {
    "skip_unreadable": "Take unreadable cells as empty",
    "skip_incomplete": "Leave out customers and tanks with gaps",
    "cap_stock": "Cut stock down to the tank's size",
}
"""What the user may allow, so that a few bad rows do not stop the import."""


def meanings_for(role: str) -> list[str]:
    return [key for key, meaning in MEANINGS.items() if role in meaning.roles]


def label(meaning: str) -> str:
    return f'"{MEANINGS[meaning].label}"'
