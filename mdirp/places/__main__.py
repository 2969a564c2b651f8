"""``python -m mdirp.places`` works out ahead of time what the first map or town would wait for."""

from mdirp.places.atlas import tiles
from mdirp.places.gazetteer import index


def prepare_places() -> None:
    tiles.prepare()
    index.further_towns()


if __name__ == "__main__":
    prepare_places()
