from contextlib import closing

from mdirp import Instance
from mdirp.formats.mapping.schema import ImportMapping
from mdirp.runs import Database, Store
from mdirp.runs.imports import KEPT_WITH_FILES
from tests.networks import example


def test_an_import_is_its_owners_alone_keeps_its_mapping_longer_than_its_files_and_goes_with_its_network():
    with closing(Database()) as database:
        mine, other = Store(database, "mine"), Store(database, "other")
        network = mine.add_network(Instance.from_dict(example()))
        finished = mine.imports.add({"a.csv": b"1"}, ImportMapping())
        mine.imports.save(finished, ImportMapping(name="Week 1"), network.id)
        unfinished = mine.imports.add({"b.csv": b"2"}, ImportMapping())
        other.imports.delete(unfinished)
        assert mine.imports.files(unfinished) == {"b.csv": b"2"}
        assert other.imports.get(finished) is None

        for _ in range(KEPT_WITH_FILES):
            mine.imports.add({"c.csv": b"3"}, ImportMapping())
        assert mine.imports.get(unfinished) is None
        assert (mine.imports.get(finished).mapping.name, mine.imports.files(finished)) == ("Week 1", {})
        mine.delete("networks", network.id)
        assert mine.imports.get(finished) is None
