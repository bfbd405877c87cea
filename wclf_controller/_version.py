"""The version, which setup.py and package.xml repeat."""

VERSION = "0.4.0"
