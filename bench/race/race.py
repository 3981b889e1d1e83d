"""Times mgsolve beside other solvers, and prints a table in Markdown.

All solve the same files to the same accuracy, which is checked here from
their vectors. docs/performance.md explains the columns.

Needs Linux, NumPy on OpenBLAS, SciPy, scikit-learn, CVXPY, g++ and CGAL.
"""
import argparse
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
import scipy
import sklearn

import measure
from families import FAMILIES
from tasks import Task

COLUMNS = ["problem", "mgsolve s", "peers s", "ratio", "method", "floor s",
           "files MB", "peak MB"]


def print_row(cells: list[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def command_for(mgsolve: str, task: Task, flags: list[str]) -> list[str]:
    text = "".join(f'let {name} = load("{path}")\n'
                   for name, path in zip("AB", task.files))
    if task.model.isidentifier():
        text += f"problem {task.model}({', '.join('AB'[:len(task.files)])})"
    else:
        text += task.model
    return [mgsolve, "solve", "--json", *flags, "-e", text]


def bytes_read(task: Task, solved: measure.Solved) -> int:
    """The files once, and each entry that the method's steps read."""
    per_entry = 4 if "pdhg" in solved.method else 8
    if task.files[0].suffix == ".npz":
        per_entry += 4
    return file_bytes(task) + per_entry * solved.entries_read


def file_bytes(task: Task) -> int:
    return sum(path.stat().st_size for path in task.files)


def race_peers(task: Task, goal: float, limit: float,
               ours: float) -> list[str]:
    """Returns the peers' times, and the fastest one's over ours.

    A peer is stopped once it is slower than an earlier one.
    """
    cells, fastest = [], limit
    for name, peer in task.peers.items():
        seconds, answer = measure.time_peer(peer, fastest)
        if answer is None:
            cells.append(f"{name} over {fastest:.3g}")
        elif task.loss(answer) > goal:
            cells.append(f"{name} misses the accuracy")
        else:
            if seconds < 3:  # short runs are noisy, so they get three tries
                seconds = min(seconds, *(
                    measure.time_peer(peer, limit)[0] for _ in range(2)))
            cells.append(f"{name} {seconds:.3g}")
            fastest = min(fastest, seconds)
    over = "over " if fastest == limit else ""
    return [", ".join(cells), f"{over}{fastest / ours:.3g}"]


def race(task: Task, options: argparse.Namespace, speed: float) -> list[str]:
    command = command_for(options.mgsolve, task, task.flags)
    solved = min((measure.solve(command) for _ in range(3)),
                 key=lambda run: run.seconds)
    reference = solved
    if task.model not in ("game", "least_squares"):
        reference = measure.solve(
            command_for(options.mgsolve, task, ["--tol", "1e-8"]))
    goal = task.goal(reference.value)
    if task.loss(solved.answer) > goal:
        sys.exit(f"mgsolve misses the accuracy: {' '.join(command)}")
    others = ["", ""]
    if options.limit:
        others = race_peers(task, goal, options.limit, solved.seconds)
    return [f"{solved.seconds:.3f}", *others, solved.method,
            f"{bytes_read(task, solved) / speed:.3f}",
            f"{file_bytes(task) / 1e6:.0f}",
            f"{measure.peak_bytes(command) / 1e6:.0f}"]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mgsolve", help="the binary")
    parser.add_argument("names", nargs="*", help=", ".join(FAMILIES))
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--limit", type=float, default=20,
                        help="seconds for each peer; 0 leaves them out")
    options = parser.parse_args()
    if unknown := set(options.names) - set(FAMILIES):
        parser.error(f"no such problem: {', '.join(sorted(unknown))}")

    warnings.simplefilter("ignore")
    speed = measure.bandwidth()
    print(f"NumPy {np.__version__}, SciPy {scipy.__version__}, scikit-learn",
          f"{sklearn.__version__}; memory reads at {speed / 1e9:.0f} GB/s\n")
    print_row(COLUMNS)
    print_row(["---"] * len(COLUMNS))
    for name in options.names or FAMILIES:
        with tempfile.TemporaryDirectory() as folder:
            random = np.random.default_rng(options.seed)
            task = FAMILIES[name](Path(folder), random)
            print_row([name, *race(task, options, speed)])


if __name__ == "__main__":
    main()
