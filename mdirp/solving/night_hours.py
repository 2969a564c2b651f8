"""Proofs that rest on a window over midnight. A site has one window, so those hours have several readings."""

from dataclasses import replace

from mdirp.formats.night_hours import EARLY_HOURS_ONLY
from mdirp.model.instance import Instance
from mdirp.model.sites import OpenSite
from mdirp.solving import diagnose
from mdirp.solving.preconditions import plants_without_tank
from mdirp.solving.result import Diagnosis, Obstacle, Result
from mdirp.wording import clock


def unless_by_night(instance: Instance, result: Result) -> Result:
    """Return the result, with "impossible" withdrawn unless the proof holds under every reading."""
    sites = [site for site in instance.sites if _is_open_by_night(instance, site)]
    if result.status != "impossible" or not sites or plants_without_tank(instance, result.policy):
        return result
    if diagnose.obvious(_always_open(instance, sites), result.policy):
        return result
    diagnosis = result.diagnosis or Diagnosis(())
    obstacles = (*diagnosis.obstacles, _other_reading(sites[0]))
    return replace(result, status="not_found", diagnosis=replace(diagnosis, obstacles=obstacles))


def _is_open_by_night(instance: Instance, site: OpenSite) -> bool:
    if site.window is None:
        return False
    opens, closes = site.window
    return opens < 24 < closes < opens + 24 or (opens == 0 and EARLY_HOURS_ONLY in instance.assumed)


def _always_open(instance: Instance, sites: list[OpenSite]) -> Instance:
    """Return the network without these sites' windows. A plant's night hours move everyone's, so all go."""
    names = {site.id for site in sites}
    if any(plant.id in names for plant in instance.plants):
        names = {site.id for site in instance.sites}

    def opened(site: OpenSite) -> OpenSite:
        return site.model_copy(update={"window": None}) if site.id in names else site

    groups = ("customers", "plants", "suppliers")
    return instance.model_copy(update={key: tuple(map(opened, vars(instance)[key])) for key in groups})


def _other_reading(site: OpenSite) -> Obstacle:
    opens, closes = site.window or (0, 0)
    if closes > 24:
        reading = f"from {clock(opens)} until the next morning, and not in the early hours of the same day"
        remedy = f"To plan those hours instead, write 00:00-{clock(closes - 24)}."
    else:
        reading = f"from midnight until {clock(closes)}, and not in the evening"
        remedy = "To plan the evening instead, read the file with --set read.overnight=next-day."
    return Obstacle("night_hours", f"This holds only with {site.id} open {reading}.", remedy, site.id)
