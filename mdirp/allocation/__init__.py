"""Cost to serve: each customer's share of a plan's cost. docs/what-if.md says how each cost is shared."""

from mdirp.allocation.shares import shares_of
from mdirp.errors import InputError, Problem
from mdirp.model.checker import check
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan

__all__ = ["cost_to_serve"]


def cost_to_serve(network: Instance, plan: Plan) -> dict[str, float]:
    """Return each customer's share of a valid plan's cost, by id. The shares add up to the total."""
    if broken := check(network, plan.model_copy(update={"cost": None})).violations:
        raise InputError(Problem("The plan breaks a rule", str(violation)) for violation in broken)
    return {name: share.total for name, share in shares_of(network, plan).items()}
