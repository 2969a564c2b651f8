"""The notices that the map data's licences ask for, short for a map's corner and in full for files."""

from mdirp.model.instance import Instance

LAND = "GSHHG (LGPL) · GeoNames (CC BY 4.0) · CSC Database (ODbL)"
ROADS = "Roads © OpenStreetMap contributors (ODbL)"
LAND_NOTICE = (
    "Simplified from GSHHG (LGPL 3), GeoNames (geonames.org; CC BY 4.0, "
    "creativecommons.org/licenses/by/4.0) and the Countries States Cities Database "
    "(ODbL 1.0, opendatacommons.org/licenses/odbl/1-0)"
)
ROADS_NOTICE = (
    "Road data © OpenStreetMap contributors, available under the Open Database License (ODbL) 1.0: "
    "https://www.openstreetmap.org/copyright"
)


def roads_notice(*networks: Instance) -> str:
    """Return the notice if any of these networks has its distances from a road server, or else nothing."""
    return ROADS_NOTICE if any(network.roads for network in networks) else ""
