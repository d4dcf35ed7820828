"""Tables from radio and robot logs: read right, or refused with the option that settles it."""

import json
import random
import re
import resource
import subprocess

import networkx as nx
import numpy as np
import pytest

from alpha_centrality_ros.api import InputError, load_swarm, make_swarm
from support.cli import COMMAND, cli, refusal
from support.swarms import ROOT, write

INPUTS = ROOT / "test" / "inputs"
EXPECTED = json.loads((INPUTS / "expected.json").read_text())
RING = "a>b b>c c>a"
ROW = "scout>relay relay>scout relay>rover rover>relay"


def table(tmp_path, rows):
    """A file of these rows, which a slash with spaces divides."""
    return write(tmp_path, rows.replace(" / ", "\n") + "\n", "g.txt")


def links(swarm):
    """Each weight as giver>taker, with =weight unless that is 1."""
    entries = swarm.weights.tocoo()
    found = zip(entries.row, entries.col, entries.data, strict=True)
    return {
        f"{swarm.names[i]}>{swarm.names[j]}" + f"={w:g}" * bool(w != 1) for i, j, w in found if w
    }


@pytest.mark.parametrize("name", EXPECTED)
def test_each_sample_has_its_outcome(name):
    wanted = EXPECTED[name]
    outcome = cli("solve", INPUTS / name, "--json", *wanted["args"])
    message = outcome.err.replace(name, "")
    if outcome.status:
        assert (outcome.status, wanted["refusal_names"] in message) == (2, True)
        assert name == "escape.yaml" or message.count("error:") == 1
    else:
        found = {robot: held["c"] for robot, held in outcome.json["robots"].items()}
        assert found == pytest.approx(wanted["c"], rel=1e-10)
    assert wanted.get("stderr_has", "") in message
    assert "stderr_lacks" not in wanted or wanted["stderr_lacks"] not in message


