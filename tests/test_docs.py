import doctest
import re
import shlex
import shutil
from pathlib import Path

import nbclient
import nbformat
import pytest
from helpers import ROOT

import qddsym
from qddsym.cli.main import COMMANDS

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").rglob("*.md"))]
BLOCK = re.compile(r"^```(console|pycon)\n(.*?)^```", re.MULTILINE | re.DOTALL)


@pytest.mark.parametrize("page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name)
def test_the_examples(page, cli):
    """A `$ cat FILE` example makes that file. Standard error is shown before standard output."""
    names, report = {}, []
    shutil.copytree(ROOT / "examples", "examples")
    for kind, block in BLOCK.findall(page.read_text()):
        if kind == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(test, out=report.append, clear_globs=False)
            names = test.globs
            assert not report, "".join(report)
            continue
        for line, expected in re.findall(r"^\$ (.*)\n((?:[^$\n].*\n|\n)*)", block, re.MULTILINE):
            program, *arguments = shlex.split(line)
            if program == "cat":
                Path(arguments[0]).write_text(expected)
                continue
            outcome = cli(*arguments)
            shown = re.sub("Note: Compiling .*\n", "", outcome.err) + outcome.out
            assert doctest.OutputChecker().check_output(expected, shown, doctest.ELLIPSIS), f"{line}\n{shown}"


@pytest.mark.parametrize("command", ["", *COMMANDS])
def test_the_examples_in_the_help(cli, command):
    shutil.copytree(ROOT / "examples", "examples")
    examples = re.findall(r"^ +qddsym (.*)", cli(f"{command} --help").out, re.MULTILINE)
    assert any(command in example for example in examples)
    assert [cli(*shlex.split(example)).status for example in examples] == [0] * len(examples)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    broken = []
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        path = page.parent / target if target else page
        titles = re.findall("^#+ (.*)", path.read_text(), re.MULTILINE) if anchor and path.exists() else []
        anchors = [re.sub("[^a-z0-9-]", "", title.lower().replace(" ", "-")) for title in titles]
        broken += [f"{target}#{anchor}"] * (not path.exists() or anchor not in ["", *anchors])
    assert broken == []


@pytest.mark.parametrize("page", sorted((ROOT / "docs" / "mathematics").glob("*.md")), ids=lambda page: page.name)
def test_inline_formulas_also_show_on_github(page):
    """There, Markdown takes a backslash before punctuation, a star or a bar for itself. A formula stays on one line."""
    text = re.sub(r"(?s)```.*?```|\$\$.*?\$\$|`[^`]*`", "", page.read_text())
    assert [line for line in text.splitlines() if line.count("$") % 2] == []
    formulas = re.findall(r"\$([^$]*)\$", text)
    assert [each for each in formulas if re.search(r"\\[^a-zA-Z]|[*|]|^ | $", each)] == []
    assert re.findall(r"\w_[\w{]", re.sub(r"\$[^$]*\$|\]\([^)]*\)", "", text)) == []


def test_every_public_name_is_documented():
    import qddsym.lemmas

    text = "".join(page.read_text() for page in PAGES)
    names = [*qddsym.__all__, *qddsym.lemmas.__all__]
    assert [name for name in names if not re.search(rf"[`.]{name}\b|import .*\b{name}\b", text)] == []


def test_the_tutorial_runs_and_gives_its_stored_outputs():
    def outputs(notebook):
        shown = (each for cell in notebook.cells for each in cell.get("outputs", []) if each.get("name") != "stderr")
        return [each.get("text") or "image/png" in each.data or each.data["text/plain"] for each in shown]

    notebook = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    stored = outputs(notebook)
    assert outputs(nbclient.NotebookClient(notebook, coalesce_streams=True).execute()) == stored
    assert stored.count(True) >= 3


def test_the_citation_has_this_version():
    assert f"\nversion: {qddsym.__version__}\n" in (ROOT / "CITATION.cff").read_text()
