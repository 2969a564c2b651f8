"""Finding, installing and starting the browser that the tests and the pictures need."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

HOW_TO_GET = (
    f"No Chromium was found. Run `{sys.executable} -m playwright install --with-deps chromium` or "
    "`sudo apt-get install chromium`, or set MDIRP_CHROMIUM to the path of one."
)


def find_chromium(playwright):
    candidates = [
        os.environ.get("MDIRP_CHROMIUM"),
        *map(shutil.which, ["chromium", "chromium-browser", "google-chrome"]),
        playwright.chromium.executable_path,
    ]
    return next((path for path in candidates if path and Path(path).exists()), None)


def start_chromium(playwright):
    found = find_chromium(playwright)
    assert found, HOW_TO_GET
    # No name resolves, so not even the browser's own services can leave the machine.
    no_names = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    # Without a graphics card, imitating one costs more than drawing on the processor.
    return playwright.chromium.launch(
        executable_path=found,
        args=[no_names, "--disable-gpu", "--disable-gpu-compositing", "--disable-software-rasterizer"],
    )


def installers():
    """Commands that may bring a Chromium: Playwright's own, then the system's where we have the right."""
    yield [[sys.executable, "-m", "playwright", "install", "chromium"]]
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    prefix = [] if is_root else ["sudo", "--non-interactive"]
    if shutil.which("apt-get") and (is_root or shutil.which("sudo")):
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq"]
        yield [
            [*apt, "update"],
            [*apt, "install", "--yes", "--no-install-recommends", "chromium", "fonts-liberation"],
        ]


def provide_chromium(playwright):
    for commands in installers():
        if _starts(playwright):
            return
        for command in commands:
            print("Getting Chromium:", " ".join(command), flush=True)
            try:
                subprocess.run(command, capture_output=True, timeout=120 if "playwright" in command else 600)
            except subprocess.TimeoutExpired:
                break
    if not _starts(playwright):
        sys.exit(HOW_TO_GET)


def _starts(playwright):
    try:
        start_chromium(playwright).close()
    except Exception:  # not there, or there without its system libraries
        return False
    return True
