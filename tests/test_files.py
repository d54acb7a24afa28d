"""Files as people really save them give the clean file's result, or an error that says where."""

import csv
import gzip
import io
import warnings

import numpy as np
import pandas as pd
import pytest
from shared_data import PACKAGED, shared

import ccmnet_py as ccm
from ccmnet_py import posterior


def text(table, **options):
    return table.to_csv(**{"index": False, "lineterminator": "\n", **options})


def workbook(table, **options):
    file = io.BytesIO()
    table.to_excel(file, index=False, **options)
    return file.getvalue()


def padded_title(table):
    return (
        "Études de 2016"
        + "," * (table.shape[1] - 1)
        + "\n"
        + "," * (table.shape[1] - 1)
        + "\n"
        + text(table)
    )


def from_r(table, **options):
    return text(
        table.set_axis(map(str, range(1, len(table) + 1))),
        index=True,
        quoting=csv.QUOTE_NONNUMERIC,
        **options,
    )


def as_floats(table):
    return table.astype(dict.fromkeys(table.select_dtypes("number"), float))


FORMS = {
    "tabs": lambda t: text(t, sep="\t"),
    "spaces": lambda t: text(t, sep=" "),
    "spaces after commas": lambda t: text(t).replace(",", ", "),
    "semicolons and decimal commas": lambda t: text(as_floats(t), sep=";", decimal=","),
    "a stated separator": lambda t: "sep=|\n" + text(t, sep="|"),
    "Windows": lambda t: text(t, lineterminator="\r\n").encode("cp1252"),
    "old Mac line ends": lambda t: text(t, lineterminator="\r"),
    "a byte order mark": lambda t: text(t).encode("utf-8-sig"),
    "UTF-16": lambda t: text(t, sep="\t").encode("utf-16"),
    "capital headers": lambda t: text(t.rename(columns=str.upper)),
    "blank rows": lambda t: "\n" + text(t).replace("\n", "\n\n") + "," * (t.shape[1] - 1) + "\n",
    "a title": lambda t: "Wave III results\n\n" + text(t),
    "a title with a comma": lambda t: "Table 2, wave III\n" + text(t),
    "a padded title": padded_title,
    "trailing separators": lambda t: text(t).replace("\n", ",\n"),
    "write.csv": from_r,
    "write.table": lambda t: from_r(t, sep=" ", index_label=False),
    "pandas's index": lambda t: text(t, index=True),
    "gzip": lambda t: gzip.compress(text(t).encode()),
    "Excel": workbook,
    "Excel, set in": lambda t: workbook(t, startrow=2, startcol=1),
}


def packaged(name):
    return pd.read_csv(PACKAGED / f"{name}.csv", comment="#")


NAMES = ["Zoë", "Åsa", "Bo", "Cy", "Di"]
EDGES = pd.DataFrame({"from": ["Zoë", "Åsa", "Zoë"], "to": ["Åsa", "Bo", "Cy"]})
NODES = pd.DataFrame({"id": NAMES, "age": [16.5, 17.25, 15, 16, 18], "sex": list("ffmmf")})
MATRIX = pd.DataFrame(
    ccm.Network.from_edges([(0, 1), (1, 2), (0, 3)], 5).to_scipy().toarray(), NAMES, NAMES
)
SURVEY = [packaged(f"survey_{name}") for name in ("degrees", "mixing", "population")]


def described(network):
    return network.edges.tolist(), network.nodes.index.tolist(), network.nodes.to_numpy().tolist()


def survey(k):
    return lambda path: ccm.estimate_survey(
        *SURVEY[:k], path, *SURVEY[k + 1 :]
    ).mixing_totals.to_dict()


def sampled(**options):
    return lambda path: repr(posterior.from_sample(path, prior=1, **options))


KINDS = {
    "degrees": (pd.DataFrame({"degree": [2, 0, 1, 1, 3]}), sampled()),
    "degree counts": (packaged("goyal2014_table1"), sampled()),
    "weighted degrees": (
        pd.DataFrame({"sex": list("fmfm"), "degree": [1, 2, 0, 2], "weight": [1.5, 0.125, 2, 1]}),
        sampled(group="sex"),
    ),
    "survey degrees": (SURVEY[0], survey(0)),
    "survey mixing": (SURVEY[1], survey(1)),
    "survey population": (SURVEY[2], survey(2)),
    "summaries": (
        packaged("add_health_summaries")[:9],
        lambda path: [t.scale.tolist() for t in posterior.from_networks(path).values()],
    ),
    "edges": (EDGES, lambda path: described(ccm.read_network(path, NODES))),
    "numbered edges": (
        pd.DataFrame({"a": [1, 2, 1], "b": [2, 3, 4]}),
        lambda path: described(ccm.read_network(path, n=5)),
    ),
    "nodes": (NODES, lambda path: described(ccm.read_network(EDGES, path))),
    "matrix": (MATRIX, lambda path: ccm.read_network(path).edges.tolist()),
    "joint degrees": (
        pd.DataFrame({"d1": [3, 2], "d2": [2, 4]}),
        lambda path: ccm.realize_joint_degrees(path, seed=1),
    ),
}