@pytest.mark.parametrize(
    ("rows", "options", "wanted"),
    [
        ("time,a,b,weight / 0,1,2,2 / 1,2,3,3 / 2,3,1,1 / 2,1,3,1", {}, "1>2=2 2>3=3 3>1 1>3"),
        ("t,robot,peer / 0.1,a,b / 0.2,b,c / 0.3,c,a", {}, RING),
        ("robot,time,peer / a,0,b / b,1,c / c,1,a", {}, RING),
        ("id,left,right / e1,a,b / e2,b,c / e3,c,a", {}, RING),
        (",left,right / 0,1,2 / 1,2,3 / 2,3,1 / 3,1,3", {}, "1>2 2>3 3>1 1>3"),
        ("id,parent,cost / 1,2,3 / 2,3,1 / 3,1,2 / 4,1,2", {}, "1>2 2>3 3>1 4>1"),
        ("0,a,b,2 / 0,b,c,1 / 0,c,a,1", {}, "a>b=2 b>c c>a"),
        ("12:00:01 a b / 12:00:02 b c / 12:00:02 c a", {}, RING),
        ("# time robot peer quality / 0 1 2 0.5 / 1 2 3 1", {}, "1>2=0.5 2>3"),
        ("# time of day / a b 2 / b c 1", {}, "a>b=2 b>c"),
        ("p,q,r / 0,a,b / 1,b,c", {"from_": "r", "to": "q"}, "b>a c>b"),
        ("0 1 2 0.5 / 1 2 3 1", {"from": 2, "to": 3}, "1>2=0.5 2>3"),
        ("from,to / a,b", {"from_": "to"}, "b>a"),
        ("0,1,2 / a,b,0.5 / b,c,1", {}, "a>b=0.5 b>c"),
        (",0,1,2 / 0,a,b,1 / 1,b,c,1 / 2,c,a,1", {}, RING),
        ("0,1,2 / 1,2,0.5", {"header": "yes"}, "1>2=0.5"),
        ("0,1 / 0.5,0.5 / 0,0.75", {}, "0>0=0.5 0>1=0.5 1>1=0.75"),
        ("4 / 1 2 / 2 3 / 3 4", {}, "1>2 2>3 3>4"),
        ("3 2 / 1 2 0.5 / 2 3 1", {}, "1>2=0.5 2>3"),
        ("4 3 / 1 2 / 2 3 / 3 4", {"header": "yes"}, "1>2 2>3 3>4"),
        ("4 3 / 1 2 / 2 3 / 3 1", {"header": "no"}, "4>3 1>2 2>3 3>1"),
        ("3 3 2 / 1 2 0.5 / 2 3 1", {"header": "yes"}, "1>2=0.5 2>3"),
        ("3 3 / 0 1 0 / 0 0 1 / 0 0 0", {}, "1>2 2>3"),
        ("#1 #2 / # a remark / base #1", {}, "#1>#2 base>#1"),
        (",#1,#2 / #1,0,1 / #2,2,0", {}, "#1>#2 #2>#1=2"),
        ("a,b / #a,c / b,c", {}, "a>b b>c"),
        ("- 1 2 / 1 - 0 / 2 0 -", {}, "1>2 2>1 1>3=2 3>1=2"),
        ("NA 5 7 / 5 NA 0 / 7 0 NA", {}, "1>2=5 2>1=5 1>3=7 3>1=7"),
        (",a,b / a,NaN,1 / b,2,nan", {}, "a>b b>a=2"),
        ("*Vertices 2 / *Matrix / NA 2 / 0 -", {}, "1>2=2"),
        ("left,right / 10.0.0.1,10.0.0.2", {}, "10.0.0.1>10.0.0.2"),
        ("192.168.100.101 192.168.100.102 2", {}, "192.168.100.101>192.168.100.102=2"),
        ("0 -2 0 / 0 0 3 / 0 0 0", {"weight": "none"}, "1>2 2>3"),
        (",a,b / a,,x / b,NA,", {"weight": "none"}, "a>b"),
        (",a,b / a,FALSE,TRUE / b,FALSE,FALSE", {"weight": "none"}, "a>b"),
        ("%%MatrixMarket matrix coordinate real skew-symmetric / 2 2 1 / 2 1 -3",
         {"weight": "none"}, "1>2 2>1"),
        ("%%MatrixMarket matrix coordinate complex general / 2 2 1 / 2 1 0 -3",
         {"weight": "none"}, "2>1"),
        ("time,tx,rx,rssi / 0,a,b,-60 / 1,a,b,-70 / 1,b,a,-20", {"dbm": True}, "a>b=0.7 b>a"),
        ("%time,field.robot,field.peer,field.rssi / 17,a,b,-60", {"dbm": True}, "a>b=0.8"),
        ("a,b,-60 dBm / b,c,-75dBm / c,a,-120", {"dbm": True}, "a>b=0.8 b>c=0.5"),
        (",a,b,c / a,0,-60,0 / b,-75,NA,NA / c,0,-110,", {"dbm": True}, "a>b=0.8 b>a=0.5"),
        ("a b {'rssi': -60}", {"dbm": True}, "a>b=0.8"),
        ("scout,0,0 / relay,-1.5,2 / rover,-4,2", {"range": 2.5}, ROW),
        ("x,y,name / 0,0,scout / 1,2,relay / 3,3,rover", {"range": 2.6}, ROW),
        (",name,x,y,yaw / 0,scout,0,0,1 / 1,relay,1,2,1 / 2,rover,3,3,0", {"range": 2.6}, ROW),
        ("id;x;y;z / scout;0;0;0 / relay;0;0;1,5 / rover;0;0;3", {"range": 2}, ROW),
        ("%time,field.header.seq,field.src,field.dst,field.weight / 17,1,a,b,2", {}, "a>b=2"),
        ("%time,field.header.frame_id,field.me,field.heard / 17,map,a,b", {}, "a>b"),
        ("time,robot,x,y,neighbor,rssi / 0,a,1.5,2,b,-60", {"dbm": True}, "a>b=0.8"),
        ("millis,anchor,tag,rssi / 0,1,11,-60 / 9,2,11,-75", {"dbm": True}, "1>11=0.8 2>11=0.5"),
        ("epoch,robot_i,robot_j,weight / 1,1,2,1 / 1,2,3,2", {}, "1>2 2>3=2"),
        ("1:00:01,1,2,-60 / 1:00:02,2,3,-75 / 1:00:03,3,1,-50", {"dbm": True},
         "1>2=0.8 2>3=0.5 3>1"),
        ('"from" "to" / "2" 1 2 / "5" 2 3', {}, "1>2 2>3"),
        ("robot,station,weight / a,1,0.5 / b,1,2", {}, "a>1=0.5 b>1=2"),
        ("from,to / #1,base / #2,base / a,b", {}, "#1>base #2>base a>b"),
        ("A field test / 1.0.0.1 1.0.0.2 1.0.0.3 / 0 0.5 0 / 0 0 0 / 0 0 0", {},
         "1.0.0.1>1.0.0.2=0.5"),
        ("#1 #2 / #1 #3", {}, "#1>#2 #1>#3"),
        ("#nodes, #edges / a,b / #c,#a / b,c", {}, "a>b b>c"),
        ("3 2 / 1 2 1 / 2 1 1 / 2 3 1 / 3 2 1", {}, "1>2 2>1 2>3 3>2"),
        ("4 3 / 1 2 0.5 / 2 3 1 / 3 4 2", {}, "1>2=0.5 2>3 3>4=2"),
        ("3 3 / 0 1 0 / 0 0 1 / 0 0 0", {"table": "matrix"}, "1>2 2>3"),
        ("a,b,c / FALSE,TRUE,FALSE / FALSE,FALSE,TRUE / TRUE,FALSE,FALSE", {}, RING),
        ("host,peer,weight,tx,rx / a,b,1,100,98 / b,c,1,120,110 / c,a,1,90,85", {}, RING),
        ("robot,hears,weight,parent / a,b,1,base / b,c,1,a / c,a,1,b", {}, RING),
        ("robot_id,robot_name,peer_id,peer_name,w / 1,a,2,b,1 / 2,b,1,a,3", {}, "1>2 2>1=3"),
        ("channel,tx,rx / 11,a,b / 11,a,c", {}, "a>b a>c"),
        ("# drone uav base / 0 1 0 / 0 0 1 / 0.5 0 0", {}, "1>2 2>3 3>1=0.5"),
        ("1 2 {'weight': 3} / 2 3 {'weight': 4} / 3 4 {'weight': 2}", {}, "1>2=3 2>3=4 3>4=2"),
        ("a,b,up,ok / 1,2,TRUE,FALSE / 2,3,TRUE,TRUE / 3,1,FALSE,TRUE / 1,3,FALSE,TRUE", {},
         "1>2 2>3 3>1 1>3"),
        ('"robot" "peer" / "2" "a" "b" / "5" "b" "c" / "7" "c" "a"', {}, RING),
        ("#2024,run 3 / a,b / b,c / c,a", {}, RING),
        ("0,1,2 / scout,0.0,0.0 / relay,1.0,2.0 / rover,3.0,3.0", {"range": 2.6}, ROW),
        ("0,1 / 0.0,0.0 / 1.5,2.0 / 9.0,9.0", {"range": 2.6}, "1>2 2>1"),
        ("who,map_x,map_y / scout,0,0 / relay,1,2 / rover,3,3", {"range": 2.6}, ROW),
        ("id,x,y,status / 1,0,0,ok / 2,1,0,low", {"range": 2}, "1>2 2>1"),
        ("name,x,y / base,0,0 / #1,1,0", {"range": 2}, "base>#1 #1>base"),
        ("0 0 / 1.5 2 / 9 9", {"range": 2.6}, "1>2 2>1"),
    ],
)  # fmt: skip
def test_a_table_that_has_one_reading(tmp_path, caplog, rows, options, wanted):
    assert links(load_swarm(table(tmp_path, rows), **options)) == set(wanted.split())
    warnings = [one.message for one in caplog.records if one.levelname == "WARNING"]
    assert [text for text in warnings if "falls into" not in text] == []


