import time

import pytest


@pytest.fixture(scope="session")
def ros():
    import rclpy

    rclpy.init(args=[])
    # The DDS participant goes with the last node, and Fast DDS can crash when that happens
    # while peers come and go. So one node stays until all of them have long been quiet.
    keeper = rclpy.create_node("keeper")
    yield
    time.sleep(1.0)
    keeper.destroy_node()
    rclpy.try_shutdown()


@pytest.fixture
def probes(ros, tmp_path):
    from .harness import Probe

    made = []
    yield lambda: made.append(Probe(tmp_path)) or made[-1]
    for probe in made:
        probe.close()
    assert [p.log for probe in made for p in probe.processes if "Traceback" in p.log] == []


@pytest.fixture
def probe(probes):
    return probes()
