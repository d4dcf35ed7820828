"""Graph files as people have them."""

import json
import os
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import io, sparse

from alpha_centrality_ros.api import InputError, load_swarm
from support.cli import cli, refusal
from support.swarms import ROOT, write

PUBLIC = Path(os.environ.get("PUBLIC_GRAPHS", ROOT.parent / "shared" / "graphs"))
WANTED = {("a", "b"): 1.5, ("b", "Süd"): 2.0, ("Süd", "a"): 0.25, ("b", "a"): 1.0}
LIST = "source,target,weight\na,b,1.5\nb,Süd,2\nSüd,a,0.25\nb,a,1\n"
BARE = LIST.partition("\n")[2]
MATRIX = ",a,b,Süd\na,0,1.5,0\nb,1,0,2\nSüd,0.25,0,0\n"


def edges(path, **options):
    swarm = load_swarm(path, **options)
    entries = swarm.weights.tocoo()
    found = zip(entries.row, entries.col, entries.data, strict=True)
    return {(swarm.names[i], swarm.names[j]): weight for i, j, weight in found if weight}


def european(text):
    return text.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "name",
    [
        "Abilene.graphml",
        "Airtel.gml",
        "dolphins.mtx",
        "left_adjacency.csv",
        "herm_full_edgelist.csv",
    ],
)
def test_public_files(name):
    if not (PUBLIC / name).exists():
        pytest.skip(f"the public graph file {name} is not in {PUBLIC}")
    wanted = json.loads((PUBLIC / "expected.json").read_text())[name]
    outcome = cli("solve", PUBLIC / name, "--alpha", wanted["alpha"], "--json")
    c = {robot: held["c"] for robot, held in outcome.json["robots"].items()}
    assert (len(c), max(c, key=c.get)) == (wanted["robots"], wanted["highest"])
    assert (max(c.values()), sum(c.values())) == pytest.approx(
        (wanted["highest_c"], wanted["sum_c"]), rel=1e-12
    )


@pytest.mark.parametrize("text", [LIST, BARE, MATRIX], ids=["list", "bare", "matrix"])
@pytest.mark.parametrize(
    "vary",
    [
        lambda t: t.encode("utf-8-sig"),
        lambda t: t.encode("utf-16"),
        lambda t: t.encode("utf-16-be"),
        lambda t: t.encode("cp1252"),
        lambda t: t.replace("ü", "u\u0308", 1),
        lambda t: t.replace("\n", "\r\n"),
        lambda t: t.replace("\n", "\r").strip(),
        european,
        lambda t: "sep=;\n" + european(t),
        lambda t: european(t).replace(";", "\t"),
        lambda t: european(t).replace(";", "  "),
        lambda t: t.replace(",", "\t"),
        lambda t: t.replace(",", " "),
        lambda t: t.replace(",", " | "),
        lambda t: t.replace(",", "   ,\t").replace("\n", " \u00a0\n"),
        lambda t: t.replace("1.5", '"1,5"').replace("0.25", '"0,25"').replace("Süd", '"Süd"'),
        lambda t: "Field test of the swarm\n\n" + t,
        lambda t: "Field test,,,\n,,,\n" + t,
        lambda t: "Field test of all the robots\n" + t.replace(",", " "),
        lambda t: "# made in the lab, twice\n" + t.replace("\n", "\n% a note\n", 2),
        lambda t: t.replace("\n", "\n\n,,\n"),
        lambda t: t.replace("\n", ",,\n"),
        lambda t: "".join(f",{line}\n" for line in t.splitlines()),
        lambda t: t.replace(",0,", ",,").replace("b,a,1", "b,a,"),
        lambda t: t.replace(",2", ",+2.0").replace("0.25", "2.5E-01"),
    ],
)
def test_ordinary_variation_changes_nothing(tmp_path, text, vary):
    data = vary(text)
    (tmp_path / "g.csv").write_bytes(data if isinstance(data, bytes) else data.encode())
    assert edges(tmp_path / "g.csv") == WANTED