@pytest.mark.parametrize(
    ("rows", "wanted"),
    [
        ("0 3 1 / 0 4 5 / 1 3 2 / 1 5 3 / 2 4 1 / 2 5 4", "0>3 0>4=5 1>3=2 1>5=3 2>4 2>5=4"),
        ("1,1,2 / 1,2,3 / 1,3,1 / 2,1,2 / 2,2,3 / 2,3,1 / 3,1,2 / 3,2,3",
         "1>1=2 1>2=3 1>3 2>1=2 2>2=3 2>3 3>1=2 3>2=3"),
        ("170 1 2 / 170 2 3 / 171 3 1 / 171 1 3", "170>1=2 170>2=3 171>3 171>1=3"),
        ("1,1,2 / 2,2,3 / 3,3,1 / 4,1,3 / 5,3,2", "1>1=2 2>2=3 3>3 4>1=3 5>3=2"),
        ("1,0,0 / 2,3,4 / 3,6,0 / 4,6,8", "2>3=4 4>6=8"),
        ("0,1,2 / 1,1,0 / 1,1,1 / 0,1,1", "0>1=3 1>1"),
        ("0 1 0 / 1 0 1", "1>0"),
        ("0 1 1 / 1 0 1", "0>1 1>0"),
        ("0 1 2 / 0 2 3 / 0 3 4 / 0 4 1", "0>1=2 0>2=3 0>3=4 0>4"),
        ("2 1 3 / 3 1 2 / 4 2 1 / 5 2 3 / 6 3 1", "2>1=3 3>1=2 4>2 5>2=3 6>3"),
        ("1,5,1 / 2,6,1 / 3,7,1 / 4,8,1", "1>5 2>6 3>7 4>8"),
        ("0,1,2 / 1,2,0.5", "0>1=2 1>2=0.5"),
        ("4 4 3 / 1 2 1 / 2 3 1 / 3 4 1", "4>4=3 1>2 2>3 3>4"),
    ],
)  # fmt: skip
def test_three_bare_columns_are_an_edge_list(tmp_path, rows, wanted):
    path = table(tmp_path, rows)
    assert links(load_swarm(path)) == set(wanted.split())
    assert links(load_swarm(path, weight=3)) == set(wanted.split())
    assert load_swarm(path, weight="none").names == load_swarm(path).names
    said = [line for line in cli("solve", path).err.splitlines() if "falls into" not in line]
    assert len(said) == 1
    assert re.search("edge list: .* weights from column 3", said[0])


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("id,left,right / 1,hub,a / 2,hub,b / 3,hub,c", "--from and --to"),
        ("idx,r1,r2,weight / 0,1,2,1 / 1,2,3,1 / 2,3,1,1", "--from and --to"),
        ("0 hub a 2 / 1 hub b 2", "--from and --to"),
        ("0.1 1 2 / 0.2 2 3 / 0.3 3 1 / 0.4 1 3", "--from and --to"),
        (" / ".join(f"{100 + n} {n % 3} {(n + 1) % 3} 0.5" for n in range(9)), "--from and --to"),
        ("time,neighbor,weight / 0,a,1 / 1,b,2", "besides weights and times; --from"),
        ("robot,time,charge / a,0,80 / a,1,70", "no robot is both in column 'robot'"),
        ("time,robot,peer,weight / s,,,1 / 0,a,b,1", ":2: a link needs two robots"),
        ("time,heat,damp,wind / 0,20,40,3 / 1,21,41,4", "no robot is both in column 'heat'"),
        ("t,a,b / 0,1,2 / 2,2,3 / 4,3,1 / 6,1,3 / 8,2,1", "--from and --to"),
        ("msg,p,q,weight / 1,1,2,1 / 2,2,3,2 / 3,3,4,3 / 4,4,1,3 / 5,1,3,1", "--from and --to"),
        ("1700000000 1 2 / 1700000001 1 3 / 1700000002 1 4 / 1700000003 1 5", "--from and --to"),
        ("session,a,b,weight / s1,r1,r2,2 / s1,r2,r3,3 / s2,r3,r1,1", "--from and --to"),
        (" / ".join(f"170000000{n * n},{n},{n + 1},6" for n in range(4)), "need not be a matrix"),
        ("robot_id,robot_name,x,y / 1,a,0,0 / 2,b,1,2 / 3,c,3,2", "--range"),
        ("10,1,2,0.5 / 11,2,3,0.7 / 12,3,1,0.9 / 13,1,3,0.2", "need not be a matrix"),
        ("1 0.0 0.0 / 2 1.5 0.0 / 3 3.0 0.0", "--range"),
        ("id,east,north / 1,2,3 / 2,4,1 / 3,1,5 / 4,3,3", "--range"),
        ("id,x,y,weight / 1,2,3,1 / 2,4,1,1 / 3,1,5,2", "--range"),
        ("a,b,c / 0,1,1 / 1,0,1", "lacks a row"),
        ("0 1 1 / 1 0 / 1 1 0", "lacks a row, a column or a cell"),
        (",0,1 / 0,1,2 / 1,2,3 / 2,3,1", "--table list"),
        ("0.5 1.5 / 2.5 3 / 1 1 / 4 4", "--range"),
        ("x,y / 0,0 / 1,0 / 0,1 / 1,1", "--range"),
        ("x,y,z / 0,0,1 / 1.5,2,1 / 3,3,1", "--range"),
        ("name,x,y,z / a,0,0,1 / b,1.5,2,1 / c,3,3,1", "--range"),
        ("id,x,y / 1,2,3 / 2,1,4 / 3,3,1 / 4,2,2", "--range"),
        ("name,type,x,y / a,uav,0,0 / b,ugv,1,1", "--range"),
        ("time,robot,x,y / 0,a,0,0 / 0,b,1,1 / 1,a,0,1 / 1,b,1,2", "--range"),
        ("4 4 5 / 1 2 / 2 3 / 3 4", ":1: this line may count"),
        ("a,b,c / 0,1,0 / 1,0,1", "lacks a row"),
        ("0,1,2,3 / 0,1,0,0 / 1,0,1,0 / 0,1,0,1", "--header"),
        (",a,b,c / a,0,1,0 / b,1,0,1", "no row has the label of column c"),
        (",a,b / a,0,1 / b,1,0 / c,1,1", "no column has the label of row c"),
        ("name,notes,a,b,c / a,ok,0,1,0 / b,ok,1,0,2 / c,ok,0,2,0", "column notes"),
        ("*Vertices 2 / *Matrix / 0 1 / *Arcs / 1 2", ":4: the matrix must have 2 rows"),
        ("1 -1 0 / -1 2 -1 / 0 -1 1", "Laplacian"),
        ("2 -2 0 / 0 3 -3 / 0 0 0", "Laplacian"),
        ("1 -.71 0 / -.71 1 -.71 / 0 -.71 1", "Laplacian"),
        ("0 -60 -70 / -62 0 -80 / -71 -90 0", "--dbm"),
        ("a b -1 / b c 1 / c a -1", "is -1, like 1 other. --weight none"),
        ("// by dot / /* a / b */ / strict graph G / { / graph [a=b] a -- b }", "DOT"),
        ('# saved / {"edges": [{"source": 1, "target": 2}], "nodes": [{"id": 1}]}', "node-link"),
    ],
)  # fmt: skip
def test_a_better_reading_is_one_line_that_says_how_to_go_on(tmp_path, rows, cause):
    (message,) = refusal("solve", table(tmp_path, rows)).splitlines()
    assert cause in message


