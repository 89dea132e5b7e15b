"""Sweeps a rate constant over a Dask cluster, to find from where on mixing reaches more.

    sweep.py [ADDRESS OF A SCHEDULER]

Without an address it starts a cluster on this machine. Workers need hullwright, but no files.
"""

import sys
from contextlib import ExitStack

from distributed import Client, LocalCluster

import hullwright as hw

MODEL = "k = 1; A -> B, 1; B -> C, 1; 2 A -> D, k; start A = 1; project A B"
RATES = [0.1, 0.2, 0.4, 0.8, 1.6, 3.2, 6.4, 12.8]


def analyse(k: float, model: hw.Model) -> hw.ConvexTrajectory:
    return hw.trajectory(model, set={"k": k})


def main() -> None:
    with ExitStack() as stack:
        cluster = sys.argv[1] if sys.argv[1:] else stack.enter_context(
            LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None))
        client = stack.enter_context(Client(cluster))
        results = client.gather(client.map(analyse, RATES, model=hw.Model.parse(MODEL)))
    for k, result in zip(RATES, results):
        print(f"k = {k:<5} area = {result.volume:.6f}  forward closed: {result.forward_closed}")


if __name__ == "__main__":
    main()
