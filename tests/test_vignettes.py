"""The notebooks in quick form, and the page that `ccmnet reproduce` makes of them."""

import json
import re
from pathlib import Path

import nbformat
import pytest
from nbclient import NotebookClient

from ccmnet_py._cli import main
from ccmnet_py._cli.reproduce.command import PAPERS
from ccmnet_py._cli.reproduce.notebook import run_notebook
from ccmnet_py._cli.reproduce.page import section

NOTEBOOKS = {path.stem: path for path in (Path(__file__).parents[1] / "vignettes").glob("*.ipynb")}
RESULTS = {
    "goyal2014": "figure-1 figure-2 figure-3 figure-4",
    "goyal2013": "figure-1 figure-2 figure-3 figure-4 figure-5 figure-6",
    "admiraal2016": "table-4 table-5 figure-3 figure-4 figure-6",
    "goyal2023": "figure-2 figure-4 figure-5",
    "azizi2021": "table-1 figure-3 figure-4 figure-5",
}


@pytest.mark.parametrize("name", PAPERS)
def test_a_paper_s_page_has_all_its_results(name, tmp_path):
    assert main(["reproduce", name, "--quick", "--out", str(tmp_path)]) == 0
    page = (tmp_path / "index.html").read_text("utf-8")
    links = re.findall(rf'(?:src|href)="({name}/[^"]+)"', page)
    assert {tmp_path / link for link in links} == set((tmp_path / name).iterdir())
    for result in RESULTS[name].split():
        ending = "pdf" if result.startswith("figure") else "csv"
        assert any(re.fullmatch(rf"{name}/{result}.*\.{ending}", link) for link in links)
    assert main(["reproduce", name, "--quick", "--out", str(tmp_path)]) == 2


@pytest.mark.parametrize("name", sorted(NOTEBOOKS.keys() - PAPERS))
def test_the_others_run_in_jupyter(name, tmp_path):
    notebook = nbformat.read(NOTEBOOKS[name], 4)
    (parameters,) = [c for c in notebook.cells if "parameters" in c.metadata.get("tags", [])]
    parameters.source += "\nQUICK = True\n%matplotlib inline"
    NotebookClient(notebook, resources={"metadata": {"path": tmp_path}}).execute()
    shown = [out.get("data", {}) for cell in notebook.cells for out in cell.get("outputs", [])]
    assert any("image/png" in data for data in shown)


@pytest.mark.parametrize("name", sorted(NOTEBOOKS))
def test_a_notebook_is_valid_and_uses_public_names_alone(name):
    notebook = nbformat.read(NOTEBOOKS[name], 4)
    nbformat.validate(notebook)
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert not [cell.id for cell in code if cell.outputs or re.search(r"\w\._[a-z]", cell.source)]


def test_labels_stay_text_in_the_page(tmp_path):
    source = "import pandas\nprint('<i>')\npandas.DataFrame({'<b>': ['=<script>']})"
    cell = {"cell_type": "code", "id": "table", "metadata": {}, "source": source}
    (tmp_path / "labels.ipynb").write_text(json.dumps({"cells": [cell]}))
    html = section(run_notebook(tmp_path / "labels.ipynb", True), tmp_path / "labels")
    for tag in ["i", "b", "script"]:
        assert f"<{tag}>" not in html
        assert f"&lt;{tag}&gt;" in html
    assert "'=<script>" in (tmp_path / "labels/table.csv").read_text()
