"""Run inside a namespace: keeps a JSON file of the robots' newest states for a test outside."""

import json
import sys
import time
from functools import partial
from pathlib import Path

from alpha_centrality_ros.host.transport import host_transport
from alpha_centrality_ros.nodes.listeners.listener import Listener
from alpha_centrality_ros.nodes.runtime.spinning import ros
from alpha_centrality_ros.observation.view import SwarmView

if __name__ == "__main__":
    path = Path(sys.argv[1])
    with ros(transport=partial(host_transport, search_all=True)):
        seen = SwarmView(None)
        seen.expect(sys.argv[2:])
        listener = Listener(seen)
        while True:
            listener.poll()
            states = {n: [s.settled, s.boot, s.c, *s.x] for n, s in seen.states.items()}
            path.with_suffix(".new").write_text(json.dumps(states))
            path.with_suffix(".new").replace(path)
            time.sleep(0.1)