def save(folder, content):
    path = folder / "data"
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kind", KINDS)
def test_a_messy_file_reads_like_the_clean_one(kind, form, tmp_path):
    table, read = KINDS[kind]
    assert read(save(tmp_path, FORMS[form](table))) == read(save(tmp_path, text(table)))


def test_letter_case_and_thousands_in_a_survey(tmp_path):
    clean = survey(0)(SURVEY[0])
    assert survey(0)(save(tmp_path, text(SURVEY[0]).upper())) == clean
    for mark, separator in ((",", ","), (".", ";"), ("\u202f", "\t")):
        table = SURVEY[2].assign(size=[f"{n:,}".replace(",", mark) for n in SURVEY[2]["size"]])
        assert survey(2)(save(tmp_path, text(table, sep=separator))) == clean


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("degree\tcount\n0\t1,000\n1\t20\n", "line 2: 1,000 could have a decimal mark"),
        ("degree,count\n0,5\n1,2.5\n", "line 3: 'count' is '2.5'"),
        ("degree,count\n0,5\n1,2,7\n2,1\n", "line 3: there are 3 cells"),
        ("degree,count\n0,5\n1,2\nTotal,7\n", "line 4: 'degree' is 'Total'"),
        ('degree,count\n0,5\n"1,2\n', "line 3 has a quotation mark"),
        ("degree,people\n0,5\n1,9\n2,4\n3,1\n", "may count nodes or describe them"),
        ("0,5\n1,9\n", "needs a column named 'degree'; it has no header"),
        ("degree;count\n0;1,000\n1;250\n", "line 2: 1,000 could have a decimal mark"),
        ("degree,people,percent\n0,30,30\n1,50,50\n2,20,20\n", "'people' may count nodes"),
        ("degree,n\n1,1\n1,2\n2,3\n", "'n' may count nodes"),
        ("degree,count\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\1", "not text"),
        (b"PK\x03\x04 cut short", "not a workbook"),
    ],
)
def test_an_unclear_file_names_the_cause_and_line(content, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        posterior.from_sample(save(tmp_path, content))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("ann,bo\ncy,di\n", "line 1: ann, bo could be a header or data"),
        ("0,1,0\n1,0,1\n0,1,0\n", "could be a matrix or an edge list"),
        ("from,to\n1,2\n3,\n", "line 3: 'to' is missing"),
        ("from,to\n1,2\nfrom,to\n3,4\n", "line 3: the header is repeated"),
        (",e1,e2\nann,0,1\nbo,1,1\n", "rows and columns have different names"),
        ("0.0e+00 1.0e+00\n1.0e+00 0.0e+00\n", "could be a matrix or an edge list"),
        ("<graphml><graph><node", "not a valid GraphML file"),
    ],
)
def test_an_unclear_network(content, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        ccm.read_network(save(tmp_path, content))


def test_every_rule_that_changes_a_network_is_reported(tmp_path):
    path = save(tmp_path, "from,to,weight\n1,2,1\n2,1,3\n1,2,1\n3,3,1\n2,3,1\n1,4,0\n")
    with pytest.warns(ccm.DataWarning) as caught:
        network = ccm.read_network(path)
    assert network.edges.tolist() == [[0, 1], [1, 2]]
    for phrase in (
        "1 ties of value 0",
        "values of ties",
        "isolates",
        "1 loops",
        "1 repeats",
        "1 ties go both ways",
    ):
        assert phrase in str(caught[0].message)
    nodes = pd.DataFrame({"id": [4, 3, 2, 1, 9], "sex": ["f", None, "m", "m", "f"]})
    with pytest.warns(
        ccm.DataWarning, match="1 ties that go one way only were left out; 1 nodes have no sex"
    ):
        assert ccm.read_network(path, nodes, directed="both").edges.tolist() == [[2, 3]]
    with pytest.raises(ValueError, match="the node 4 is in the network, but not in nodes"):
        ccm.read_network(path, nodes[1:])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "content",
    [
        '*Vertices 4\n1 "Zoë"\n2 "Bo"\n3 "Cy"\n4 "Di"\n*Edges\n1 2\n2 3\n',
        "dl n=4, format=edgelist1\nlabels:\nZoë,Bo,Cy,Di\ndata:\n1 2\n2 3\n",
        "DL\nN=4\nFORMAT = FULLMATRIX\nLABELS:\nZoë Bo Cy Di\nDATA:\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 "
        "0 0 0\n",
        "dl n=4 labels embedded\ndata:\nZoë Bo Cy Di\nZoë 0 1 0 0\nBo 1 0 1 0\nCy 0 1 0 0\nDi 0 0 "
        "0 0\n",
        "name,BO,ZOË,CY,DI\nZoë,1,0,0,0\nBo,0,1,1,0\nCy,1,0,0,0\nDi,0,0,0,0\n",
        ",Bo,Zoë,Cy,Di\nZoë,1,0,0,0\nBo,0,1,1,0\nCy,1,0,0,0\nDi,0,0,0,0\n",
        '<?xml version="1.0"?><graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
        '<graph edgedefault="undirected"><node id="Zoë"/><node id="Bo"/><node id="Cy"/>'
        '<node id="Di"/><edge source="Zoë" target="Bo"/><edge source="Bo" target="Cy"/>'
        "</graph></graphml>",
    ],
)
def test_network_formats(content, encoding, tmp_path):
    network = ccm.read_network(save(tmp_path, content.replace("\n", "\r\n").encode(encoding)))
    assert described(network)[:2] == ([[0, 1], [1, 2]], ["Zoë", "Bo", "Cy", "Di"])


