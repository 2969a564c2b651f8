"""Sizes past which input is refused. docs/data.md states them."""

TOLERANCE = 1e-4
"""Rules hold to within this. Every other allowance on quantities, hours and distances derives from it."""
USABLE_TOLERANCE = 0.999 * TOLERANCE
"""A method may pass a limit by this much, which leaves room for rounding."""
NEGLIGIBLE = TOLERANCE / 100
"""An amount below this is floating-point noise."""

MAX_SITES = 10_000
MAX_ROAD_SITES = 1_500
"""With more, the two tables from a road server would not fit in a file."""
MAX_TANKS = 30_000
MAX_ORDERS = 200_000
MAX_PRODUCTS = 12
MAX_VEHICLE_TYPES = 32
MAX_COMPARTMENTS = 12
MAX_PERIODS = 366
MAX_RUNS = 1_000
MAX_HISTORY = 3_660
"""Periods in a table of which only the first are planned, or whose spread is estimated."""
MAX_FILE_BYTES = 64 * 2**20
MAX_NUMBER = 1e12
"""Above this a float cannot hold the rules' tolerance of 0.0001."""
MAX_FILES = 100
MAX_UNPACKED_BYTES = 512 * 2**20
"""What a workbook may swell to: its XML takes about ten times the room of the file."""
MAX_SHEETS = 200
MAX_ROWS = 4_000_000
MAX_COLUMNS = 16_384
MAX_CELLS = 16_000_000
MAX_PROBLEMS = 1_000
