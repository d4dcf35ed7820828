"""`sniffer.py`: in the hub of a Lan, counts the packets that each host sends.

Each line on standard output is JSON: the time, and the running totals of packets and bytes by
sender and kind. A kind is `data`, `bare` for its heartbeats and acknowledgements, `discovery` for
all about endpoints, or `greeting` for the packets by which processes find each other.
"""

import json
import socket
import struct
import time
from collections import defaultdict

EVERY_PROTOCOL, HEARTBEAT, ACKNACK, DATA, FRAGMENT = 3, 0x07, 0x06, 0x15, 0x16
WRITER_AT = {DATA: 12, FRAGMENT: 12, HEARTBEAT: 8, ACKNACK: 8}
BUILT_IN, GREETER = 0xC0, bytes.fromhex("000100c2")
GRAPH = bytes.fromhex("00000103")  # ros_discovery_info, which is the first that ROS makes


def submessages(rtps):
    """The kind of each one that concerns a writer, and that writer's id."""
    at = 20
    while at + 16 <= len(rtps):
        kind, flags = rtps[at], rtps[at + 1]
        if kind in WRITER_AT:
            yield kind, rtps[at + WRITER_AT[kind] :][:4]
        (size,) = struct.unpack_from("<H" if flags & 1 else ">H", rtps, at + 2)
        at += 4 + (size or len(rtps))


def kind_of(frame):
    rtps = frame[42:]
    if frame[23] != socket.IPPROTO_UDP:
        return "greeting"  # IGMP
    if not rtps.startswith(b"RTPS"):
        return "discovery"  # the rest of a fragmented datagram, and no others are so large
    parts = list(submessages(rtps))
    if any(writer == GREETER for _, writer in parts):
        return "greeting"
    if any(writer == GRAPH or writer[3] & BUILT_IN == BUILT_IN for _, writer in parts):
        return "discovery"
    return "data" if any(kind in (DATA, FRAGMENT) for kind, _ in parts) else "bare"


def main():
    totals, due = defaultdict(lambda: defaultdict(lambda: [0, 0])), 0.0
    with socket.socket(socket.AF_PACKET, socket.SOCK_RAW, socket.htons(EVERY_PROTOCOL)) as wire:
        wire.setsockopt(socket.SOL_SOCKET, 33, 1 << 28)  # SO_RCVBUFFORCE
        wire.settimeout(0.1)
        while True:
            try:
                frame, (device, protocol, way, *_) = wire.recvfrom(65536)
                if device.startswith("p") and protocol == 0x800 and way != socket.PACKET_OUTGOING:
                    total = totals[socket.inet_ntoa(frame[26:30])][kind_of(frame)]
                    total[:] = total[0] + 1, total[1] + len(frame)
            except TimeoutError:
                pass
            if time.monotonic() >= due:
                due = time.monotonic() + 0.25
                print(json.dumps([time.monotonic(), totals]), flush=True)


if __name__ == "__main__":
    main()
