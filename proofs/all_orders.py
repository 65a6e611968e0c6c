"""The orders of QDD for all N1 and N2, the nested theorem and two short sequences, checked by Coq (docs/mathematics/).

Run: python proofs/all_orders.py
Exit status: 0 every theorem is checked, 1 one is not, 3 Coq is not installed.
"""

import hashlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

FOLDER = Path(__file__).resolve().parent / "coq"
INSTALL = "On Debian or Ubuntu, run: sudo apt-get install coq libcoq-coquelicot make"
THEOREMS = {
    "Claims": {
        "theorem_1": "For all N1, N2 >= 1, every row of Kuo and Lidar's Table IV is a lower bound on an order of QDD.",
        "x_order": "The X order is exactly N1.",
        "y_order": "With n = N1 for even N2 and N1+1 for odd N2, the Y order is exactly n for odd N1, else max(n, N2).",
        "z_order": "The Z order is exactly N2 for even N1, and min(2*N1+1, N2) for odd N1.",
    },
    "NestedClaims": {
        "nested_theorem": "For any qubits, levels and letters, every word that is shorter than the rule says vanishes.",
    },
    "ListedClaims": {
        "fourteen_pulses": "Some sequence of 14 Pauli pulses, whose product is I, has the orders X 3, Y 4 and Z 3.",
        "twenty_pulses": "Some sequence of 20 Pauli pulses, whose product is I, has the orders X 4, Y 4 and Z 4.",
    },
}
"""For each file of claims, its theorems in words."""
DESCRIBED = {
    "Claims": "672164ff276adb06869efc8b81fb934ed3cf7c65a31a888dbe04472ebf084220",
    "NestedClaims": "22a8a06f2b8567e1139ddd3e54f2b700221a4890aa516c54441fe386d1c6cdc5",
    "ListedClaims": "52df1690e531d93d3ab0dde2feefbd3d25370020fa52ce302812c196dcce1af5",
}
"""The `digest` of the text that those words describe. Whoever changes a file must read it against them again."""
# What the standard library's real numbers and classical logic rest on.
ALLOWED_AXIOMS = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}


class NotChecked(Exception):
    """Coq does not accept something."""


def _output(command: list[str]) -> str:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise NotChecked(done.stderr.strip() or done.stdout.strip())
    return done.stdout


def run_coq(source: str, folder: Path = FOLDER) -> str:
    """What Coq prints for a file that may import the built proofs."""
    with tempfile.TemporaryDirectory() as scratch:
        path = Path(scratch, "Query.v")
        path.write_text(source)
        return _output(["coqc", "-Q", str(folder), "QDD", str(path)])


def is_installed() -> bool:
    if not all(map(shutil.which, ("coqc", "coq_makefile", "make"))):
        return False
    try:
        run_coq("From Coquelicot Require Rbar.")
    except NotChecked:
        return False
    return True


def build(folder: Path = FOLDER) -> None:
    _output(["make", f"-j{os.cpu_count() or 1}", "-C", str(folder)])


def digest(path: Path) -> str:
    """It covers the definitions as well as the claims, and ignores only spacing."""
    return hashlib.sha256(" ".join(path.read_text(encoding="utf-8").split()).encode()).hexdigest()


def require_described_claims(folder: Path) -> None:
    for claims, described in DESCRIBED.items():
        if (found := digest(folder / f"{claims}.v")) != described:
            raise NotChecked(
                f"{claims}.v is not the text that this script puts into words. "
                f"Read it against THEOREMS, and then enter {found} in DESCRIBED."
            )


def assumptions(claims: str, theorem: str, folder: Path = FOLDER) -> set[str]:
    """Coq first confirms that the theorem has the type of its claim."""
    printed = run_coq(
        f"From QDD Require Main.\nDefinition checked : QDD.{claims}.{theorem}_claim := QDD.Main.{theorem}.\n"
        "Print Assumptions checked.\n",
        folder,
    )
    return set(re.findall(r"^(\S+)", printed, re.MULTILINE)) - {"Axioms:", "Closed"}


def main(folder: Path = FOLDER) -> int:
    if not is_installed():
        print(f"Coq or Coquelicot is not installed. {INSTALL}", file=sys.stderr)
        return 3
    used: set[str] = set()
    theorems = [(claims, *entry) for claims, own in THEOREMS.items() for entry in own.items()]
    try:
        require_described_claims(folder)
        build(folder)
        for claims, theorem, words in theorems:
            used |= assumptions(claims, theorem, folder)
            if others := used - ALLOWED_AXIOMS:
                raise NotChecked(f"{theorem} assumes {', '.join(sorted(others))}.")
            print(f"{theorem}: {words}")
    except NotChecked as error:
        print(f"Not checked: {error}", file=sys.stderr)
        return 1
    print(f"Coq has checked all {len(theorems)}. They assume only: {', '.join(sorted(used))}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
