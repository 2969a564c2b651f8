"""The rule of thumb that stands in for a planner's own plan."""

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.whatif.baseline_heuristic.dispatcher import dispatch
from mdirp.whatif.baseline_heuristic.simple import plan_simply

_SIMPLE = "Fill a tank just before it would run short, from the nearest plant, on well-planned routes."
_SIMPLE_INPUT = "A plant fetches input when it would run short, from the nearest supplier that has it."
_DISPATCHER = (
    "In each period, serve the customers that cannot wait. Add those that are due soon, to even out the work "
    "and fill the vehicles, and take the cheapest routes found that keep every rule."
)
_DISPATCHER_INPUT = (
    "A plant fetches input when it would run short, from the supplier that is cheapest with the trip."
)
_PLANTS = "Close each optional plant that costs more to run than it is estimated to save in driving."


def rule_in_words(instance: Instance) -> str:
    rules, has_input = arrays_of(instance).rules, not instance.is_plain_distribution
    if rules:
        return " ".join([*[_PLANTS] * ("optional" in rules), _DISPATCHER, *[_DISPATCHER_INPUT] * has_input])
    lacking = "vehicles or input" if has_input else "vehicles"
    fallback = f"Where {lacking} do not suffice, another plant steps in or tanks are filled less."
    return " ".join([_SIMPLE, *[_SIMPLE_INPUT] * has_input, fallback])


def rule_of_thumb(instance: Instance) -> Plan:
    """Return a priced plan made by `rule_in_words`. On a tight network it can break a rule."""
    return dispatch(instance) if arrays_of(instance).rules else plan_simply(instance)
