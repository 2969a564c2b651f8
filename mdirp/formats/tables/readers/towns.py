"""Sites without coordinates go to their towns, and those with both are held against theirs."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from mdirp.formats.reading import Choice
from mdirp.formats.tables.readers.draft import Draft, Record
from mdirp.formats.tables.readers.site_cells import POSITION
from mdirp.formats.tables.recognising.answers import set_option
from mdirp.places.gazetteer.spelling import folded
from mdirp.places.gazetteer.towns import Town
from mdirp.places.placing.addresses import Address, candidates, label, options_for, similar
from mdirp.places.placing.checking import far_from_town
from mdirp.places.placing.settling import TownMatch, as_neighbours, disambiguate
from mdirp.wording import count, listing, quoted

Path = tuple[str, int]
_MOST_WARNINGS, _MOST_SUGGESTED = 10, 30


def place_by_town(draft: Draft) -> None:
    sites = {(group, at): site for group, found in draft.sites.items() for at, site in enumerate(found)}
    known = {path: site for path, site in sites.items() if "lat" in site and "lon" in site}
    if not draft.addresses or (not known and any("x" in site for site in sites.values())):
        return
    _check(draft, known)
    waiting = defaultdict(list)
    for path, site in sites.items():
        is_half_given = "lat" in site or "lon" in site or (*path, "lat") in draft.reported
        if path in draft.addresses and not is_half_given:
            waiting[draft.addresses[path]].append(path)
    if waiting:
        others = as_neighbours([(site["lon"], site["lat"]) for site in known.values()])
        _Placer(draft, waiting).place(
            others, is_all=len(known) + sum(map(len, waiting.values())) == len(sites)
        )


def _check(draft: Draft, known: Mapping[Path, Record]) -> None:
    doubts = [
        f"{draft.places[path]}: {doubt}"
        for path, site in known.items()
        if path in draft.addresses
        and (doubt := far_from_town(draft.addresses[path], site["lon"], site["lat"]))
    ]
    draft.findings.warnings += doubts[:_MOST_WARNINGS]
    if rest := len(doubts[_MOST_WARNINGS:]):
        draft.findings.warnings.append(
            f"The coordinates of {count(rest, 'more site')} are far from their towns."
        )


class _Placer:
    def __init__(self, draft: Draft, waiting: Mapping[Address, list[Path]]) -> None:
        self._draft, self._findings, self._waiting = draft, draft.findings, waiting
        answers = {folded(key): key for key in self._findings.settings if key.startswith("town.")}
        self._answers = {a: answers[key] for a in waiting if (key := folded(_key(a))) in answers}
        self._findings.answered |= set(self._answers.values())

    def _meant(self, address: Address) -> Address:
        return (
            Address(self._findings.settings[self._answers[address]]) if address in self._answers else address
        )

    def place(self, others: Sequence[Town], is_all: bool) -> None:
        verdicts = disambiguate(
            {address: candidates(self._meant(address)) for address in self._waiting}, others
        )
        towns = {address: verdict.town for address, verdict in verdicts.items() if verdict.town}
        if "distance_matrix" in self._draft.matrices and not (is_all and len(towns) == len(verdicts)):
            # The table of distances is enough to plan by, so the towns must not stand in its way.
            unsure = listing([quoted(str(address)) for address in verdicts if address not in towns])
            why = f"it is not clear where {unsure} would be" if unsure else "some sites have none"
            self._findings.notes.append(f"The towns are not used for the map, since {why}.")
            return
        lost = [address for address, verdict in verdicts.items() if not verdict.rivals][:_MOST_SUGGESTED]
        for address, verdict in verdicts.items():
            if address in lost:
                close = [
                    *similar(self._meant(address), [*towns.values(), *others]),
                    *candidates(address).elsewhere,
                ]
                verdict = verdict._replace(rivals=tuple(dict.fromkeys(close)))
            self._take(address, verdict)
        self._report(towns, verdicts)

    def _take(self, address: Address, verdict: TownMatch) -> None:
        draft, paths, town = self._draft, self._waiting[address], verdict.town
        own = candidates(address).towns if address in self._answers else ()
        options = options_for([*dict.fromkeys([*verdict.rivals, *own])])
        values = {town: value for value, (town, _) in options.items()}
        words = {value: text for value, (_, text) in options.items()}
        if options and (len(options) > 1 or not town or address in self._answers):
            is_doubtful = not town or (not verdict.is_sure and address not in self._answers)
            question = f"Which town is {quoted(str(address))}?"
            self._findings.offer(
                Choice(_key(address), question, words, values[town] if town else None, is_doubtful)
            )
        if not town:
            draft.reported |= {(*path, axis) for path in paths for axis in POSITION}
            self._findings.refuse(draft.places[paths[0]], self._question(address, words))
            return
        for group, at in paths:
            site = draft.sites[group][at]
            site |= {"lat": town.lat, "lon": town.lon}
            self._findings.placed[site.get("id", "")] = label(town)
        if not verdict.is_sure and address not in self._answers:
            rivals = [value for value in words if value != values[town]]
            other = f"It could also be {listing([words[value] for value in rivals], 3, 'or')}"
            doubt = (
                f"{other}. {set_option(_key(address), rivals[0])} chooses."
                if rivals
                else "It is far from the rest."
            )
            self._findings.warnings.append(
                f"{draft.places[paths[0]]}: {quoted(str(address))} is taken to be {label(town)}. {doubt}"
            )

    def _question(self, address: Address, words: Mapping[str, str]) -> str:
        meant = self._meant(address)
        found, among = candidates(meant), listing(list(words.values()), 6, "or")
        choose = f", or choose as in {set_option(_key(address), next(iter(words), 'LAT, LON'))}."
        if found.towns:
            return f"{quoted(str(meant))} could be {among}. Give its state or its lat and lon{choose}"
        hint = f" Did you mean {among}?" if words else ""
        where = "" if found.elsewhere else ", which has those of 500 people or more"
        facts = f"{quoted(str(meant))} is not in the list of towns{where}."
        return f"{facts}{hint} Correct it or give lat and lon{choose}"

    def _report(self, towns: Mapping[Address, Town], verdicts: Mapping[Address, TownMatch]) -> None:
        notes, placed = self._findings.notes, self._findings.placed
        if not placed:
            return
        names = listing([quoted(name) for name in placed], 40)
        notes.append(f"Placed by town, at its centre: {count(len(placed), 'site')}, {names}.")
        chosen = [
            label(t) for a, t in towns.items() if len(verdicts[a].rivals) > 1 and a not in self._answers
        ]
        if chosen:
            notes.append(
                f"Of several towns with one name, the other sites point to: {'; '.join(chosen[:40])}."
            )
        if rough := dict.fromkeys(town.name for town in towns.values() if town.area and not town.population):
            notes.append(
                f"For {listing(list(rough), 20)} the list may give the middle of the district, some km "
                "from the town. Give lat and lon where that matters."
            )
        if shared := [town for town, sites in Counter(placed.values()).items() if sites > 1]:
            apart = "The map sets them apart, but the distance between them counts as 0"
            where = listing([town.partition(",")[0] for town in shared])
            notes += [f"Several sites are in {where}. {apart}."] * (
                "distance_matrix" not in self._draft.matrices
            )
        if unknown := dict.fromkeys(
            quoted(text) for address in towns for text in candidates(address).unknown
        ):
            notes.append(f"Not known as a state or a country, and so not used: {listing(list(unknown), 8)}.")


def _key(address: Address) -> str:
    return f"town.{address}"
