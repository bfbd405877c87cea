"""Run the benchmarks named on the command line, or all. Exits with 1 if a target is missed."""

import os
import subprocess
import sys
from importlib import import_module

_GROUPS = {
    "method": "step many_discs own_systems soundness",
    "free_space": "driving bases slowdowns goal_streams localiser repeats paths behaviours",
    "among_obstacles": "obstacles barn crossing clutter endings teleop low_boxes blind_sectors",
    "on_maps": "maps buildings long_paths large_maps matching",
    "among_people": "crowds house fleet",
    "in_gazebo": "gazebo",
    "recorded": "replays legs",
    "processes": "latency actions stops commands hall busy camera soak slow_computer",
}
NAMES = {name: f"{group}.{name}" for group, names in _GROUPS.items() for name in names.split()}
"""Each benchmark, and its module."""
NAMES["sweeps"] = "sweeps"


def main(names: list[str]) -> int:
    """Print each table as it is measured."""
    if unknown := set(names) - set(NAMES):
        print(f"unknown benchmark {', '.join(unknown)}: choose from {', '.join(NAMES)}")
        return 2
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    if len(names) != 1:  # a process each, so that none inherits the threads of JAX or DDS
        command = [sys.executable, "-m", "benchmarks"]
        failed = [name for name in names or NAMES if subprocess.call([*command, name])]
        print(
            f"\nmissed a target or failed: {', '.join(failed)}" if failed else "\nall targets met"
        )
        return int(bool(failed))
    print(f"\n{names[0]}", flush=True)
    met = True
    for line in import_module(f"benchmarks.{NAMES[names[0]]}").measure():
        print(f"  {line}", flush=True)
        met &= line.met
    return int(not met)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
