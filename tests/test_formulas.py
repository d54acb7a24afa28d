"""R's formulas as text: what is read, what is refused, and how."""

import contextlib
import tracemalloc

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from term_cases import ONE_MODE, TWO_MODES, nodes_for

import ccmnet_py as ccm
from ccmnet_py import terms as t
from ccmnet_py._ergm.constraints import ARGUMENTS, read_constraints
from ccmnet_py._graph.space import Space
from ccmnet_py._statistics.formulas import only_in_r
from ccmnet_py._statistics.formulas.formula import as_statistics
from ccmnet_py._statistics.formulas.syntax import DEEPEST, LONGEST
from ccmnet_py._statistics.registry import formula_terms

EDGES = [(0, 4), (0, 5), (1, 4), (1, 6), (2, 5), (3, 7)]
ONE = ccm.Network.from_edges([*EDGES, (0, 1)], 8, nodes=nodes_for(8))
TWO = ccm.Network.from_edges(EDGES, (4, 4), nodes=nodes_for(8))


def parsed(text):
    return list(as_statistics("formula", text))


def refusal(text, network=ONE):
    """The problem, and the text that the marks stand under."""
    with pytest.raises(ValueError, match=r"\^") as caught:
        ccm.summary_stats(network, text)
    problem, line, marks = str(caught.value).split("\n")
    return problem, line[marks.index("^") : len(marks)]


@pytest.mark.parametrize(
    "text",
    [
        'edges + nodematch("sex", diff = TRUE) + degree(1:2)',
        "nw ~ edges + nodematch('sex', diff = T) + degree(c(1L, 2L))",
        "~edges()+nodematch(~sex,TRUE)+degree(d=1:2)",
        'faux.mesa.high ~ edges +  # density\r\n\tnodematch("sex",\n TRUE) +\n degree(1:2)  # "x',
        "edges + nodematch(di = TRUE, a = ~`sex`) + degree(c(1, 2.0))",
        '(edges + match("diff" = TRUE, "s\\u0065x")) + degree((1):(4/2))',
        "\ufeffedges\u00a0+ nodematch('sex', TRUE)\u200b + degree(c(1e0, NULL, c(), 2))",
    ],
    ids=ascii,
)
def test_r_as_it_is_pasted(text):
    assert parsed(text) == [t.edges(), t.nodematch("sex", diff=True), t.degree([1, 2])]


@pytest.mark.parametrize(
    ("text", "term"),
    [
        ("nodefactor('a', levels = -(1:2))", t.nodefactor("a", levels=[-1, -2])),
        ("nodefactor('a', levels = -1:2)", t.nodefactor("a", levels=[-1, 0, 1, 2])),
        ("nodefactor('a', levels = I(7:8))", t.nodefactor("a", levels=["7", "8"])),
        ("nodefactor('a', levels = -LARGEST)", t.nodefactor("a", levels=("LARGEST", -1))),
        ("nodefactor('a', base = 2, levels = -1)", t.nodefactor("a")),
        ("nodematch('a # b + c')", t.nodematch("a # b + c")),
        ("nodemix('a', levels2 = matrix(1:4, 2))", t.nodemix("a", levels2=[[1, 3], [2, 4]])),
        ("degrange(from = 2, to = +Inf)", t.degrange(2)),
        ("gwesp(.5, fix = T)", t.gwesp(0.5, fixed=True)),
        ("offset(edges)", t.offset(t.edges())),
    ],
    ids=str,
)
def test_values_mean_what_they_do_in_r(text, term):
    assert parsed(text) == [term]


def test_all_levels_are_not_the_first_level():
    assert len({t.nodefactor("sex", levels=True), t.nodefactor("sex", levels=1)}) == 2