@pytest.mark.parametrize(
    ("rows", "warning", "wanted"),
    [
        ("a,1,2,0 / b,0,0,0 / c,0,0,1", "need not be a matrix", "a>a a>b=2 c>c"),
        ("x,y,z / 0.5,0.5,0 / 0,0,1 / 1,0,0", "--range", "x>x=0.5 x>y=0.5 y>z z>x"),
        ("w,x,y,z / 1,1,0,0 / 0,0,1,0 / 0,0,0,1 / 0,0,0,0", "--table", "w>w w>x x>y y>z"),
        ("0.1 0.5 0 / 0.2 0 0 / 0.3 0 0", "--table", "1>1=0.1 1>2=0.5 2>1=0.2 3>1=0.3"),
        ("1.1,gw / 1.2,gw", "unlikely name", "1.1>gw 1.2>gw"),
        (
            "3 1 / 1 2 0.5 / 2 3 1 / 1 3 2 / 2 1 1",
            ":1: this line may count",
            "3>1 1>2=0.5 2>3 1>3=2 2>1",
        ),
        ("x,y / 1,2 / 2,3 / 3,1", "--range", "1>2 2>3 3>1"),
        ("x,y / 1,4 / 2,5", "--range", "1>4 2>5"),
        ("scout,0,0 / relay,1,2 / rover,3,2", "--range", "relay>1=2 rover>3=2"),
        (
            "4 3 / 0 1 / 1 2 / 2 3",
            ":1: this line may count the robots and links; give --header",
            "4>3 0>1 1>2 2>3",
        ),
        ("1 2 3 / 2 3 4 / 3 4 / 4 1", ":3: the weight is missing", "1>2=3 2>3=4 3>4 4>1"),
        (
            "1 2 3 0.5 / 1 3 4 0.5 / 1 4 2 0.5 / 2 3 2 0.5 / 2 4 3 0.5 / 3 2 4 0.5 / 3 4 2 0.5",
            "--from and --to",
            "1>2=3 1>3=4 1>4=2 2>3=2 2>4=3 3>2=4 3>4=2",
        ),
        ("3 2 / 2 1 / 1 3", ":1: this line may count", "3>2 2>1 1>3"),
        ("from,to / #b,base / a,base", ":2: this is taken for a comment", "a>base"),
        ("a b 2 / b c / c a", ":2: the weight is missing, like 1 other", "a>b=2 b>c c>a"),
    ],
)
def test_a_guess_that_is_often_right_stands_with_a_warning(tmp_path, caplog, rows, warning, wanted):
    assert links(load_swarm(table(tmp_path, rows))) == set(wanted.split())
    assert any(one.levelname == "WARNING" and warning in one.message for one in caplog.records)


