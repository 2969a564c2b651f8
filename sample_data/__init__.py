"""Made-up sample networks, installed as ``mdirp.sample_data``.

The fuel and oil networks' towns are real. Their customers, plants, mills, quantities and prices are not.
"""

from importlib.resources import as_file, files

from mdirp.errors import InputError
from mdirp.formats import read
from mdirp.model.instance import Instance
from mdirp.wording import listing, quoted

SAMPLES = {
    "northeast-fuel": "A week of three fuels for 40 stations in north-east Brazil, with two types of truck "
    "and opening hours. Real towns, made-up figures.",
    "parana-fuel": "A week of petrol for 60 stations in Paraná, Brazil. Real towns, made-up figures.",
    "heating-oil": "A week of heating oil for 28 customers in the Irish midlands, with orders, least drops "
    "and two candidate plants. Real towns, made-up figures.",
    "tiny": "Three customers, one plant and one supplier: small enough to follow by hand. Made up.",
    "paper-30-high": "30 customers with high holding costs, drawn at random by the paper's recipe.",
    "paper-40-low": "40 customers with low holding costs, drawn at random by the paper's recipe.",
    "paper-50-high": "50 customers with high holding costs, drawn at random by the paper's recipe.",
}
"""The dashboard opens on the first."""


def load(name: str) -> Instance:
    if name not in SAMPLES:
        raise InputError(f"There is no sample {quoted(name)}. Use {listing(list(SAMPLES), last='or')}.")
    with as_file(files(__name__) / f"{name}.json") as path:
        return read(path)
