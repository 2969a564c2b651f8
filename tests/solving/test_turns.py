import subprocess
import sys
import threading

import pytest

from mdirp.solving.search.turns import turn_in

HOLD = """
import pathlib, sys
from mdirp.solving.search.turns import turn_in
with turn_in(pathlib.Path(sys.argv[1])):
    print(flush=True)
    input()
"""


def test_a_turn_is_waited_for_until_its_holder_dies_or_patience_ends(tmp_path):
    entered = threading.Event()

    def enter():
        with turn_in(tmp_path):
            entered.set()

    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", HOLD, tmp_path], **pipes) as holder:
        holder.stdout.readline()
        threading.Thread(target=enter, daemon=True).start()
        with turn_in(tmp_path, patience=0.3):
            assert not entered.is_set()
        holder.kill()
    assert entered.wait(60)


@pytest.mark.parametrize("in_the_way", ["cache", "cache/turn"])
def test_work_and_its_errors_go_through_where_no_turn_can_be_had(tmp_path, in_the_way):
    (tmp_path / in_the_way).parent.mkdir(exist_ok=True)
    (tmp_path / in_the_way).write_text("neither a folder nor a database" * 20)
    with pytest.raises(OSError, match="our own"), turn_in(tmp_path / "cache"):
        raise OSError("our own")
