import csv
import io
import json

import pytest

from wclf_controller._method.law import Mode, Verdict
from wclf_controller._robot.state import RobotMode, State
from wclf_controller._simulation.run import Outcome


@pytest.mark.parametrize("kind", [Mode, Verdict, State, RobotMode, Outcome])
def test_a_named_state_passes_for_its_text(kind):
    def forms(value):
        file = io.StringIO()
        csv.writer(file).writerow([value])
        printed = str(value), repr(value), f"{value}", f"{value:>20}"
        return value, hash(value), printed, json.dumps({value: value}), file.getvalue()

    assert [forms(member) for member in kind] == [forms(member.value) for member in kind]