@pytest.mark.parametrize(
    ("text", "marked", "message"),
    [
        ("edges + nodemach('sex')", "nodemach", "the nearest is 'nodematch'"),
        ("Edges", "Edges", "the nearest is 'edges'"),
        ("offset(edgs)", "edgs", "the nearest is 'edges'"),
        ("nodematch('sex', dfif = TRUE)", "dfif", "the nearest is 'diff'"),
        ("edges +\n nodematch('Sex')", "'Sex'", "the nearest is 'sex'"),
        ("offset(nodematch('Sex'))", "'Sex'", "the nearest is 'sex'"),
        ("degree(1, by = ~grad)", "~grad", "the nearest is 'grade'"),
        ("nodefactor('sex', levels = 'f')", "'f'", "the nearest is 'F'"),
        ("nodefactor('grade', levels = 10)", "10", 'write "10"'),
        ("nodemix('sex', levels2 = cbind(1, NA))", "cbind(1, NA)", "a matrix in levels2"),
        ("nodemix('sex', lev = 1)", "lev", "the nearest is 'levels'"),
        ("edgecov(far)", "far", "unknown covariate 'far'"),
        ("esp(1, type = 'OTQ')", "'OTQ'", "the nearest is 'OTP'"),
        ("edges + " * 30 + "triangel", "triangel", "the nearest is 'triangle'"),
        ("nodematch(sex)", "sex", 'write "sex" or ~sex'),
        ("nodematch('sex', True)", "True", "written TRUE"),
        ("nodematch(“sex”)", "“", "curly quotation mark"),
        ("nodefactor('sex', levels = \N{EN DASH}1)", "\N{EN DASH}", "use a plain -"),
        ("nodematch('sex)", "'", "never closed"),
        ("degree(1", "", "the formula ends"),
        ("", "", "expected a term"),
        ("edges triangle", "triangle", "expected +"),
        ("edges - triangle", "triangle", "joined by +"),
        ("ergm(nw ~ edges)", "ergm", "the formula alone"),
        ("degree", "degree", "needs its argument d"),
        ("degree(d = 1, d = 2)", "d", "twice"),
        ("edges(1)", "1", "no arguments"),
        ("b1degree(1)", "b1degree(1)", "for two modes"),
        ("gwesp(0.5)", "gwesp(0.5)", "curved term"),
        ("gwdegree(0.5, fixed = FALSE)", "FALSE", 'backend="r"'),
        ("nodecov(~age/10)", "~age/10", 'backend="r"'),
        ("nodecov('age'):nodematch('sex')", "nodematch('sex')", 'backend="r"'),
    ],
    ids=ascii,
)
def test_an_error_points_at_its_cause(text, marked, message):
    problem, found = refusal(text)
    assert message in problem
    assert found == marked


def test_ergm_s_other_terms_are_refused_by_name():
    for name in only_in_r.TERMS:
        problem, marked = refusal(f"edges + {name}(~edges, function_of = 1)")
        assert marked == name
        assert problem.startswith(name)
        assert 'backend="r"' in problem
        assert ("directed" in problem) == (name in only_in_r.DIRECTED_TERMS)


def test_length_and_nesting_are_bounded():
    assert parsed("edges".ljust(LONGEST)) == parsed("(" * DEEPEST + "edges" + ")" * DEEPEST)
    with pytest.raises(ValueError, match=f"the limit is {LONGEST:,}"):
        parsed("edges".ljust(LONGEST + 1))
    for opening in ["(", "-", "~", "!", "c(", "offset(", "1^-"]:
        assert "nested more than" in refusal(opening * 2000 + "edges")[0]
    assert len(parsed("+".join(["edges"] * 3000))) == 3000


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("degree(0:1e9)", "entries"),
        ("degree(0:Inf)", "entries"),
        ("kstar(1:9999)", "up to 1,000 whole numbers"),
        ("cycle(99)", "from 3 to 8"),
        ("gwesp(1e999, TRUE)", "from 0 to 100"),
        ("absdiff('id', 1e9)", "from 0 to 20"),
        ("degree(matrix(1, 99999, 99999))", "entries"),
        ("degree(diag(TRUE, 99999))", "entries"),
        ("degree(cbind(" + "1:9999," * 999 + "1))", "entries"),
        ("degree(c(" + "matrix(1:99999, 1, 1)," * 800 + "1))", "entries in all"),
        ("nodematch('id', levels = 1:99999) + " * 500 + "edges", "entries in all"),
        ("nodematch(c(" + "'id'," * 3000 + "'id'))", "twice"),
        ("degree(0:999, by = 'id')", "1,000,000 columns"),
        ("degree(0:99, by = 'id') + " * 500 + "edges", "more than 250,000 columns"),
        ("nodemix('id')", "too many levels"),
    ],
    ids=lambda text: text[:30],
)
def test_a_short_formula_cannot_ask_for_much(text, message):
    network = ccm.Network.from_edges(EDGES, 1000, nodes={"id": range(1000)})
    tracemalloc.start()
    try:
        assert message in refusal(text, network)[0]
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


