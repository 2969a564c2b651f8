"""Running `mdirp` in the test's own process, which spares each command its imports."""

import gc
import io
import sys
from contextlib import redirect_stderr, redirect_stdout
from types import SimpleNamespace
from unittest.mock import patch

import pytest

from mdirp.cli import main


def run(*arguments, status=0):
    """Run a command, assert its exit status, and return its `stdout` and `stderr`."""
    out, errors, thresholds = io.StringIO(), io.StringIO(), gc.get_threshold()
    with (
        patch.object(sys, "argv", ["mdirp", *map(str, arguments)]),
        redirect_stdout(out),
        redirect_stderr(errors),
        pytest.raises(SystemExit) as ended,
    ):
        main()
    gc.set_threshold(*thresholds)
    assert (ended.value.code or 0) == status, errors.getvalue()
    return SimpleNamespace(stdout=out.getvalue(), stderr=errors.getvalue())
