"""Two independent ways to read a bag."""

from mcap.reader import make_reader
from mcap_ros2.decoder import DecoderFactory
from rosbags.highlevel import AnyReader


def by_rosbags(bag):
    with AnyReader([bag]) as reader:
        return [
            (one.topic, reader.deserialize(raw, one.msgtype)) for one, _, raw in reader.messages()
        ]


def by_mcap(bag):
    (file,) = bag.glob("*.mcap")
    with file.open("rb") as stream:
        reader = make_reader(stream, decoder_factories=[DecoderFactory()])
        return [
            (channel.topic, decoded) for _, channel, _, decoded in reader.iter_decoded_messages()
        ]


READERS = [by_rosbags, by_mcap]


def last_values(messages):
    """What `--json` would say of the last states, by namespace."""
    states = {one.robot: one for topic, one in messages if topic.endswith("/state")}
    return {name: {"c": s.c, "c_bar": s.c_bar, "x": list(s.x)} for name, s in states.items()}
