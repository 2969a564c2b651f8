import os
import subprocess
import sys
from pathlib import Path

STRAY = """
import numpy as np
from mdirp.sample_data import load
from mdirp.solving.search.engine import Engine

chain = Engine.of(load("tiny")).chain(np.random.SeedSequence(0))
chain.construct()
chain.aim_at(np.array([1_000]))
chain.advance(50)
"""


def checked(*arguments):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, env=os.environ | {"NUMBA_BOUNDSCHECK": "1"}, capture_output=True, text=True
    )


def test_the_kernels_tests_pass_with_every_index_and_pointer_checked():
    run = checked(
        "-m", "pytest", "-q", "-p", "no:cacheprovider", str(Path(__file__).with_name("test_kernels.py"))
    )
    assert run.returncode == 0, run.stdout[-3000:]


def test_a_stray_index_would_be_caught():
    assert "IndexError: index outside a Table[Visit]" in checked("-c", STRAY).stderr
