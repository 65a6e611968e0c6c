"""Runs mutmut on the checkers, and fails if a mutant survives that survivors.txt does not explain.

Run: pip install -e ".[mutation]" && python tests/checkers/mutation.py [--again]
The work is kept in .mutation/. With --again, only the mutants that have survived so far are tried.
"""

import difflib
import json
import re
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
WORK = ROOT / ".mutation"
CHECKERS = [path.relative_to(ROOT).as_posix() for path in sorted(ROOT.glob("qddsym/*checker.py"))]
LEFT_OUT = [
    "forger.py", "runs_alone", "standard_library", "name_of_its_own", "whatever_the_engine", "deep_orders",
    "kernel-changes", "verified[kernel]", "kernel-does", "cuts", "truncated", "long_check",
    "a_limit_is_refused_at_once and years",
]  # fmt: skip
"""Tests that are slow, or that read a checker's file. They still run in CI."""
SETTINGS = f"""
[tool.mutmut]
source_paths = ["qddsym"]
only_mutate = {json.dumps(CHECKERS)}
pytest_add_cli_args_test_selection = ["tests/checkers", "-k", "not ({" or ".join(LEFT_OUT)})"]
pytest_add_cli_args = ["-p", "no:hypothesispytest", "-p", "no:cacheprovider", "--tb=no", "--assert=plain"]
timeout_multiplier = 3.0
use_git_change_detection = false

[tool.pytest.ini_options]
pythonpath = ["tests", "tests/checkers"]
"""
SURVIVED = (0, 5, 33)  # The tests passed, or none covers it.


def lay_out():
    """mutmut leaves decorated functions alone, so the copies lose their caches, which change no value."""
    for folder in ("qddsym", "tests"):
        shutil.copytree(ROOT / folder, WORK / folder, dirs_exist_ok=True, ignore=shutil.ignore_patterns("__pycache__"))
    for name in CHECKERS:
        text = re.sub(r"(?m)^ *@(lru_)?cache.*\n", "", (ROOT / name).read_text(encoding="utf-8"))
        (WORK / name).write_text(text, encoding="utf-8")
    (WORK / "pyproject.toml").write_text(SETTINGS)


def exit_codes(name):
    return json.loads((WORK / "mutants" / f"{name}.meta").read_text())["exit_code_by_key"]


def change(functions, key):
    """A mutant as its function's name, and the stretch in which it differs, with a little on either side."""
    function, _, number = key.rpartition(".")[2].rpartition("__mutmut_")
    old, new = (" ".join(functions[f"{function}__mutmut_{each}"].split()) for each in ("orig", number))
    edits = [edit for edit in difflib.SequenceMatcher(None, old, new, False).get_opcodes() if edit[0] != "equal"]
    (_, a, _, c, _), (_, _, b, _, d) = (edits[0], edits[-1]) if edits else [("", 0, 0, 0, 0)] * 2
    shown = (
        text[max(0, start - 16) : min(stop, start + 30) + 10].strip()
        for text, start, stop in ((old, a, b), (new, c, d))
    )
    return f"{function[2:].replace('ǁ', '.')}: " + " ⇒ ".join(shown)


def survivors(name):
    source = (WORK / "mutants" / name).read_text(encoding="utf-8")
    functions = dict(re.findall(r"(?ms)^ *def (\S+__mutmut_\w+)(\(.*?)(?=^ *def \S+__mutmut_|^[^\s)]|\Z)", source))
    return {key: change(functions, key) for key, code in exit_codes(name).items() if code in SURVIVED}


def main(*options):
    again = [key for name in CHECKERS for key in survivors(name)] if "--again" in options else []
    if not again:
        shutil.rmtree(WORK, ignore_errors=True)
    lay_out()
    subprocess.run([sys.executable, "-m", "mutmut", "run", *again], cwd=WORK, check=True, stdout=subprocess.DEVNULL)
    if not again and any(None in exit_codes(name).values() for name in CHECKERS):
        sys.exit("Some mutants were not tried.")
    return report()


def report():
    explained = {line.strip() for line in (Path(__file__).parent / "survivors.txt").read_text("utf-8").splitlines()}
    unexplained = 0
    for name in CHECKERS:
        alive = list(survivors(name).values())
        others = [text for text in alive if text not in explained]
        print(*dict.fromkeys(others), sep="\n")
        print(f"{name}: {len(exit_codes(name))} mutants, {len(alive)} survive, {len(others)} of them unexplained")
        unexplained += len(others)
    return int(unexplained > 0)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
