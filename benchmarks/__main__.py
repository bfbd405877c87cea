"""Run the benchmarks named on the command line, or all. Exits with 1 if a target is missed."""

import os
import sys
from importlib import import_module

NAMES = ("step", "latency", "stops", "driving", "obstacles", "commands", "soak")


def main(names: list[str]) -> int:
    """Print each table as it is measured."""
    if unknown := set(names) - set(NAMES):
        print(f"unknown benchmark {', '.join(unknown)}: choose from {', '.join(NAMES)}")
        return 2
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    missed = 0
    for name in names or NAMES:
        print(f"\n{name}", flush=True)
        for line in import_module(f"benchmarks.{name}").measure():
            print(f"  {line}", flush=True)
            missed += not line.met
    print(f"\n{missed} target(s) missed")
    return int(missed > 0)


if __name__ == "__main__":
    raise SystemExit(main(sys.argv[1:]))
