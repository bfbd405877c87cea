import pytest

pytest.importorskip("rclpy", reason="the node tests need ROS 2")
