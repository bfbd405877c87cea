"""The tables of states, their diagrams, and the kinds of halt."""

import re

import pytest

from wclf_controller._robot import goal_lifecycle
from wclf_controller._robot.control import approach
from wclf_controller._robot.guidance import navigator
from wclf_controller._robot.state import HaltKind
from wclf_controller._robot.state_machine import StateMachine

from ..helpers import ROOT
from .loops import Loop

MACHINES = goal_lifecycle, navigator, approach


def edges(table):
    return {
        (source.name, target.name, event)
        for source, targets in table.items()
        for event, target in targets.items()
        if target is not source
    }


@pytest.mark.parametrize("module", MACHINES, ids=lambda module: module.__name__)
def test_every_state_is_listed_and_can_be_reached(module):
    reached = {StateMachine(module.TRANSITIONS).state}
    for _ in module.Phase:
        reached |= {target for state in reached for target in module.TRANSITIONS[state].values()}
    assert reached == set(module.Phase) == set(module.TRANSITIONS)


def test_the_diagrams_show_exactly_the_tables():
    page = (ROOT / "docs" / "architecture.md").read_text(encoding="utf-8")
    drawn = [
        set(re.findall(r"(\w+) --> (\w+): (.*)", diagram))
        for diagram in re.findall(r"stateDiagram-v2(.*?)```", page, re.S)
    ]
    assert drawn == [edges(module.TRANSITIONS) for module in MACHINES]


def test_an_event_that_is_not_listed_changes_nothing():
    machine = StateMachine({"shut": {"push": "open"}, "open": {}})
    machine.fire("pull")
    assert machine.state == "shut"
    machine.fire("push")
    assert machine.state == "open"


def test_the_kind_of_a_halt_does_not_depend_on_its_text():
    pilot = Loop((1.0, 0.0, 0.0)).run(0.5).pilot
    pilot.cancel("goal refused: by the user")
    assert pilot.outcome.kind is HaltKind.CANCELLED
    pilot.refuse("no frame")
    assert pilot.outcome == (HaltKind.REFUSED, "no frame")
    assert pilot.status() == ("fault", "goal refused: no frame")
