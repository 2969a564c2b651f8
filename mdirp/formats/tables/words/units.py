"""Units in headings and cells. Where they differ, values are converted and the user is told."""

import re
from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from mdirp.formats.reading import Findings
from mdirp.formats.tables.words.vocabulary import PER_MANY, folded
from mdirp.wording import quoted


class Unit(NamedTuple):
    role: str
    """Its key among an instance's units, or "share" for per cent."""
    symbol: str
    dimension: str = ""
    size: float = 1


_SPELLINGS = {
    Unit("quantity", "L", "volume"): "l lt lts ltr ltrs litre litres liter liters litro litros",
    Unit("quantity", "m³", "volume", 1000): "m3 kl cbm kilolitre kilolitres kiloliter kiloliters",
    Unit("quantity", "gal", "volume", 3.785411784): "gal gals gallon gallons usg galao galoes",
    Unit("quantity", "imp gal", "volume", 4.54609): "impgal",
    Unit("quantity", "hL", "volume", 100): "hl hectolitre hectolitres hectoliter hectoliters hectolitros",
    Unit("quantity", "bbl", "volume", 158.987294928): "bbl barrel barrels",
    Unit("quantity", "kg", "mass"): "kg kgs",
    Unit("quantity", "t", "mass", 1000): "t ton tons tonne tonnes tonelada toneladas",
    Unit(
        "distance", "km", "length"
    ): "km kms kilometre kilometres kilometer kilometers quilometro quilometros",
    Unit("distance", "mi", "length", 1.609344): "mi mile miles milha milhas",
    Unit("distance", "m", "length", 0.001): "m metre metres meter meters metro metros",
    Unit("period", "day"): "day days daily dia dias diario diaria",
    Unit("period", "week"): "week weeks weekly wk semana semanas semanal",
    Unit("period", "month"): "month months monthly mes meses mensal",
    Unit("period", "year"): "year years yearly annual yr ano anual",
    Unit("currency", "R$"): "r$ brl reais",
    Unit("currency", "$"): "$ us$ usd",
    Unit("currency", "€"): "€ eur",
    Unit("currency", "£"): "£ gbp",
    Unit("share", "%"): "% pct percent",
    Unit(
        "other", ""
    ): "unit units un unid unidade unidades period periods periodo periodos per por x deg graus "
    "vehicle vehicles truck trucks veiculo veiculos trip viagem cents cent centavos pence",
}
_UNITS = {spelling: unit for unit, spellings in _SPELLINGS.items() for spelling in spellings.split()}
_IN_ONE_WORD = {
    "m3": re.compile(r"\b(cu(bic|\.)? ?m(et(re|er)s?)?|metros? cubicos?|m\^3)\b"),
    "impgal": re.compile(r"\b(imp(erial|\.)?|uk) gal(lon)?s?\b"),
    "gal": re.compile(r"\bus gal(lon)?s?\b"),
}
_TOKEN = re.compile(r"(?:r|us)?\$|[€£%]|[a-z]+3?")
_THOUSANDS = re.compile(r"\b(mil|thousands?|milhares|k|x? ?1[.,]?000|000s?)\b")
QUANTITIES = {"capacity", "initial_stock", "min_stock", "final_stock", "demand", "inflow", "availability"}
QUANTITIES |= {"quantity", "vehicle.capacity", "demand_sd", "levels", "min_drop", "max_throughput"}
STOCKS = ("initial_stock", "min_stock", "final_stock")
_PER_PERIOD = {"holding_cost", "inflow", "running_cost", "vehicle.fixed_cost", "vehicle.standing_cost"}
_PER_PERIOD |= {"max_throughput"}
_MANY = {"hundred": 100, "cem": 100, "thousand": 1000, "mil": 1000}
_CENTS = re.compile(r"\b(cents?|centavos|pence|[cp] ?/ ?(km|mi|mile|l))\b|¢")
_HOURS = {
    1 / 3600: re.compile(r"\b(seconds?|secs?|segundos?|segs?)\b|[(\[ ]s[)\]]?$|^s$"),
    1 / 60: re.compile(r"\b(minutes?|minutos?|mins?)\b"),
    1: re.compile(r"\b(hours?|hrs?|horas?|hs|h)\b"),
}
_MEASURED_IN = {
    **dict.fromkeys(QUANTITIES, ("quantity", 1)),
    **dict.fromkeys(("holding_cost", "price"), ("quantity", -1)),
    "vehicle.speed": ("distance", 1),
    **dict.fromkeys(("distance", "x", "y"), ("distance", 1)),
    "vehicle.max_route_distance": ("distance", 1),
    **dict.fromkeys(("vehicle.cost_per_distance", "vehicle.emissions"), ("distance", -1)),
}


def _plain(text: str) -> str:
    text = folded(text)
    for word, spelled in _IN_ONE_WORD.items():
        text = spelled.sub(word, text)
    return text


def units_in(text: str) -> dict[str, Unit]:
    """Return the units that a heading names, by role."""
    text = PER_MANY.sub(" per ", _plain(text[:200].replace("_", " "))).replace("mph", "mi")
    found = {unit.role: unit for token in reversed(_TOKEN.findall(text)) if (unit := _UNITS.get(token))}
    if _THOUSANDS.search(text):
        _, symbol, dimension, size = found.get("quantity", Unit("quantity", ""))
        found["quantity"] = Unit("quantity", f"thousand {symbol}".strip(), dimension, 1000 * size)
    return found


