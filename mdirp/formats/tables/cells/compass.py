"""The compass letter O, which is east in German and Dutch (Ost, oost) and west in the Romance languages."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from mdirp.formats.reading import Choice, Findings
from mdirp.formats.tables.grids.grid import Cell
from mdirp.formats.tables.words.vocabulary import folded
from mdirp.wording import quoted

KEY = "read.letter_o"
_SIDES = {"east": "East (Ost, oost)", "west": "West (oeste, ouest, ovest)"}
_LETTER = r"(?<![^\W\d_º]){}(?![^\W\d_])"
_O = re.compile(_LETTER.format("O"), re.IGNORECASE)
# Only Dutch has Z for south, and only Portuguese has L for east.
_OWN_LETTERS = {
    side: re.compile(_LETTER.format(letter), re.IGNORECASE) for side, letter in (("east", "Z"), ("west", "L"))
}
_OWN_WORDS = {
    "east": "breite breitengrad lange laenge langengrad laengengrad koordinaten standort kunde tankstelle "
    "kapazitat bestand verbrauch breedte breedtegraad lengte lengtegraad coordinaten locatie klant "
    "capaciteit voorraad verbruik",
    "west": "latitud longitud latitudine longitudine coordenadas coordonnees localizacao posicao ubicacion "
    "posicion posizione cliente capacidade capacidad capacite capacita estoque demanda demande domanda",
}
# Sites on both sides of Greenwich. Far from it, a W beside an O is more likely a second way to write west.
_JUST_WEST = re.compile(r"(?<![\d.,])0?\d(?:[.,°º][\d.,'′’\"″”°º ]*)? ?W\b|\bW ?0*\d\b", re.IGNORECASE)


@dataclass(frozen=True)
class Compass:
    """Settles what O means once for all the tables, by their headings and their cells with positions."""

    findings: Findings
    headings: Callable[[], Iterable[str]]
    positions: Callable[[], Iterable[Cell]]

    def spelled(self, text: str, place: str) -> str:
        """Return an angle or a position with E or W in the place of O."""
        if not _O.search(text) or not any(map(str.isdigit, text)):
            return text
        if KEY not in self.findings.choices:
            self._settle(text, place)
        return _O.sub("E" if self.findings.choices[KEY].taken == "east" else "W", text)

    def _settle(self, text: str, place: str) -> None:
        chosen = self.findings.settings.get(KEY)
        side, why, is_doubtful = (chosen, "as set", False) if chosen else self._likelier()
        self.findings.offer(
            Choice(KEY, f"What does the O in {quoted(text)} mean?", _SIDES, side, is_doubtful)
        )
        other = "west" if side == "east" else "east"
        (self.findings.warnings if is_doubtful else self.findings.notes).append(
            f"{place}: the O in {quoted(text)} is read as {side}, {why}. --set {KEY}={other} changes that."
        )

    def _likelier(self) -> tuple[str, str, bool]:
        """Return the side, the reason for it, and whether it is in doubt."""
        texts = [cell[:100] for cell in self.positions() if isinstance(cell, str)]
        clues = {side: text for side, own in _OWN_LETTERS.items() for text in texts if own.search(text)}
        for heading in self.headings():
            words = set(re.findall("[a-z]+", folded(heading[:200])))
            clues |= {side: heading for side, own in _OWN_WORDS.items() if words.intersection(own.split())}
        if len(clues) == 1:
            ((side, clue),) = clues.items()
            return side, f"going by {quoted(clue)}", False
        if west := next(filter(_JUST_WEST.search, texts), None):
            return "east", f"since west is W in {quoted(west)}", True
        return "west", "though in German and Dutch it is east", True
