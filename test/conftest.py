import os

import pytest

from wclf_controller._cli.main import main
from wclf_controller._isolation import isolate

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the nodes and the command do
isolate()  # before anything can start ROS; every process of every test inherits it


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
