"""A small made-up network with every key of version 3."""


def two_depots():
    """Its best plan opens South alone and drives one route of 40 in period 2 or 3, for 570."""
    return {
        "name": "two depots",
        "periods": 3,
        "vehicle": {"capacity": 8000, "fixed_cost": 80, "emissions": 0.8},
        "plants": [
            {"id": "North", "x": 0, "y": 90, "running_cost": 250, "optional": True},
            {"id": "South", "x": 0, "y": 0, "running_cost": 150, "optional": True, "max_throughput": 5000},
        ],
        "customers": [
            {
                "id": "Dairy",
                "x": 0,
                "y": 20,
                "capacity": 5000,
                "initial_stock": 1500,
                "demand": 700,
                "min_drop": 2500,
            },
            {"id": "Shop", "x": 0, "y": 10, "orders": [{"quantity": 1500, "first": 2}]},
        ],
    }
