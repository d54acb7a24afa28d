"""ergm's terms in model files."""

import dataclasses
import json

import numpy as np
import pytest
from term_cases import ONE_MODE, TWO_MODES, nodes_for

import ccmnet_py as ccm
from ccmnet_py import terms as t
from ccmnet_py._cli import main
from ccmnet_py._cli.model_file import read_model

NODES = '[population]\nnodes = "people.csv"\n[covariates]\nfar = "far.csv"\n'
EDGES = '[[target]]\nstatistic = "Edges"\ndistribution = { name = "Poisson", mean = 12 }\n'
POPULATION = ccm.Population(12, attributes=nodes_for(12))
FAR = abs(np.subtract.outer(range(12), range(12)))


@pytest.fixture
def read(tmp_path):
    nodes_for(12).to_csv(tmp_path / "people.csv", index=False)
    nodes_for(12).assign(mode=[1] * 6 + [2] * 6).to_csv(tmp_path / "modes.csv", index=False)
    np.savetxt(tmp_path / "far.csv", FAR, "%d", ",")

    def model(text):
        (tmp_path / "model.toml").write_text(text)
        return read_model(tmp_path / "model.toml").model

    return model


def recording(*entries):
    return EDGES + f"[[record]]\nstatistic = [{', '.join(entries)}]"


def as_table(term):
    """TOML has no None. A formula's NA in a matrix therefore has no table."""
    given = [f for f in dataclasses.fields(term) if getattr(term, f.name) is not f.default]
    keys = [f"{f.name.rstrip('_')} = {json.dumps(getattr(term, f.name))}" for f in given]
    text = ", ".join([f'name = "{type(term).__name__}"', *keys]).replace("Infinity", "inf")
    return None if "null" in text else f"{{ {text} }}"


@pytest.mark.parametrize(("nodes", "terms"), [("people", ONE_MODE), ("modes", TWO_MODES)])
def test_every_term_as_a_formula_and_as_a_table(read, nodes, terms):
    population = f'[population]\nnodes = "{nodes}.csv"\n'
    classes = {
        t.edges(): ccm.Edges(),
        t.density(): ccm.Density(),
        t.isolates(): ccm.Isolates(),
        t.concurrent(): ccm.Concurrent(),
    }
    for term in [term for term in terms if term != t.edges()]:
        text, table = json.dumps(term._formula()), as_table(term)
        assert read(population + recording(f"{{ formula = {text} }}")).record == (term,)
        for entry in filter(None, [text, table]):
            assert read(population + recording(entry)).record == (classes.get(term, term),)


def test_released_names_are_still_the_classes(read):
    names = ['"triangles"', '"isolates"', '{ name = "concurrent" }', '"four cycles"']
    kinds = [ccm.Triangles, ccm.Isolates, ccm.Concurrent, ccm.FourCycles]
    model = read(NODES + recording(*names).replace("Edges", "edges"))
    assert [type(statistic) for statistic in [*model.targets, *model.record]] == [ccm.Edges, *kinds]


def test_covariates_and_offsets(read):
    entries = [
        '"edgecov(far)"',
        '{ name = "edgecov", x = "far", attrname = "km" }',
        '{ name = "offset", term = "isolates" }',
        '{ name = "offset", term = { name = "degree", d = [1, 2] }, which = 2 }',
    ]
    sample = read(NODES + recording(*entries)).sample(4, seed=1)
    columns = ["edgecov.far", "edgecov.km", "offset(isolates)", "degree1", "offset(degree2)"]
    assert list(sample.stats) == ["edges", *columns]
    sums = [FAR[tuple(network.edges.T)].sum() for network in sample.networks]
    assert sample.stats["edgecov.far"].tolist() == sample.stats["edgecov.km"].tolist() == sums


