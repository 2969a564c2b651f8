"""Solomon and VRPLIB files. The networks are made up, and small enough to solve by hand."""

import pytest

import mdirp
from tests.formats.planner import refused

SOLOMON = """Corner

VEHICLE
NUMBER     CAPACITY
  2         50

CUSTOMER
CUST NO.  XCOORD.   YCOORD.    DEMAND   READY TIME  DUE DATE   SERVICE   TIME

    0       0          0          0          0        500          0
    1      30          0         10          0         40         90
    2      30         40         20         50        100         90
"""
VRPLIB = """NAME : Corner
COMMENT : made up
TYPE : CVRP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
CAPACITY : 50
NODE_COORD_SECTION
1 0 0
2 10 10
3 20 0
DEMAND_SECTION
1 0
2 10
3 20
DEPOT_SECTION
1
-1
EOF
"""
EXPLICIT = "EXPLICIT\nEDGE_WEIGHT_FORMAT : LOWER_ROW\nCAPACITY : 50\nEDGE_WEIGHT_SECTION\n5\n7 3"
MIXED = "VEHICLES : 2\nCAPACITY_SECTION\n1 10\n2 20\nVEHICLES_FIXED_COST_SECTION\n1 100\n2 200"
DEPOTS = "CAPACITY : 50\nVEHICLES : 2\nVEHICLES_DEPOT_SECTION\n1 1\n2 3"
ACCESS = "CAPACITY : 50\nVEHICLES : 2\nVEHICLES_ALLOWED_CLIENTS_SECTION\n1 2\n2 3"


def files(text):
    return [("corner.txt", text.encode())]


@pytest.mark.parametrize(
    ("text", "cost"),
    [
        (SOLOMON, 160),
        (SOLOMON.replace("\n", "\r\n").replace("100", "200"), 120),
        (VRPLIB, 48),
        (VRPLIB.replace("EUC_2D", "CEIL_2D"), 50),
        (VRPLIB.replace("EUC_2D", "EXACT_2D"), 48.28),
        (VRPLIB.replace("CAPACITY : 50", "CAPACITY : 25"), 68),
        (VRPLIB.replace("CAPACITY : 50", "CAPACITY : 50\nDISTANCE : 45"), 68),
        (VRPLIB.replace("CAPACITY : 50", "CAPACITY : 50\nDISTANCE : 55\nSERVICE_TIME : 5"), 68),
        (VRPLIB.replace("EUC_2D\nCAPACITY : 50", EXPLICIT), 15),
        (VRPLIB.replace("CAPACITY : 50", MIXED), 368),
        (VRPLIB.replace("CAPACITY : 50", ACCESS), 68),
        (VRPLIB.replace("CAPACITY : 50", DEPOTS).replace("1\n-1", "1\n3\n-1").replace("3 20\n", "3 0\n"), 28),
    ],
    ids=range(12),
)
def test_the_rules_of_the_file_decide_the_cost(text, cost):
    result = mdirp.solve(mdirp.read(*files(text)), iterations=200, threads=1)
    assert result.cost.total == pytest.approx(cost, abs=0.01)


def test_the_fleet_limit_is_kept():
    network = mdirp.read(*files(SOLOMON))
    assert (network.name, network.periods, network.plants[0].max_vehicles) == ("Corner", 1, 2)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (VRPLIB.replace("DEPOT_", "PRIZE_SECTION\n1 0\n2 5\n3 5\nDEPOT_"), "no rule for PRIZE"),
        (VRPLIB.replace("EUC_2D", "GEO"), 'EDGE_WEIGHT_TYPE is "GEO"'),
        (VRPLIB.replace("DIMENSION : 3", "DIMENSION : 4"), "DIMENSION is 4"),
        (VRPLIB.replace("2 10 10", "2 10"), "cannot be read"),
        (VRPLIB.replace("CAPACITY : 50\n", ""), "no CAPACITY"),
        (SOLOMON.replace(" 40         20", " 40.5       20"), "40.5"),
    ],
    ids=range(6),
)
def test_what_cannot_be_planned_is_named(text, words):
    assert words in str(refused(files(text)))
