"""A slab that spans one way, for the published strips."""

from tests.plate.models import WOOD, xy


def one_way(call, notation, material, span, width, cases, **options):
    request = {
        "layup": {"notation": notation, "material": WOOD | material},
        "convention": "CONVENTION_NET_SECTION",
        "rectangle": xy(span, width),
        "edge_supports": [{"edge": "EDGE_X_MIN"}, {"edge": "EDGE_X_MAX"}],
        "load_cases": [{"area_load_kn_m2": load} for load in cases],
    }
    return call("plates:solve", request | options)["load_cases"]
