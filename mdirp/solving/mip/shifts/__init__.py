"""The models of networks with fleets, hours, prices or products: a variable for each possible shift."""

from mdirp.model.rules import Support

SUPPORT = Support(
    "The exact method",
    {"vehicle_types", "fleet", "standing_cost", "max_routes", "max_pickups", "window", "max_hours"}
    | {"cost_per_hour", "closed", "access", "plants", "no_road", "price", "running_cost"}
    | {"products", "compartments", "orders", "min_drop", "max_throughput", "optional"},
    "Use the default method, integrated.",
)
"""The rules of the shift model, which is the exact method for any network beyond the paper's problem."""
