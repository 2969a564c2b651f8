"""What `make test` does first: get a browser, and compile the kernels once for all test processes."""

from concurrent.futures import ProcessPoolExecutor

from playwright.sync_api import sync_playwright

from mdirp.places.__main__ import prepare_places
from mdirp.solving import search, three_phase
from tests.chromium import provide_chromium
from tests.osrm import provide_osrm

if __name__ == "__main__":
    with ProcessPoolExecutor(2) as pool:
        if not search.is_compiled():
            print("Compiling the search. This happens once per install and takes about a minute.", flush=True)
        compiling = [pool.submit(search.compile_kernels)]
        compiling += [pool.submit(three_phase.compile_kernels), pool.submit(prepare_places)]
        provide_osrm()
        with sync_playwright() as playwright:
            provide_chromium(playwright)
        for task in compiling:
            task.result()
