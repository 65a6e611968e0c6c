import ast
import doctest
import inspect
import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
import user_script
from helpers import ROOT

import qddsym
import qddsym.lemmas
import qddsym.testing

PUBLIC = [getattr(module, name) for module in (qddsym, qddsym.lemmas, qddsym.testing) for name in module.__all__]
FUNCTIONS = list(filter(inspect.isfunction, PUBLIC))


@pytest.mark.parametrize("function", FUNCTIONS, ids=lambda function: function.__name__)
def test_a_docstring_lists_the_arguments_and_its_example_runs(function):
    shutil.copytree(ROOT / "examples", "examples")
    text, signature = inspect.getdoc(function), inspect.signature(function)
    arguments = re.search(r"^Args:\n(.*?)\n\n", text, re.MULTILINE | re.DOTALL)
    assert re.findall(r"(?m)^    \**(\w+):", arguments[1] if arguments else "") == list(signature.parameters)
    assert ("Returns:" in text) == (signature.return_annotation not in (None, "None"))
    example, report = doctest.DocTestParser().get_doctest(text, {"qddsym": qddsym}, function.__name__, None, 0), []
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(example, out=report.append)
    assert outcome.attempted and not outcome.failed, "".join(report)


def test_no_argument_or_result_is_left_untyped():
    for function in FUNCTIONS:
        if function.__module__.startswith(("qddsym.api", "qddsym.testing")):
            assert not {"Any", "object"} & set(map(str, function.__annotations__.values())), function


def test_mypy_accepts_a_users_script_and_catches_its_slips():
    pytest.importorskip("mypy", reason="The extra lint is not installed.")
    script = Path(user_script.__file__).read_text()
    Path("right.py").write_text(script)
    slips = {"nested.shortest_interval": "nested.shortest", "qddsym.qdd(": "qddsym.qd(", '"proved"': '"proven"'}
    for right, wrong in slips.items():
        script = script.replace(right, wrong)
    Path("wrong.py").write_text(script)
    command = [
        sys.executable,
        "-m",
        "mypy",
        "--config-file",
        ROOT / "pyproject.toml",
        "--strict",
        "right.py",
        "wrong.py",
    ]
    environment = os.environ | {"MYPYPATH": str(ROOT), "MYPY_CACHE_DIR": str(ROOT / ".mypy_cache")}
    output = subprocess.run(command, env=environment, capture_output=True, text=True).stdout
    assert [line.split(":")[0] for line in output.splitlines() if ": error:" in line] == ["wrong.py"] * 3, output
    assert user_script.main()[3] == "π²ε²/2"


@pytest.mark.parametrize(
    ("call", "in_python", "line", "in_the_command"),
    [
        (lambda: qddsym.design(2, jobs=2), "`jobs`", "design --order 2 --jobs 2", "--jobs"),
        (lambda: qddsym.design(search=True), "order=3, search=True", "design --search", "--order 3 --search"),
        (lambda: qddsym.orders("xy4", method="nested"), 'method="auto"', "order xy4 --method nested", "--method auto"),
        (lambda: qddsym.load("xy4", qubit=0), "`window` and `target`", "order xy4 --qubit 0", "--window and --device"),
    ],
)
def test_an_error_names_what_its_caller_typed(cli, call, in_python, line, in_the_command):
    assert cli(line).is_one_error(in_the_command)
    with pytest.raises(qddsym.InputError, match=in_python):
        call()


def test_an_executor_is_not_called_a_scheduler():
    with ThreadPoolExecutor(1) as executor, pytest.raises(qddsym.InputError, match="Leave out `executor`"):
        qddsym.design(2, executor=executor)


def test_a_worker_names_options_as_its_caller_does(cli):
    assert "--force" in cli("sweep qdd:60,60 --method direct --output a --jobs 1").out
    assert "force=True" in qddsym.sweep("qdd:60,60", "b", method="direct", jobs=1).undecided["qdd:60,60"]


def test_no_error_outside_the_command_line_spells_a_flag():
    found = []
    for path in (ROOT / "qddsym").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())) if path.parent.name != "cli" else ():
            if isinstance(node, ast.Call) and re.search("Error$|^located$|_number$", ast.unparse(node.func)):
                found += [(path.name, flag) for flag in re.findall("--[a-z-]+", ast.unparse(node))]
    assert found == []
