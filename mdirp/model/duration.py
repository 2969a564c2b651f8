"""The timing of a shift. The checker, the shift model and the baseline heuristic all work it out here."""

from typing import NamedTuple


class DurationSegment(NamedTuple):
    """Consecutive calls of a shift, summarised so that two segments join in constant time.

    This follows Vidal et al. (2013), but has no time warp: a late call delays the calls after it.
    """

    distance: float
    hours: float
    """The shortest duration, including the waiting that no later start avoids."""
    earliest: float
    latest: float
    """A start between `earliest` and `latest` gives that shortest duration."""
    lateness: float = 0.0
    """The most hours by which any call starts after its site has closed."""

    @staticmethod
    def call(
        opens: float, closes: float, service: float, drive: float = 0, distance: float = 0
    ) -> "DurationSegment":
        """Return the segment of a drive to a site and the service there, which starts within its window."""
        return DurationSegment(distance, drive + service, opens - drive, closes - drive)

    def then(self, after: "DurationSegment") -> "DurationSegment":
        """Return this segment followed by `after`."""
        distance, hours, earliest, latest, lateness = self
        lateness = max(lateness, after.lateness, earliest + hours - after.latest)
        waiting = max(0.0, after.earliest - hours - latest)
        earliest = max(after.earliest - hours, earliest) - waiting
        latest = max(earliest, min(after.latest - hours, latest))
        return DurationSegment(
            distance + after.distance, hours + waiting + after.hours, earliest, latest, lateness
        )

    def dominates(self, other: "DurationSegment") -> bool:
        """Return whether this segment could replace `other` in any shift, at no more cost."""
        return (
            self.distance <= other.distance
            and self.hours <= other.hours
            and self.latest >= other.latest
            and self.earliest + self.hours <= other.earliest + other.hours
        )