@pytest.mark.parametrize(
    ("rows", "options", "cause"),
    [
        ("robot,lat,lon / a,48.1,11.5", "--range 3", "in metres"),
        ("robot,x (mm),y (mm) / a,48,11", "--range 3", "in metres"),
        ("0.0,1,2,-60 / 0.13,2,3,-75 / 0.31,3,1,-82 / 0.42,1,3,-55", "--dbm", "--from and --to"),
        ("robot,x_mm,y_mm / a,48,11", "--range 3", "in metres"),
        ("source,target,weight / 1,2,3", "--range 3", "a header that names x and y"),
        ("a,0,0,1 / b,1,1,2", "--range 3", "a header that names x and y"),
        ("name,x,y / a,0,0 / a,0,1", "--range 3", ":3: robot 'a' is given twice"),
        ("name,x,y / a,0,0 / b,,1", "--range 3", ":3: each row needs"),
        ("name,x,y / a,0,0 / b,nan,1", "--range 3", ":3: a coordinate must be a finite"),
        ("name,x,y / a,0,0", "--range 0", "positive number of metres"),
        ("name,x,y / a,0,0", "--range 3 --dbm", "no option for links"),
        ("*Vertices 1", "--range 3", "for tables"),
        ("robots: {a: }", "--range 3", "it takes 'range:' itself"),
        ("a,b,0.5", "--dbm", "negative signal strengths"),
        ("robot,peer / a,b", "--from robt", "did you mean 'robot'"),
        ("robot,peer / a,b", "--from peer --to peer", "two columns of robots"),
        ("time,neighbor,rssi / 0,a,-60 / 1,b,-70", "--dbm", "two columns of robots"),
        ("time,robot,peer,rssi / -,,,- / 0,a,b,-60", "--dbm", ":2: a link needs two robots"),
    ],
)
def test_an_option_that_does_not_fit_the_file(tmp_path, rows, options, cause):
    assert cause in refusal("solve", table(tmp_path, rows), *options.split())


