"""Real node processes, and a probe that stands in for the base and the user."""

import signal
import subprocess
import time
from collections import defaultdict
from contextlib import suppress
from itertools import count

import rclpy
from diagnostic_msgs.msg import DiagnosticStatus
from geometry_msgs.msg import PoseStamped, Twist, TwistStamped
from nav_msgs.msg import Odometry
from rcl_interfaces.srv import SetParametersAtomically
from rclpy.executors import SingleThreadedExecutor
from rclpy.parameter import Parameter
from rclpy.qos import qos_profile_sensor_data

from wclf_controller._nodes.entry import command
from wclf_controller._nodes.messages import pose_stamped, stamp_at, write_pose
from wclf_controller._nodes.runtime.node import LATCHED
from wclf_controller._parameters.files import find_config

from ..helpers import ROOT

TIMEOUT = 30.0  # s; generous, for this is no test of speed
_NUMBERS = count()


class Process:
    def __init__(self, words, log):
        self._log = log
        with log.open("w") as file:
            self.popen = subprocess.Popen(words, stdout=file, stderr=file, cwd=ROOT)

    @property
    def log(self):
        return self._log.read_text()

    def end(self, number=signal.SIGINT):
        self.popen.send_signal(number)
        return self.popen.wait(TIMEOUT)


class Probe:
    """Lives in a namespace of its own, and collects all that it hears."""

    def __init__(self, folder):
        self.namespace = f"/test_{next(_NUMBERS)}_{time.time_ns()}"
        self.node = rclpy.create_node("probe", namespace=self.namespace)
        self.executor = SingleThreadedExecutor()
        self.executor.add_node(self.node)
        self.processes, self.commands, self._folder = [], [], folder
        self.statuses = self.listen(DiagnosticStatus, "wclf_controller/status", LATCHED)
        self.pose, self.edit = None, lambda message: None
        self._goal = self.node.create_publisher(PoseStamped, "goal_pose", 1)
        self._goals, self._ticks = count(1), count(1)

    def close(self):
        """End the nodes politely: a killed one lingers in DDS and slows the next test down."""
        for process in self.processes:
            process.popen.terminate()
            process.popen.send_signal(signal.SIGCONT)
        for process in self.processes:
            with suppress(subprocess.TimeoutExpired):
                process.popen.wait(5.0)
            process.popen.kill()
            process.popen.wait()
        self.executor.shutdown()
        self.node.destroy_node()

    def run(self, words):
        self.processes.append(
            Process(words, self._folder / f"{self.namespace[1:]}_{len(self.processes)}.log")
        )
        return self.processes[-1]

    def start(self, executable="controller_node", *files, prelude="", **values):
        """Start a node; `a__b=1` sets `a.b`, and `prelude` is Python that runs first."""
        words = command(executable)
        words[-1] = f"{prelude}\n{words[-1]}"
        words += [
            "--ros-args",
            "-r",
            f"__ns:={self.namespace}",
            "-r",
            "/tf:=tf",
            "-r",
            "/tf_static:=tf_static",
        ]
        for file in files or ["turtlebot3_burger"]:
            words += ["--params-file", str(find_config(file))] if file else []
        for name, value in values.items():
            words += ["-p", f"{name.replace('__', '.')}:={value}"]
        return self.run(words)

    def listen(self, kind, topic, qos=100):
        messages = []
        self.node.create_subscription(kind, topic, lambda message: messages.append(message), qos)
        return messages

    def act_as_base(self, stamped=False):
        """Publish `pose` at 50 Hz, best effort, unless it is None. It never moves by itself."""
        self.pose = (0.0, 0.0, 0.0)
        self.commands = self.listen(TwistStamped if stamped else Twist, "cmd_vel")
        publisher = self.node.create_publisher(Odometry, "odom", qos_profile_sensor_data)

        def publish():
            if self.pose is not None:
                message = Odometry(child_frame_id="base_footprint")
                message.header.frame_id = "odom"
                message.header.stamp = stamp_at(next(self._ticks) * 20_000_000)
                write_pose(message.pose.pose.position, message.pose.pose.orientation, self.pose)
                self.edit(message)
                publisher.publish(message)

        self.node.create_timer(0.02, publish)

    def spin(self, seconds):
        end = time.monotonic() + seconds
        while time.monotonic() < end:
            self.executor.spin_once(0.01)

    def until(self, condition):
        end = time.monotonic() + TIMEOUT
        while not condition():
            assert time.monotonic() < end, "\n".join(process.log for process in self.processes)
            self.executor.spin_once(0.01)

    @property
    def status(self):
        if not self.statuses:
            return defaultdict(str)
        newest = self.statuses[-1]
        return {"state": newest.message, **{pair.key: pair.value for pair in newest.values}}

    def reach(self, state):
        self.until(lambda: self.status["state"] == state)
        return self.status

    @property
    def velocity(self):
        if not self.commands:
            return None
        twist = getattr(self.commands[-1], "twist", self.commands[-1])
        return twist.linear.x, twist.angular.z

    def moving(self):
        return self.velocity not in (None, (0.0, 0.0))

    def stopped(self):
        return self.velocity == (0.0, 0.0)

    def send_goal(self, pose=(2.0, 0.0, 0.0), frame="odom"):
        """Repeat the goal until the controller has it."""
        goal = pose_stamped(pose, frame)
        goal.header.stamp.sec = next(self._goals)

        def taken():
            self._goal.publish(goal)
            self.spin(0.1)
            return self.status.get("goal_stamp") == f"{goal.header.stamp.sec}.000000000"

        self.until(taken)

    def drive(self, *files, stamped=False, **values):
        """Start a controller and get it to command motion. The probe's base has no lidar."""
        self.act_as_base(stamped)
        values.setdefault("obstacles__source", "off")
        controller = self.start("controller_node", *files, goal__stall_timeout=600, **values)
        self.reach("idle")
        self.send_goal()
        self.until(self.moving)
        return controller

    def call(self, kind, name, **fields):
        """Ask again if there is no answer: a reply is lost until discovery is complete."""
        client, futures = self.node.create_client(kind, name), []
        self.until(client.service_is_ready)

        def answered():
            futures.append(client.call_async(kind.Request(**fields)))
            self.executor.spin_until_future_complete(futures[-1], 2.0)
            return futures[-1].done()

        self.until(answered)
        return futures[-1].result()

    def set(self, **values):
        parameters = [
            Parameter(n.replace("__", "."), value=v).to_parameter_msg() for n, v in values.items()
        ]
        service = "wclf_controller/set_parameters_atomically"
        return self.call(SetParametersAtomically, service, parameters=parameters).result