@pytest.mark.parametrize(
    "text",
    [
        "WEIGHT,To ,From\n1.5,b,a\n2,Süd,b\n.25,a,Süd\n1,a,b",
        ",Source,Target,Edge weight (m)\n0,a,b,1.5\n1,b,Süd,2\n2,Süd,a,.25\n3,b,a,1",
        "caller,callee,Weight\n" + BARE,
        "# FromNodeId\tToNodeId\tweight\n" + BARE.replace(",", "\t"),
        (
            "a b {'weight': 1.5}\nb Süd {'k': 7, 'weight': np.float64(2)}\n"
            "Süd a {'weight': .25}\nb a {}"
        ),
        "b a\na b 1.5  # strong\nb Süd 2\nSüd a 0.25",
        LIST.replace("b,Süd,2\n", "b,Süd,0.5\nsource,target,weight\nb,Süd,1.5\n"),
        "robot,Süd,a,b\na,0,0,1.5\nb,2,1,0\nSüd,0,0.25,0",
        "A,SÜD,,B\n0,0,a,1.5\n1,2,b,0\n0.25,0,Süd,0",
        "a\t\tb\t\t1.5\nb\t\tSüd\t2\nSüd\ta\t\t0.25\nb\t\ta\t\t1",
        "a b 1.5\nb\tSüd\t2\nSüd\ta\t0.25\nb\ta\t1",
        "a b\t1.5\nb Süd\t2\nSüd a\t0.25\nb a\t1",
        BARE.replace("1.5", "1.5 # strong"),
        LIST.replace("weight\n", "weight\n---,---,---\n"),
        "Field test, March\n" + BARE,
        "My title\n# from to weight\n" + BARE.replace(",", " "),
        '"from" "to" "weight"\n"1" a b 1.5\n"2" b Süd 2\n"3" Süd a .25\n"4" b a 1',
        "a,b,Süd\n0,1.5,0\n1,0,2\n0.25,0,0",
        "a,0,1.5,0\nb,1,0,2\nSüd,0.25,0,0",
    ],
)
def test_other_layouts(tmp_path, text):
    assert edges(write(tmp_path, text, "g.txt")) == WANTED


@pytest.mark.parametrize(
    ("text", "options", "wanted"),
    [
        ("node1,node2\nnode2,node3", {}, {("node1", "node2"): 1, ("node2", "node3"): 1}),
        ("u v\nv w", {}, {("u", "v"): 1, ("v", "w"): 1}),
        ("caller,callee\n1,2\n2,3\n3,4", {}, {("1", "2"): 1, ("2", "3"): 1, ("3", "4"): 1}),
        ('"","V1","V2","V3"\n"1",0,2,0\n"2",0,0,0\n"3",0,0,0', {}, {("1", "2"): 2}),
        ("n1 n2 n3 n4\n0 2 0 0" + "\n0 0 0 0" * 3, {}, {("n1", "n2"): 2}),
        ("0,1,2\n0,5,0\n0,0,0\n0,0,0", {"table": "matrix"}, {("0", "1"): 5}),
        ("source,target\na,target", {}, {("a", "target"): 1}),
        ("a\tb\t2\nb\tc\t1 250", {}, {("a", "b"): 2, ("b", "c"): 1250}),
        ("a,b,7,8.5", {"weight": 4}, {("a", "b"): 8.5}),
        ("left,right\na,b", {"header": "yes"}, {("a", "b"): 1}),
        ("New York,Los Angeles\n010,no", {}, {("New York", "Los Angeles"): 1, ("010", "no"): 1}),
        ("1.0e+00 2.0e+00 5.0e-01", {}, {("1", "2"): 0.5}),
        ("a,b,2\na,a,3", {"undirected": True}, {("a", "b"): 2, ("b", "a"): 2, ("a", "a"): 3}),
        ("Source,Target,Type\na,b,Undirected", {}, {("a", "b"): 1, ("b", "a"): 1}),
        ("from,to,weight,rssi\na,b,2,7", {"weight": "RSSI"}, {("a", "b"): 7}),
        ("a,b,friend", {"weight": "none"}, {("a", "b"): 1}),
        ("a;b;1.234,5\nb;a;1.000", {}, {("a", "b"): 1234.5, ("b", "a"): 1000}),
        ('a,b,"1,234"', {"decimal": "point"}, {("a", "b"): 1234}),
        ("1 2\n2 3", {"table": "list"}, {("1", "2"): 1, ("2", "3"): 1}),
        ("1 2\n0 3", {"table": "matrix"}, {("1", "1"): 1, ("1", "2"): 2, ("2", "2"): 3}),
        ("0 1 0\n0 0 2\n0 0 0", {}, {("1", "2"): 1, ("2", "3"): 2}),
        ('*Vertices 3\n1 "a b"\n*Arcs\n1 2 c Blue\n*Edges\n2 3 4', {},
         {("a b", "2"): 1, ("2", "3"): 4, ("3", "2"): 4}),
        ("*Vertices 3\n*Arcslist\n1 2 3", {}, {("1", "2"): 1, ("1", "3"): 1}),
        ("*vertices 2\n*matrix\n0 10\n0.0 0", {}, {("1", "2"): 10}),
        (("graph [directed 1 node [id 4] node [id 5 label \" x \"] "
         "edge [source 4 target 5 value 1e-3]]"),
         {}, {("4", "x"): 0.001}),
        ("%MatrixMarket matrix coordinate integer general\n2 2 1\n% c\n 1 2 1.5", {},
         {("1", "2"): 1.5}),
    ],
)  # fmt: skip
def test_conventions_and_options(tmp_path, text, options, wanted):
    assert edges(write(tmp_path, text, "g.txt"), **options) == wanted