def test_the_options_work_under_graph_and_in_python(tmp_path):
    write(tmp_path, "at,hears,who,rssi\n0,b,a,-60", "log.csv")
    write(tmp_path, "name,x,y\nscout,0,0\nrelay,2,0\nrover,4,0", "at.csv")
    path = write(tmp_path, "graph: {file: log.csv, from: who, to: hears, weight: rssi, dbm: true}")
    assert links(load_swarm(path)) == {"a>b=0.8"}
    path = write(tmp_path, "graph: {file: at.csv, range: 2.5}")
    assert links(load_swarm(path)) == set(ROW.split())
    assert len(links(load_swarm(path, range=4))) == 6
    graph = nx.DiGraph([("a", "b", {"rssi": -60, "weight": 3})])
    assert links(make_swarm(graph, dbm=True)) == {"a>b=0.8"}
    assert links(make_swarm([[0, -60], [np.nan, 0]], dbm=True)) == {"1>2=0.8"}
    assert "'graph: {file: ..., option: value}'" in refusal(
        "solve", write(tmp_path, "graph: at.csv")
    )
    assert links(make_swarm(graph, weight=None)) == {"a>b=3"}
    assert links(make_swarm(graph, weight="none")) == {"a>b"}
    assert links(make_swarm([[0, -2], [0, 0]], weight="none")) == {"1>2"}
    with pytest.raises(InputError, match="Laplacian"):
        make_swarm(nx.laplacian_matrix(nx.path_graph(4)))


