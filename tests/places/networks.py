from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.reports import Entry, plans_report
from tests.osrm import junction

BASE = {"Base": junction(0, 0)}
STATIONS = {f"S{column}-{row}": junction(column, row) for column in (2, 5, 7, 10) for row in (0, 3, 6, 9)}


def network_at(customers=STATIONS, plants=BASE, **more):
    """From each site's longitude and latitude."""

    def sites(places, **keys):
        return [
            {"id": name, "lon": lon, "lat": lat, "holding_cost": 0, **keys}
            for name, (lon, lat) in places.items()
        ]

    return Instance.from_dict(
        {
            "periods": 1,
            "input_ratio": 0,
            "road_factor": 1.25,
            "vehicle": {"capacity": 50},
            "plants": sites(plants, initial_stock=0),
            "customers": sites(customers, capacity=10, initial_stock=0, demand=10),
            **more,
        }
    )


def report_on(network):
    """One route from a plant named P to every customer."""
    routes = [
        {
            "period": 1,
            "plant": "P",
            "stops": [{"customer": site.id, "quantity": 10} for site in network.customers],
        }
    ]
    raw = network.to_dict()
    raw["plants"][0]["initial_stock"] = 100
    return plans_report([Entry.checked("plan", Instance.from_dict(raw), Plan(policy="ML-ML", routes=routes))])
