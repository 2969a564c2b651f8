"""A named list of changes over a baseline."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Annotated, Any, Self

from pydantic import Field, TypeAdapter, ValidationError

from mdirp.errors import InputError
from mdirp.model.instance import Instance
from mdirp.whatif.changes import Add, AddVehicle, Change, Words, sites_of
from mdirp.whatif.changes.orders import with_own_orders
from mdirp.whatif.draft import EDITION, Draft
from mdirp.wording import count

_CHANGES = TypeAdapter(list[Annotated[Change, Field(discriminator="kind")]])


@dataclass(frozen=True)
class Scenario:
    """The changes are made in order. The baseline itself is never altered."""

    name: str
    changes: Sequence[Change] = ()
    edition: int = field(default=EDITION, kw_only=True, compare=False, repr=False)

    def apply(self, baseline: Instance) -> Instance:
        """The changed network. Raises `InputError` if the changes do not fit the baseline."""
        return self.networks(baseline)[1]

    def networks(self, baseline: Instance) -> tuple[Instance, Instance]:
        """Return the network on which plans are priced, and the one on which they are searched for.

        They are one, unless customers with tanks order for themselves. The search then sees their orders,
        and the price still holds the stock in their tanks, as the baseline's does.
        """
        if not self.changes:
            return baseline, baseline
        draft = self._carry_out(baseline)[0]
        changed = Instance.from_dict(draft.raw)
        return changed, with_own_orders(changed, draft.ordering) if draft.ordering else changed

    def describe(self, baseline: Instance) -> list[Words]:
        """Each change in words."""
        return self._carry_out(baseline)[1]

    def _carry_out(self, baseline: Instance) -> tuple[Draft, list[Words]]:
        draft = Draft(baseline, self.edition)
        return draft, [change.apply(draft) for change in self.changes]

    def to_dict(self) -> dict[str, Any]:
        return {"name": self.name, "changes": _CHANGES.dump_python(list(self.changes), mode="json")}

    @classmethod
    def from_dict(cls, raw: dict[str, Any]) -> Self:
        try:
            return cls(str(raw["name"]), tuple(_CHANGES.validate_python(raw["changes"])))
        except (ValidationError, KeyError):
            raise InputError(
                "The scenario is damaged, or was made by a later mdirp. Make it again."
            ) from None


def name_for(baseline: Instance, changes: Sequence[Change]) -> str:
    """A name that says what the changes are."""
    titles = [words.title for words in Scenario("", changes).describe(baseline)]
    if len(titles) > 2:
        return f"{titles[0]} and {count(len(titles) - 1, 'more change')}"
    return " + ".join(titles) or "No changes"


def with_changes(changes: Sequence[Change], more: Iterable[Change]) -> list[Change]:
    """Add changes. A second answer to one question replaces the first, so +10% and then +20% is +20%."""
    latest = {_question(change): change for change in more}
    return [*(change for change in changes if _question(change) not in latest), *latest.values()]


def without_change(changes: Sequence[Change], index: int) -> list[Change]:
    """Taking back a new site or vehicle type takes the changes to it as well."""
    taken, rest = changes[index], [*changes[:index], *changes[index + 1 :]]
    if isinstance(taken, AddVehicle):
        return [change for change in rest if getattr(change, "vehicle", None) != taken.vehicle]
    return [change for change in rest if not (isinstance(taken, Add) and taken.site in sites_of(change))]


def _question(change: Change) -> tuple[object, ...]:
    if isinstance(change, Add):
        return (change.kind, change.site, tuple(change.at))
    about = [getattr(change, name, None) for name in ("key", "period", "product", "vehicle")]
    among = [tuple(getattr(change, name, ())) for name in ("groups", "periods")]
    return (change.kind, *about, *among, sites_of(change))
