"""Our DDS settings beside those that a user's shell already has."""

import os
from contextlib import ExitStack
from pathlib import Path
from xml.etree import ElementTree

import pytest

from alpha_centrality_ros.bringup import dds
from alpha_centrality_ros.host import transport
from alpha_centrality_ros.host.middleware import CYCLONE, CYCLONE_URI
from support.swarms import write

NEW, OLD = transport.PROFILE_VARIABLES
LEASE = "<discovery_config><leaseDuration><sec>7</sec></leaseDuration></discovery_config>"
PEERS = "<builtin><initialPeersList><locator/></initialPeersList></builtin>"
PROTOCOL = (
    "<builtin><discovery_config><discoveryProtocol>{}</discoveryProtocol>"
    "</discovery_config></builtin>"
)


def profile(rtps="", beside="", default="true"):
    return (
        f'<profiles xmlns="http://www.eprosima.com">{beside}<participant profile_name="lab" '
        f'is_default_profile="{default}"><rtps>{rtps}</rtps></participant></profiles>'
    )


@pytest.fixture(autouse=True)
def shell(monkeypatch, tmp_path):
    for name in list(os.environ):
        if name.startswith(("ROS", "RMW", "FAST", "CYCLONE", "SKIP_DEFAULT")):
            monkeypatch.delenv(name)
    monkeypatch.setenv("ROS_STATIC_PEERS", "127.0.0.2")
    monkeypatch.setattr(transport, "fast_dds_version", lambda: (2, 14))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def given(monkeypatch, tmp_path):
    """Gives the variables that a node sets under this profile, and the XML that they name."""

    def look(text, variable=OLD):
        if text is not None:
            monkeypatch.setenv(variable, str(write(tmp_path, text, "theirs.xml")))
        with ExitStack() as files:
            found = transport.host_transport(files)
            return found, ElementTree.parse(found[NEW]) if NEW in found else None

    return look


@pytest.mark.parametrize(
    "text",
    [
        profile(),
        f"<dds>{profile()}</dds>",
        "<dds/>",
        profile(f"<!-- {PEERS} --><userTransports/>"),
        profile(PROTOCOL.format("SIMPLE")),
        profile(PEERS, default="false"),
    ],
)
def test_a_profile_that_chooses_nothing_gets_our_transport(given, caplog, text):
    _, xml = given(text)
    (rtps,) = xml.findall("profiles/participant[@is_default_profile='true']/rtps")
    (udp,) = xml.iter("transport_descriptor")
    assert [one.text for one in rtps.find("userTransports")] == [udp.findtext("transport_id")]
    assert int(udp.findtext("maxInitialPeersRange")) >= 12
    assert caplog.text == ""


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (profile(PEERS), "<initialPeersList>"),
        (profile(PROTOCOL.format("CLIENT")), "<discoveryProtocol>"),
        (profile("<builtinTransports>LARGE_DATA</builtinTransports>"), "<builtinTransports>"),
        (profile("<userTransports><transport_id>a</transport_id></userTransports>"), "<userTr"),
        (profile("<port><portBase>21000</portBase></port>"), "<port>"),
        ("<profiles>", "cannot be read"),
        ('<?xml version="1.0" encoding="none"?><dds/>', "cannot be read"),
    ],
)
def test_a_choice_wins_and_is_named(given, caplog, text, cause):
    assert given(text) == ({}, None)
    assert cause in caplog.text
    assert "theirs.xml" in caplog.text


def test_all_else_in_a_profile_is_kept(given):
    rtps = (
        "<listenSocketBufferSize>400000</listenSocketBufferSize>"
        f"<builtin>{LEASE}<mutation_tries>9</mutation_tries></builtin>"
    )
    writer = '<data_writer profile_name="/r1/odom"/>'
    _, xml = given(f"<dds><log><use_default>false</use_default></log>{profile(rtps, writer)}</dds>")
    assert xml.findtext("log/use_default") == "false"
    assert xml.find("profiles/data_writer").get("profile_name") == "/r1/odom"
    assert xml.findtext(".//leaseDuration/sec") == "7"
    assert [one.text for one in xml.iter("mutation_tries")] == ["9"]
    assert xml.findtext(".//transport_descriptor/receiveBufferSize") == "400000"


