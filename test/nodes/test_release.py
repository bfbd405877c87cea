"""Each node still has the topics, services and status values that were released."""

import pytest
from diagnostic_msgs.msg import DiagnosticStatus
from rclpy.node import NodeNameNonExistentError

from wclf_controller._nodes.runtime.node import LATCHED

from ..helpers import DATA, RELEASES

NODES = [(version, node) for version in RELEASES for node in RELEASES[version]["nodes"]]


@pytest.mark.sweep(quick=2)
@pytest.mark.parametrize("version, executable", NODES)
def test_a_node_started_from_its_old_dump_keeps_its_interface(probe, tmp_path, version, executable):
    old, node, namespace = RELEASES[version]["nodes"][executable], probe.node, probe.namespace
    dump, file = DATA / version / f"dump_{executable}.yaml", tmp_path / "dump.yaml"
    if dump.exists():
        file.write_text(dump.read_text().replace(f"/{executable}/", f"{namespace}/"))
    process = probe.start(executable, file if dump.exists() else old["config"])
    statuses = probe.listen(DiagnosticStatus, f"{old['name']}/status", LATCHED)

    def has(key, query):
        try:
            found = query(old["name"], namespace)
        except NodeNameNonExistentError:
            return False
        now = {name.removeprefix(f"{namespace}/"): kinds[0] for name, kinds in found}
        return now.items() >= old[key].items()

    probe.until(lambda: has("in", node.get_subscriber_names_and_types_by_node))
    probe.until(lambda: has("out", node.get_publisher_names_and_types_by_node))
    probe.until(lambda: has("services", node.get_service_names_and_types_by_node))
    if old["status"]:
        probe.until(lambda: statuses)
        assert {pair.key for pair in statuses[-1].values} >= set(old["status"])
    assert "no value" not in process.log
