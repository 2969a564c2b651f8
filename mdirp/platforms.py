"""Whether the pinned libraries have wheels for this Python. The Makefile runs this before it installs any."""

import platform
import sys
import sysconfig

_SUPPORTED = "mdirp installs on 64-bit Linux, on Macs with Apple silicon, and on Windows for x86-64."


def obstacle(built_for: str, machine: str) -> str | None:
    """Say why mdirp cannot be installed, given `sysconfig.get_platform()` and `platform.machine()`."""
    if built_for.startswith("macosx") and machine == "x86_64":
        return (
            f"Numba, which mdirp needs, has no wheels for Intel Macs. {_SUPPORTED} On Apple silicon, name "
            "an arm64 Python with PYTHON=. On an Intel Mac, use a Linux container."
        )
    if built_for == "win-arm64":
        return (
            f"pyarrow, which Streamlit needs, has no wheels for Windows on Arm. {_SUPPORTED} "
            "Name an x86-64 Python with PYTHON=, or use WSL."
        )
    if built_for == "win32":
        return f"Numba, which mdirp needs, has no wheels for a 32-bit Python. {_SUPPORTED}"
    return None


if __name__ == "__main__":
    sys.exit(obstacle(sysconfig.get_platform(), platform.machine()))
