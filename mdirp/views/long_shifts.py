"""A warning for shifts that outlast their period. The model gives each period the whole fleet again."""

from collections.abc import Iterable

from mdirp.model.arrays import arrays_of
from mdirp.model.instance import Instance
from mdirp.model.plan import Plan
from mdirp.views.itinerary import itinerary_of
from mdirp.wording import number

_HOURS = {"hour": 1, "hora": 1, "day": 24, "dia": 24, "week": 168, "semana": 168, "month": 744, "mes": 744}


def long_shift_warning(instance: Instance, plans: Iterable[Plan]) -> str:
    """Return a sentence on the longest such shift, or "". A period with no unit is taken for a day."""
    unit = (instance.units.period or "day").casefold()
    limit = _HOURS.get(unit) or _HOURS.get(unit.removesuffix("s"))
    if not limit or instance.periods == 1 or not arrays_of(instance).timed:
        return ""
    itineraries = [itinerary_of(instance, plan) for plan in plans]
    shifts = [
        (table.hours, shift.plant, shift.period)
        for itinerary in itineraries
        for shift, table in itinerary.ledger.timetables.items()
    ]
    hours, plant, period = max(shifts, default=(0, "", 0))
    if round(hours, 2) <= limit:
        return ""
    return (
        f"A shift from {plant} in {instance.period_name(period)} lasts {number(round(hours, 1))} hours, "
        f"longer than a {unit}, so one truck may be planned in two places at once. "
        "Limit the shifts' hours, or plan longer periods."
    )