def test_two_modes(tmp_path):
    expected = ccm.Network.from_edges([(0, 2), (1, 2), (1, 4)], (2, 3))
    for content in (
        ",x,y,z\na,1,0,0\nb,1,0,1\n",
        "id,x,y,z\n1,1,0,0\n2,1,0,1\n",
        "*Vertices 5 2\n*Edges\n1 3\n2 3\n2 5\n",
        "dl nr=2 nc=3\ndata:\n1 0 0\n1 0 1",
    ):
        assert ccm.read_network(save(tmp_path, content)) == expected
    edges, nodes = expected.to_pandas()
    assert ccm.read_network(edges, nodes.rename_axis("id")) == expected
    with pytest.warns(ccm.DataWarning, match="isolates"):
        assert ccm.read_network(
            save(tmp_path, "man,woman\n1,1\n2,1\n2,2\n"), two_mode=True
        ).sizes == (2, 2)


def test_a_school_as_published_gives_its_row_of_the_summaries():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ccm.DataWarning)
        school = ccm.read_network(
            shared("add_health/edgelist2.dat"), shared("add_health/node_data2.dat")
        )
    sex = school.nodes["Sex"].to_numpy()
    row = packaged("add_health_summaries").set_index("community").loc[2]
    ends = sex[school.edges]
    assert (np.sum(sex == 1), ends.all(axis=1).sum(), np.sum(ends.sum(axis=1) == 3)) == tuple(
        row[["males", "edges", "cross_sex_edges"]]
    )


def test_weights_with_three_decimals_are_not_thousands(tmp_path):
    path = save(tmp_path, "degree;weight\n0;1,333\n1;2\n1;2\n")
    (target,) = posterior.horvitz_thompson(path, 100).values()
    assert target.mean[0] == pytest.approx(0.25, abs=1e-3)


def test_a_matrix_under_pandas_s_default_header(tmp_path):
    path = save(tmp_path, text(pd.DataFrame(MATRIX.to_numpy())))
    assert ccm.read_network(path) == ccm.Network.from_scipy(MATRIX)


def test_no_row_of_a_bare_edge_list_is_taken_for_a_title(tmp_path):
    path = save(tmp_path, "A1,A2\nA2,A3\nA3,104\n104,105\nA1,105\n")
    assert len(ccm.read_network(path, n=5).edges) == 5


def test_row_names_do_not_override_another_column_of_names(tmp_path):
    path = save(tmp_path, ",student,sex\n0,1,f\n1,2,m\n2,3,m\n3,4,f\n")
    with pytest.raises(ValueError, match="call one 'id'"):
        ccm.read_network(pd.DataFrame({"from": [1, 2], "to": [2, 3]}), path)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("deg0,deg1,deg2+\n4,10,6\n9,30,11\n", "'deg2\\+' is not one degree"),
        ("school,deg0,deg1\na,4,10\nb,9,30\nTotal,13,40\n", "line 4: this is the total"),
    ],
)
def test_an_unclear_table_of_networks(content, message, tmp_path):
    with pytest.raises(ValueError, match=message):
        posterior.from_networks(save(tmp_path, content))