@pytest.mark.parametrize("formula", ["nodemix('sex')", "edges + nodematch('sex') + isolates"])
def test_a_formula_as_a_ccm_s_target(read, formula):
    target = f'statistic = "{formula}"\ndistribution = {{ name = "Fixed", value = [9, 5, 2] }}'
    ours = read(f"{NODES}[[target]]\n{target}").sample(3, seed=1)
    theirs = ccm.CCM(POPULATION, {formula: ccm.Fixed([9, 5, 2])}).sample(3, seed=1)
    assert ours.stats.equals(theirs.stats)
    assert ours.stats.to_numpy().tolist() == [[9, 5, 2]] * 3


def test_a_mechanism_records_a_formula(read):
    text = '[mechanism]\nname = "KretzschmarMorris"\nn1 = 9\nn2 = 9\nmonogamy = 1\n[[record]]\n'
    assert "b1star2" in read(text + 'statistic = "b1star(2)"').sample(2, seed=1).stats


@pytest.mark.parametrize(
    "text",
    [
        "formula = 'edges + degree(1:2)'\ncoef = [-1, 0.5, 0.2]",
        "formula = ['Edges', { name = 'degree', d = [1, 2] }]\n"
        "coef = { degree2 = 0.2, degree1 = 0.5, edges = -1 }",
    ],
)
def test_an_ergm_from_coefficients(read, text):
    expected = ccm.ERGM(POPULATION, {t.edges(): -1, t.degree([1, 2]): [0.5, 0.2]})
    assert read(f"{NODES}[ergm]\n{text}").coef.equals(expected.coef)


def test_an_ergm_fitted_to_target_stats(read, tmp_path):
    formula = 'edges + edgecov(far) + offset(nodematch("sex"))'
    keys = "target_stats = [12, 40]\noffset_coef = -inf\n[sample]\nsize = 5\nseed = 1\nchains = 1"
    read(f"{NODES}[ergm]\nformula = '{formula}'\n{keys}")
    command = ["sample", str(tmp_path / "model.toml"), "--out", str(tmp_path / "out")]
    assert main([*command, "--method", "direct"]) == 2
    assert main(command) == 0
    options = {"target_stats": [12, 40], "offset_coef": -np.inf, "covariates": {"far": FAR}}
    expected = ccm.ergm(POPULATION, formula, **options).sample(5, seed=1, chains=1)
    assert ccm.load(tmp_path / "out/sample.ccm").stats.equals(expected.stats)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (recording("\"nodematch('Sex')\""), r"\[\[record\]\].*nearest is 'sex'.*\n.*\n +\^{5}"),
        (recording('{ name = "nodematch", attr = "Sex" }'), r"\[\[record\]\].*nearest is 'sex'"),
        (recording('{ name = "nodematch", atr = "sex" }'), "nearest is 'attr'"),
        (recording('{ name = "nodemach" }'), "nearest is 'nodematch'"),
        (recording('"Triangls"'), "nearest is 'Triangles'"),
        (recording('"nodematch"'), "needs its argument attr"),
        (recording('{ name = "degrange" }'), "needs 'from'"),
        (recording('{ name = "edgecov", x = "fra" }'), r"nearest is 'far'.*\[covariates\]"),
        (recording('{ formula = "degree", d = 1 }'), "stands alone"),
        (recording("3"), "name, table or formula"),
        ("[ergm]\ncoef = 1", "needs a formula"),
        ("[ergm]\nformula = 'edges'", "either coef, or target_stats"),
        ("[ergm]\nformula = 'edges'\ncoef = [1, 2]", "a number for each of edges"),
        ("[ergm]\nformula = 'edges'\ncoef = 1\nconstraints = 'edges'", "goes with target_stats"),
        (EDGES + "[ergm]\nformula = 'edges'\ncoef = 1", r"no \[\[target"),
    ],
)
def test_a_mistake_is_named(read, text, message):
    with pytest.raises(ValueError, match=rf"model\.toml: .*{message}"):
        read(NODES + text)
