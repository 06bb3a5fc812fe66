"""The named queues, and which of them takes a route's jobs. They group the routes by the memory that they need."""

GENERAL = "general"
QUEUES = (GENERAL, "plates", "solids")

# Every other route goes to the general queue.
ROUTE_QUEUES = {
    "plates:solve": "plates",
    "slabs:check": "plates",
    "safModels:analyze": "plates",
    "cells:homogenize": "solids",
    "specimens:simulate": "solids",
    "specimens:calibrate": "solids",
}


def queue_of(method: str) -> str:
    """The queue for the jobs of a route such as `plates:solve`, and for the sweeps of that route."""
    return ROUTE_QUEUES.get(method, GENERAL)