GRAPHML = """<?xml version="1.0"?>%s<graphml><key id="l" for="node" attr.name="label"/>
<key id="weight" for="edge" attr.type="int"><default>3</default></key><graph edgedefault="directed">
<node id="0"><data key="l">a</data></node><node id="1"><data key="l">%s</data></node>
<edge id="e" source="0" target="1"/><edge id="e" source="0" target="1"><data key="weight">%s</data>
</edge></graph></graphml>"""


def test_graphml_defaults_parallel_edges_and_ids(tmp_path):
    assert edges(write(tmp_path, GRAPHML % ("", "b", 0.5), "g.xml")) == {("a", "b"): 3.5}
    assert edges(write(tmp_path, GRAPHML % ("", "a", 1), "g.xml"), names="id") == {("0", "1"): 4}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("1 2 1\n2 3 1\n3 1 1", ":1: this could be an edge list or a matrix"),
        ("a\tb\t1,234", "'1,234' could be a fraction or thousands"),
        ("a;b;1,5\nb;c;2.5", ":2: the weight '2.5' is not a number; this file's decimal mark"),
        ("0,1,2\n0,1,1\n1,0,1\n1,1,0", "could be an edge list or a matrix"),
        ("a,b,1,backup link\nb,c,2\nc,a,3\nc,d,1", ":1: this row has more than"),
        ("# note\n# from to weight\na b 1\nb c x\n", ":4: the weight 'x'"),
        (",a,b,c\na,0,NA,1\nb,1,0,1\nc,1,1,0", ":2: the weight 'NA' is not a number"),
        ("0,10,20,30\n10,0,1,1\n20,1,0,1\n30,1,1,0", "could be labels"),
        ("a,b,1,5\nb,c,2,25", "a decimal comma may have split"),
        (LIST.replace("0.25", "0,25"), ":4: this row has more than"),
        (LIST.replace("0.25", "n/a"), ":4: the weight 'n/a' is not a number"),
        (LIST.replace("0.25", "1_0"), "'1_0' is not a number"),
        (LIST.replace("0.25", "-1"), ":4: the weight from Süd to a must not be negative"),
        (LIST.replace("0.25", "nan"), "must be a finite number"),
        (LIST + "Total,,4.75", ":6: a link needs two robots"),
        (LIST + "b,a-,1\nb,a.,1", "would share the namespace"),
        (LIST + "b,\x1b[32mc,1", "control character"),
        (LIST.replace("b,Süd", '"b,Süd'), "never closed"),
        ("source,target,weight", "holds no links"),
        (MATRIX.replace(",b,", ",e,"), "no row has the label of column e"),
        (MATRIX.replace("1.5", "x"), ":2: the weight 'x'"),
        ("0 1 1 1 1\n1 0 1 1 1\n1 1 0 1\n1 1 1 0 1\n1 1 1 1 0", ":3: a matrix must be square"),
        ("0 1 2 3\n1 0 5 5\n2 5 0 5\n3 5 5 0", "could be labels"),
        (GRAPHML % ("", "a", 1), "both named 'a'"),
        (GRAPHML % ("", "b", "big"), "the weight 'big' from a to b is not a number"),
        (GRAPHML % ('<!DOCTYPE g [<!ENTITY x SYSTEM "secret.txt">]>', "&x;", 1), "entities"),
        ("<graphml><graph>\n<node></graph>", ":2: not valid XML"),
        ("graph [\nnode [ id 1 ]\nedge [ source 1 target 2 ] ]", "undefined target 2"),
        ("graph [" + "a [" * 5000, "not valid GML"),
        ("*Vertices 2\n*Edges\n1 3", ":3: '3' is not one of the 2 nodes"),
        ("*Vertices 2\n*Edges\n1 2 heavy", ":3: the weight 'heavy'"),
        ("*Vertices 99999999999", "limit"),
        ("%%MatrixMarket matrix coordinate real general\n2 3 0", "must be square"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 2\n1 2 1", "promises 2 entries"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 1,5", ":3: not a valid entry"),
        ("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 3 1", "not valid Matrix Market"),
        ("%%MatrixMarket matrix array real general\n900000 900000\n1", "limits"),
        ("digraph G { a -> b }", "DOT files are not supported"),
        ("PK\x03\x04", "save the sheet as CSV"),
    ],
)
def test_an_ambiguous_or_bad_file_names_the_cause(tmp_path, text, cause):
    message = refusal("solve", write(tmp_path, text, "g.txt"))
    assert cause in message
    assert "g.txt" in message


