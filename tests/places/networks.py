from mdirp.model.instance import Instance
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
