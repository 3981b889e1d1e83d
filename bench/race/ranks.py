"""Times two MPI ranks of one thread beside one process of two threads.

Both solve the race's problems, best of three. A job's seconds leave out
what mpirun takes to start and end, which is printed first.
Needs what race.py needs, and Open MPI.
"""
import argparse
import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import scipy.sparse as sp

from families import FAMILIES
from race import command_for, print_row
from tasks import game

LAUNCH = ["mpirun", "--allow-run-as-root", "--mca", "btl", "self,vader",
          "--mca", "oob_tcp_if_include", "lo", "-n", "2"]
# Runs a rank, and then tells its number and its peak in kilobytes.
WATCH = """import os, resource, subprocess, sys
subprocess.call(sys.argv[1:], close_fds=False)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(os.environ['OMPI_COMM_WORLD_RANK'], peak, file=sys.stderr)"""
PROBLEMS = {
    "game-large": lambda f, r: game(f, 1e-4, r.uniform(-1, 1, (8000, 8000))),
    **{name: FAMILIES[name] for name in (
        "game-sparse", "game-tall", "game-decay", "enclosing-200d",
        "margin-dense", "margin-sparse", "squares-sparse", "squares-dense",
        "model-quantile", "model-tail-risk", "model-logistic", "model-hinge")}}


def seconds(command: list[str]) -> float:
    answer = json.loads(subprocess.check_output(command))
    return float(sum(answer["seconds"].values()))


def peaks(command: list[str]) -> str:
    told = subprocess.run([*LAUNCH, sys.executable, "-c", WATCH, *command],
                          capture_output=True, text=True).stderr
    return ", ".join(f"{int(line.split()[1]) / 1000:.0f}"
                     for line in sorted(told.splitlines()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mgsolve", help="with mgsolve-mpi beside it")
    parser.add_argument("names", nargs="*", help=", ".join(PROBLEMS))
    options = parser.parse_args()
    plain, spread = options.mgsolve, options.mgsolve + "-mpi"
    start = time.perf_counter()
    subprocess.check_output([*LAUNCH, spread, "version"])
    print(f"An empty job takes {time.perf_counter() - start:.2f} s\n")
    print_row(["problem", "two threads s", "two ranks s", "ratio", "files MB",
               "each rank's peak MB"])
    print_row(["---"] * 6)
    for name in options.names or PROBLEMS:
        with tempfile.TemporaryDirectory() as folder:
            task = PROBLEMS[name](Path(folder), np.random.default_rng(1))
            size = sum(path.stat().st_size for path in task.files)
            if task.files[0].suffix == ".npz":
                task.files[0] = in_parts(task.files[0])
            one = command_for(plain, task, [*task.flags, "--threads", "2"])
            two = command_for(spread, task, [*task.flags, "--threads", "1"])
            times = [(seconds(one), seconds([*LAUNCH, *two]))
                     for _ in range(3)]
            alone, together = np.min(times, axis=0)
            print_row([name, f"{alone:.2f}", f"{together:.2f}",
                       f"{together / alone:.2f}", f"{size / 1e6:.0f}",
                       peaks(two)])


def in_parts(path: Path, count: int = 8) -> Path:
    whole = sp.load_npz(path)
    for k, rows in enumerate(np.array_split(range(whole.shape[0]), count)):
        sp.save_npz(path.with_name(f"part-{k}.npz"), whole[rows],
                    compressed=False)
    return path.with_name("part-*.npz")


if __name__ == "__main__":
    main()