def test_the_working_folders_profile_is_kept_and_does_not_replace_ours(given, tmp_path):
    write(tmp_path, profile(f"<builtin>{LEASE}</builtin>"), "DEFAULT_FASTRTPS_PROFILES.xml")
    variables, xml = given(None)
    assert variables["SKIP_DEFAULT_XML_FILE"] == "1"
    assert xml.findtext(".//leaseDuration/sec") == "7"


def test_fast_dds_3_does_not_load_a_profile_again_under_its_old_name(given, monkeypatch):
    monkeypatch.setattr(transport, "fast_dds_version", lambda: (3, 2))
    variables, xml = given(profile(f"<builtin>{LEASE}</builtin>"))
    assert (variables[OLD], xml.findtext(".//leaseDuration/sec")) == ("", "7")


def test_a_missing_profile_is_named_and_ours_is_used(given, monkeypatch, caplog):
    monkeypatch.setenv(OLD, "gone.xml")
    assert given(None)[1].findtext(".//type") == "UDPv4"
    assert "gone.xml does not exist" in caplog.text


@pytest.mark.parametrize("form", ["{file}", "file://{file}", "{xml}", "<Internal/>, {file}"])
@pytest.mark.parametrize(
    ("xml", "chosen"),
    [
        (
            "<General><DontRoute>true</DontRoute><!-- <Transport>tcp</Transport> --></General>",
            False,
        ),
        ("<General><Transport>udp6</Transport></General>", True),
        ('<Discovery><Peers><Peer address="127.0.0.3"/></Peers></Discovery>', True),
    ],
)
def test_cyclone_reads_the_users_settings_last(given, monkeypatch, tmp_path, form, xml, chosen):
    uri = form.format(xml=xml, file=write(tmp_path, xml, "cyclone.xml"))
    monkeypatch.setenv("RMW_IMPLEMENTATION", CYCLONE)
    monkeypatch.setenv(CYCLONE_URI, uri)
    variables, _ = given(None)
    if chosen:
        assert variables == {}
    else:
        ours, theirs = variables[CYCLONE_URI].split(",", 1)
        assert ("spdp" in ours, theirs) == (True, uri)


@pytest.mark.parametrize(
    ("name", "version", "period"),
    [
        ("loopback_humble.xml", (2, 6), "heartbeatPeriod"),
        ("loopback.xml", (2, 14), "heartbeatPeriod"),
        ("loopback.xml", (3, 2), "heartbeat_period"),
    ],
)
def test_a_crowded_process_keeps_all_of_the_loopback_profile(monkeypatch, name, version, period):
    def leaves(path):
        found = ElementTree.parse(path).iter()
        return [(one.tag.rpartition("}")[2], one.text) for one in found if not len(one)]

    ours = Path(dds.__file__).with_name(name)
    monkeypatch.setattr(transport, "fast_dds_version", lambda: version)
    for key, value in {
        **dds.loopback_environment(),
        **transport.profile_environment(str(ours)),
    }.items():
        monkeypatch.setenv(key, value)
    monkeypatch.setenv("RMW_IMPLEMENTATION", "rmw_fastrtps_cpp")
    with ExitStack() as files:
        written = transport.crowded_transport(files)["FASTDDS_DEFAULT_PROFILES_FILE"]
        assert leaves(written)[: len(leaves(ours))] == leaves(ours)
        assert ("name", "fastdds.push_mode") in leaves(written)
        assert ElementTree.parse(written).find(f".//data_writer/times/{period}") is not None
