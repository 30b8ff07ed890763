"""The notebooks run from top to bottom, and their stored outputs are fit to show."""

import json
import os
import re
import sys

import nbformat
import pytest
from nbclient import NotebookClient

from tests.support.paths import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def outputs(notebook):
    return [output for cell in code_cells(notebook) for output in cell.outputs]


def kinds(notebook):
    """Which cells show a picture, typeset mathematics or text."""
    return [
        {kind for output in cell.outputs for kind in output.get("data", [output.get("name")])}
        for cell in code_cells(notebook)
    ]


def verdicts(notebook):
    """The words on which the stories rest. Witnesses and floats may change from run to run."""
    printed = "".join(output.text for output in outputs(notebook) if output.get("name") == "stdout")
    return re.findall(r"accepted|rejected|True|False|\S*copositive", printed)


def test_the_seven_notebooks_are_found():
    assert len(NOTEBOOKS) == 7


@each_notebook
def test_stored_outputs_come_from_one_clean_run(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    counts = [cell.execution_count for cell in code_cells(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    assert any("image/png" in shown for shown in kinds(notebook))
    for output in outputs(notebook):
        assert output.output_type != "error"
        assert output.get("name") != "stderr"
        text = output.get("text") or output.data["text/plain"]
        assert not re.search(r"/tmp|/home|/Users|site-packages|\bat 0x", text)


@each_notebook
def test_a_notebook_uses_only_the_public_api(path):
    source = "\n".join(cell.source for cell in code_cells(nbformat.read(path, as_version=4)))
    assert not re.search(r"(from|import) exactqp\.|\._[a-z]", source)


@each_notebook
def test_a_notebook_runs_and_leaves_no_file(path, tmp_path, monkeypatch):
    # A kernel of our own: the machine's "python3" kernel may belong to another environment.
    kernel, folder = tmp_path / "kernels" / "here", tmp_path / "work"
    kernel.mkdir(parents=True)
    folder.mkdir()
    command = [sys.executable, "-m", "ipykernel_launcher", "-f", "{connection_file}"]
    (kernel / "kernel.json").write_text(
        json.dumps({"argv": command, "display_name": "", "language": "python"})
    )
    for variable in ("JUPYTER_PATH", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(variable, str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(ROOT), prepend=os.pathsep)
    monkeypatch.delenv("MPLBACKEND", raising=False)

    notebook = nbformat.read(path, as_version=4)
    stored_kinds, stored_verdicts = kinds(notebook), verdicts(notebook)
    NotebookClient(notebook, kernel_name="here", timeout=600).execute(cwd=str(folder))
    # Warnings are left out: matplotlib, for one, reports when it first builds its font cache.
    assert [shown - {"stderr"} for shown in kinds(notebook)] == stored_kinds
    assert verdicts(notebook) == stored_verdicts
    assert not list(folder.iterdir())
