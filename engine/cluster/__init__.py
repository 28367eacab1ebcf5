"""Run parallel work on other machines through Dask, which is imported only when it is used."""

from engine.cluster.connecting import running_on

__all__ = ["running_on"]
