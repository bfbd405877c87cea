import os
from itertools import groupby

import pytest

from wclf_controller._cli.main import main
from wclf_controller._isolation import confinement, isolate, other_domains

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the nodes and the command do
# A parallel worker inherits an isolated domain, so the user's own is handed down to it.
USERS_DOMAIN = os.environ.setdefault("WCLF_USERS_DOMAIN", os.environ.get("ROS_DOMAIN_ID", ""))
isolate()  # before anything can start ROS; every process of every test inherits it
if worker := os.environ.get("PYTEST_XDIST_WORKER"):  # no two of them may share a /clock
    first = int(os.environ["PYTEST_XDIST_TESTRUNUID"], 16)
    domains = other_domains(USERS_DOMAIN)
    os.environ.update(confinement(domains[(first + int(worker[2:])) % len(domains)]))


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Mark the cases of each `sweep` as `slow`, but for a few that are spread over it."""
    for _, group in groupby(items, lambda item: item.nodeid.partition("[")[0]):
        cases = list(group)
        if sweep := cases[0].get_closest_marker("sweep"):
            count = sweep.kwargs["quick"]
            quick = {turn * len(cases) // count for turn in range(count)}
            for index in set(range(len(cases))) - quick:
                cases[index].add_marker("slow")


@pytest.fixture
def wclf(capsys, tmp_path, monkeypatch):
    """Run the command in a scratch folder; returns the exit code, stdout and stderr."""
    monkeypatch.chdir(tmp_path)

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as error:
            code = error.code
        return code, *capsys.readouterr()

    return run
