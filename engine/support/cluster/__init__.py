"""Run parallel work on other machines through Dask, which is imported only when it is used."""

from engine.support.cluster.executors import run_on

__all__ = ["run_on"]
