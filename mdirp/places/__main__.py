"""``python -m mdirp.places`` works out ahead of time what the first map would otherwise wait for."""

from mdirp.places.atlas import tiles


def prepare_places() -> None:
    tiles.prepare()


if __name__ == "__main__":
    prepare_places()
