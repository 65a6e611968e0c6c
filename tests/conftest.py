import json
import os
from dataclasses import dataclass

# sympy is an oracle here, so it must not compute with FLINT as the package does.
os.environ["SYMPY_GROUND_TYPES"] = "python"

import pytest
from hypothesis import HealthCheck, settings

from qddsym.cli.main import run

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, max_examples=25, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def orders(self):
        return {error: entry["order"] for error, entry in self.json["orders"].items()}

    def is_one_error(self, *parts):
        lines = [line for line in self.err.splitlines() if not line.startswith("Note: ")]
        return self.status == 2 and not self.out and len(lines) == 1 and all(part in lines[0] for part in parts)


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli(capsys):
    """Runs a command line in this process. Its words are split at spaces unless several arguments are given."""

    def call(*arguments):
        capsys.readouterr()
        status = run(arguments[0].split() if len(arguments) == 1 else list(map(str, arguments)))
        return Outcome(status, *capsys.readouterr())

    return call