def test_range_links_exactly_the_pairs_within_it(tmp_path):
    points = np.random.default_rng(0).uniform(-5, 5, (60, 2))
    np.savetxt(tmp_path / "at.txt", points)
    apart = np.linalg.norm(points[:, None] - points, axis=2)
    found = load_swarm(tmp_path / "at.txt", range=2).weights.toarray()
    np.testing.assert_array_equal(found, (apart > 0) & (apart <= 2))


def test_igraph_s_names_give_way_to_a_swarm_file_that_uses_the_ids(tmp_path):
    start = f"graph: {INPUTS / 'igraph_names.graphml'}\n"
    assert load_swarm(write(tmp_path, start + "robots: {scout: {z: 2}}")).names[0] == "scout"
    assert load_swarm(write(tmp_path, start + "robots: {n0: {z: 2}}")).names[0] == "n0"
    gml = 'graph [directed 1 node [id 0 name "a"] node [id 1 name "%s"] edge [source 0 target 1]]'
    assert links(load_swarm(write(tmp_path, gml % "b", "g.gml"))) == {"a>b"}
    assert links(load_swarm(write(tmp_path, gml % "a", "g.gml"))) == {"0>1"}


def test_graphml_from_yed_with_a_group_and_both_kinds_of_edge(tmp_path):
    label = '<data key="g"><y:ShapeNode><y:NodeLabel>%s</y:NodeLabel></y:ShapeNode></data>'
    text = f"""<graphml xmlns:y="http://www.yworks.com/xml/graphml"><key id="g" for="node"/>
    <graph edgedefault="directed"><node id="0">{label % "a"}</node>
    <node id="group"><graph edgedefault="directed"><node id="1">{label % "b"}</node></graph></node>
    <edge source="0" target="1"/><edge source="1" target="group" directed="false"/>
    </graph></graphml>"""
    assert links(load_swarm(write(tmp_path, text, "g.xml"))) == {"a>b", "b>group", "group>b"}


@pytest.mark.slow
def test_large_graphml_is_read_under_a_cap_on_memory(tmp_path):
    """An eighth of the largest file, with an eighth of 2 GB beyond what Python itself needs."""
    edge = '<edge source="{}" target="{}"><data key="weight">0.5</data></edge>\n'
    edges = "".join(edge.format(n % 997, n % 991) for n in range(122_000))
    path = write(tmp_path, f'<graphml><key id="weight"/><graph>{edges}</graph></graphml>', "g.xml")
    assert path.stat().st_size > 8 * 10**6

    def cap():
        resource.setrlimit(resource.RLIMIT_DATA, (350 * 2**20,) * 2)

    command = [*COMMAND, "solve", str(path)]
    done = subprocess.run(command, capture_output=True, preexec_fn=cap, timeout=600, check=False)
    assert done.returncode == 0, done.stderr


def test_no_control_character_of_a_file_reaches_the_terminal(tmp_path):
    rng = random.Random(0)
    for source in sorted(INPUTS.iterdir()):
        text = source.read_text(encoding="utf-8")
        for _ in range(12):
            word = rng.choice(re.findall(r"\w+", text))
            spoiled = text.replace(word, word + rng.choice(["\x1b[2J", "\x9b", "\u202e", "\x07"]))
            outcome = cli("solve", write(tmp_path, spoiled, source.name))
            assert (outcome.out + outcome.err).replace("\n", "").isprintable(), spoiled