def is_unit(text: str) -> bool:
    text = re.sub(r"(km|mi) ?/ ?hr?\b|\b[km]ph\b|(/|per |por )(h|hr|hour|hora)\b", " per ", _plain(text[:60]))
    tokens = _TOKEN.findall(text := PER_MANY.sub(" per ", text))
    return (
        bool(tokens)
        and all(token in _UNITS for token in tokens)
        and not _TOKEN.sub("", text).strip(" ./()[]")
    )


def hours_in(text: str) -> float | None:
    """Return the hours in the unit of time that a heading names."""
    text = folded(text[:200].replace("_", " "))
    return next((size for size, spelled in _HOURS.items() if spelled.search(text)), None)


def duration_unit(text: str) -> float | None:
    """Return the hours in a duration's unit. Unlike `hours_in`, it knows "(days)", though not "per day"."""
    in_days = re.search(
        r"\b(days|dias)\b|(^|[(\[])(d|day|dia)($|[)\]])", folded(text[:200].replace("_", " "))
    )
    return hours_in(text) or (24 if in_days else None)


def is_rate_by_distance(heading: str) -> bool:
    """Return whether a heading gives money for a distance, as "Haulage per 100 km" does."""
    text, units = PER_MANY.sub(" per ", folded(heading[:200])), units_in(heading)
    is_by_distance = re.search(r"(\bper |\bpor |/ ?)(km|mi|kilomet|quilomet)", text)
    is_other = "quantity" in units or hours_in(text) or re.search(r"consum|co2|emiss", text)
    return bool(is_by_distance) and not is_other


def _divisor(key: str, text: str) -> float:
    """Return what to divide a rate by, if it is stated in cents or grams, or for many units at once."""
    if "cost" not in key and key not in ("price", "vehicle.emissions"):
        return 1
    text = folded(text[:200].replace("_", " "))
    many = PER_MANY.search(text) if _MEASURED_IN.get(key, ("", 0))[1] < 0 else None
    units = (_MANY.get(many[1]) or int(re.sub(r"\D", "", many[1])) or 1) if many else 1
    if key == "vehicle.emissions":
        return units * (1000 if re.search(r"\b(g|gco2e?|grams?|gramas?)\b", text) else 1)
    return units * (100 if _CENTS.search(text) else 1)


class Scales:
    """The network's own units: those set, else those that most headings name, else the first met."""

    def __init__(self, findings: Findings, headings: Iterable[tuple[str, str]]) -> None:
        self._findings = findings
        self.base: dict[str, Unit] = {}
        named = Counter(unit for key, text in headings for unit in self._relevant(key, units_in(text)))
        for unit, _ in named.most_common():
            self.base.setdefault(unit.role, unit)

    @staticmethod
    def _relevant(key: str, units: dict[str, Unit]) -> list[Unit]:
        roles = [_MEASURED_IN[key][0]] if key in _MEASURED_IN else []
        roles += ["currency"] * ("cost" in key or key == "price") + ["period"] * (
            key in ("periods", "demand")
        )
        return [units[role] for role in roles if role in units]

    def adopt(self, role: str, text: str) -> None:
        if unit := units_in(text).get(role):
            self.base[role] = unit

    def factor(self, key: str, text: str, where: str) -> float:
        """Return what turns a value of `key`, in the units that `text` names, into the network's units."""
        units, factor = units_in(text), 1.0
        self._check_time(key, units.get("period"), where)
        for unit in self._relevant(key, units):
            base = self.base.setdefault(unit.role, unit)
            facts = f"{where} is in {unit.symbol}, while the network is in {base.symbol}"
            if unit.dimension and unit.dimension == base.dimension and unit != base:
                factor = (unit.size / base.size) ** _MEASURED_IN[key][1]
                self._warn(
                    f"{facts}: multiplied by {factor:,.9g}. Values with no unit count as {base.symbol}."
                )
            elif unit != base:
                self._warn(f"{facts}. Nothing was converted: check the numbers.")
        if (divisor := _divisor(key, text)) != 1 and (
            line := f"{where} is divided by {divisor:,}."
        ) not in self._findings.notes:
            self._findings.notes.append(line)
        return factor / divisor

    def _check_time(self, key: str, time: Unit | None, where: str) -> None:
        period = self.base.get("period")
        if time and key == "availability":
            self._warn(f"{where} is per {time.symbol}, but counts here for the whole horizon. Check it.")
        elif time and key in _PER_PERIOD and time.symbol != (period.symbol if period else "day"):
            self._warn(f"{where} is per {time.symbol}, and counts here per period. Check that they agree.")

    def _warn(self, line: str) -> None:
        if line not in self._findings.warnings:
            self._findings.warnings.append(line)


def is_money(key: str, heading: str) -> bool:
    """Return whether a heading gives a quantity by its worth, as "Sales (R$)" does."""
    units = units_in(heading)
    return key in QUANTITIES and "currency" in units and not any(u.dimension for u in units.values())


def is_share_of_tank(key: str, heading: str) -> bool:
    """Return whether a heading gives a stock in per cent of the capacity."""
    return key in STOCKS and "share" in units_in(heading)


def unit_mismatch(key: str, heading: str) -> str | None:
    """Return why a column in these units cannot give `key`, or None if it can."""
    units = units_in(heading)
    other = units.get("share") or (None if "quantity" in units else units.get("period"))
    if key in ("capacity", "initial_stock", "min_stock", "final_stock") and other and other.symbol != "year":
        is_cover = other.role == "share" or re.search(r"\b(days|dias|weeks|semanas)\b", folded(heading))
        return f"{quoted(heading)} is not a quantity. Give {key} in the tanks' own unit" if is_cover else None
    if key == "holding_cost" and "share" in units:
        return f"{quoted(heading)} is a rate. Give holding_cost as money per unit and period"
    return None
