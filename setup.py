"""One set-up for pip and for colcon."""

from glob import glob

from setuptools import find_packages, setup

NAME = "wclf_controller"
NODES = ("controller", "simulator", "watchdog", "system_controller", "plant")
INTERFACES = ("nav-msgs", "sensor-msgs", "diagnostic-msgs", "visualization-msgs", "std-srvs")
BAG_READERS = ["rosbags>=0.11.9,<0.12", "mcap>=1.6,<2"]

setup(
    name=NAME,
    version="0.4.0",
    description="Go-to-pose control for ROS 2 with a weak CLF and a nonsmooth barrier",
    license="Apache-2.0",
    packages=find_packages(include=[NAME, f"{NAME}.*"]),
    package_data={NAME: ["py.typed"]},
    data_files=[
        ("share/ament_index/resource_index/packages", [f"resource/{NAME}"]),
        (f"share/{NAME}", ["package.xml"]),
        (f"share/{NAME}/config", glob("config/*.*")),
        (f"share/{NAME}/config/maps", glob("config/maps/*")),
        (f"share/{NAME}/launch", glob("launch/*.launch.py")),
    ],
    python_requires=">=3.10",
    # The floors are what Ubuntu 22.04 ships, so that pip has no reason to upgrade a robot's.
    install_requires=[
        "numpy>=1.21",
        "scipy>=1.8",
        "osqp>=0.6.3,<2",
        "PyYAML>=5.4",
        "sympy>=1.9",
        "mpmath>=1.2",
        "matplotlib>=3.5",
        "Pillow>=9.0",
    ],
    extras_require={
        "daqp": ["daqp>=0.7"],
        "replay": BAG_READERS,
        "test": ["pytest", "pytest-xdist>=3.2", "daqp>=0.7", *BAG_READERS],
        "irsim": ["ir-sim>=2.12,<3"],  # for the example in docs/python.md
        "lint": ["ruff==0.17.8", "mypy==2.5.0", "types-PyYAML==6.0.12.20261230"],
        "mujoco": ["mujoco>=3"],  # for the benchmark on the vendor's model of the Burger
        "bench": ["cbfpy[elastiqp]==0.1.0", "cvxpy", "pyrvo"],
        # Unofficial wheels of ROS 2, for x86-64 Linux machines that have no ROS.
        "jazzy": [
            "ros-jazzy-rclpy==7.1.6",
            "ros-jazzy-rmw-fastrtps-cpp==8.4.3",
            *(f"ros-jazzy-{name}==5.3.6" for name in INTERFACES),
        ],
        "kilted": ["ros-rclpy[fastrtps]==9.1.2", *(f"ros-{name}==5.5.1" for name in INTERFACES)],
    },
    entry_points={
        "console_scripts": [
            f"wclf = {NAME}._cli.main:main",
            *(f"{node}_node = {NAME}._nodes.entry:{node}_node" for node in NODES),
        ]
    },
)
