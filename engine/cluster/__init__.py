"""Work on other machines, through Dask. Only ``pool`` and ``worker`` import it."""

from engine.cluster.connecting import running_on

__all__ = ["running_on"]