def test_standard_error_says_how_the_file_was_understood(tmp_path):
    path = write(tmp_path, "Trial\nfrom,to,rssi\na,b,1\na,b,2\nb,b,1\nb,c,1", "g.csv")
    assert cli("solve", path).err == (
        f"{path}: edge list: 3 robots, 2 links, 1 self-weight, directed, every weight 1 (--weight "
        "could pick 'rssi'); 1 parallel edge added up; edges run from column 'from' to 'to'; "
        "line 1 taken for a title\n"
    )
    assert "did you mean 'rssi'" in refusal("solve", path, "--weight", "rsi")


def test_a_long_list_keeps_its_line_numbers_and_its_late_weights(tmp_path):
    rows = [f"robot{n} robot{n + 1}" for n in range(40_000)]
    rows[20_000] = "# half way"
    rows[30_000] += " 7"
    found = edges(write(tmp_path, "\n".join(rows), "g.txt"))
    assert (len(found), found["robot30000", "robot30001"]) == (39_999, 7)
    rows[39_000] += " x"
    with pytest.raises(InputError, match=":39001: the weight 'x'"):
        edges(write(tmp_path, "\n".join(rows), "g.txt"))


def _labelled_matrix(graph, path):
    rows = zip(graph, nx.to_numpy_array(graph).tolist(), strict=True)
    lines = [["", *graph], *([name, *map(repr, row)] for name, row in rows)]
    path.write_text("\n".join(map(",".join, lines)))


WRITERS = {
    "graphml": nx.write_graphml,
    "gml": nx.write_gml,
    "net": nx.write_pajek,
    "edgelist": nx.write_edgelist,
    "edges": nx.write_weighted_edgelist,
    "tsv": lambda graph, path: nx.write_weighted_edgelist(graph, path, delimiter="\t"),
    "csv": _labelled_matrix,
    "txt": lambda graph, path: np.savetxt(path, nx.to_numpy_array(graph)),
    "mtx": lambda graph, path: io.mmwrite(str(path), sparse.coo_matrix(nx.to_numpy_array(graph))),
    "dense.mtx": lambda graph, path: io.mmwrite(str(path), nx.to_numpy_array(graph)),
}


@pytest.mark.parametrize("suffix", WRITERS)
def test_random_graphs_come_back_from_every_format(tmp_path, suffix):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        graph, size = [nx.DiGraph, nx.Graph, nx.MultiDiGraph, nx.MultiGraph][seed % 4](), 4 + seed
        numbered = suffix.endswith(("txt", "mtx")) or seed % 3 == 0
        names = [str(n + 1) if numbered else f"tb-{n}" for n in range(size)]
        graph.add_nodes_from(names)
        for i, j in [
            *((n, (n + 1) % size) for n in range(size)),
            *rng.integers(size, size=(size, 2)),
        ]:
            graph.add_edge(names[i], names[j], weight=float(10 ** rng.uniform(-6, 3)))
        WRITERS[suffix](graph, tmp_path / f"g.{suffix}")
        undirected = suffix in ("edgelist", "edges", "tsv") and not graph.is_directed()
        swarm = load_swarm(tmp_path / f"g.{suffix}", undirected=undirected)
        assert sorted(swarm.names) == sorted(names)
        wanted = nx.to_numpy_array(graph, nodelist=swarm.names)
        np.testing.assert_allclose(swarm.weights.toarray(), wanted, rtol=1e-14, err_msg=str(seed))


def test_names_that_differ_only_in_case_get_a_warning(tmp_path):
    assert (
        "different robots: Scout, scout"
        in cli("solve", write(tmp_path, "Scout b\nb scout", "g")).err
    )
