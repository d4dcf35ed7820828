"""Limits on the numbers and lists that robots hold and send."""

import re

NAMESPACE = re.compile(r"[A-Za-z](?:_?[A-Za-z0-9])*")  # what a robot may go by
MAX_INPUT = 1e30  # keeps every product in the protocol far from overflow
MAX_DIMENSION = 1000
MAX_C = 1e100  # where a diverging centrality stops
MAX_VALUE = 1e150  # no robot holds more
MAX_ROBOTS = 2**31
MAX_TARGETS = 100_000  # in one map
MAX_PIECE = 16  # targets in one message
MAX_NAMED = 3  # blockers in one message
MAX_NAME = 200  # ROS allows 247 characters for a whole topic name
MAX_SIGHTINGS = 1000  # robots in range that one robot keeps track of