def test_large_arguments_need_no_large_tables():
    assert not ccm.summary_stats(ONE, "degree(2e9) + kstar(2e9) + esp(2e9) + degrange(2e9)").any()


@pytest.mark.parametrize(
    "code",
    ["file.create('made')", "open('made', 'w')", "`file.create`('made')", "1); file.create('made'"],
)
def test_nothing_is_evaluated(code, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text in [code, f"degree({code})", f"{code} ~ edges", f"nodecov(~{code})"]:
        refusal(text)
    with pytest.raises(ValueError, match=r"\^"):
        ccm.ergm(ONE, "edges", constraints=f"bd(maxout = {code})")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    "term",
    [
        *ONE_MODE,
        *TWO_MODES,
        t.offset(t.degree([1, 2]), [True, False]),
        t.nodefactor('a "é" \\ \n😀', levels=("SMALLEST", -2)),
        t.gwesp(1e-7, fixed=True),
    ],
    ids=ascii,
)
def test_a_term_s_formula_gives_the_term(term):
    assert parsed(term._formula()) == [term]


def call(name, arguments):
    return f"{name}({', '.join(arguments)})"


ATOMS = "0 1 2 -1 0.5 3L 1e9 1e308 Inf -Inf T FALSE NULL NA '' 'F' 'sex' 'age' ~grade 1:3 LARGEST"
VALUES = st.recursive(
    st.sampled_from(ATOMS.split()),
    lambda inner: (
        st.builds(
            call,
            st.sampled_from(["c", "I", "matrix", "cbind", "rbind", "diag", "log", "-", "SMALLEST"]),
            st.lists(inner, max_size=3),
        )
        | st.builds("{}{}{}".format, inner, st.sampled_from(":/+"), inner)
    ),
    max_leaves=4,
)


def calls(arguments):
    """Mostly well formed, so that they reach the terms' own checks."""

    def of(name):
        starts = st.sampled_from([[], ["'sex'"], ["'age'"], ["2"], ["0.5", "TRUE"], ["edges"]])
        named = st.builds("{} = {}".format, st.sampled_from(arguments[name] or ["x"]), VALUES)
        return st.builds(lambda a, b: call(name, a + b), starts, st.lists(named, max_size=2))

    return st.one_of([of(name) for name in arguments])


TERMS = {
    name: [field.name.rstrip("_") for field in entry.arguments]
    for name, entry in formula_terms().items()
}
PIECES = st.sampled_from([*ATOMS.split(), *"()+-~,=:'\"`\\#\n ", "edges", "degree(", "bd(", "c("])
NOISE = st.text(max_size=20) | st.lists(PIECES, max_size=10).map("".join)
fuzzed = settings(max_examples=300, deadline=None, derandomize=True, database=None)


@fuzzed
@given(calls(TERMS) | NOISE)
def test_any_formula_gives_statistics_or_a_plain_error(text):
    for network in (ONE, TWO):
        with contextlib.suppress(ValueError, TypeError):
            ccm.summary_stats(network, text)


@fuzzed
@given(calls(ARGUMENTS) | NOISE)
def test_any_constraint_is_read_or_gives_a_plain_error(text):
    for network in (ONE, TWO):
        with contextlib.suppress(ValueError, TypeError):
            read_constraints(text, Space(ccm.Population.from_network(network), False), network)
