"""What the scripts in this folder share. Each exits with status 0 only if everything is proved."""

import argparse
import sys
from collections.abc import Callable
from itertools import product
from pathlib import Path

import qddsym


def _certify(folder: Path, top: int, wanted: Callable[[int, int], bool]) -> bool:
    """Write a certificate for each wanted QDD(N1, N2), and have the independent checker read it back."""
    accepted = []
    folder.mkdir(parents=True, exist_ok=True)
    for n1, n2 in product(range(1, top + 1), repeat=2):
        if wanted(n1, n2):
            path = folder / f"qdd_{n1}_{n2}.json"
            qddsym.orders(qddsym.qdd(n1, n2)).save_certificate(path)
            accepted.append(answer := qddsym.verify(path))
            if not answer:
                print(f"{answer.status.upper()} {path}: {answer.message}")
    print(f"The checker accepts {sum(map(bool, accepted))} of {len(accepted)} certificates in {folder}.")
    return all(accepted)


def check(about: str | None, *names: str, entries: Callable[[int, int], bool] | None = None) -> int:
    """Prove the named statements. `entries` says which (N1, N2) the option --certificates covers."""
    parser = argparse.ArgumentParser(description=about, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--max", type=int, metavar="N", help="the end of the ranges checked")
    parser.add_argument("--digits", type=int, metavar="D", help="evaluate again with mpmath, to D digits")
    if entries:
        parser.add_argument("--certificates", type=Path, metavar="FOLDER", help="write certificates, up to --max or 24")
    options = parser.parse_args()
    try:
        print(verdicts := qddsym.prove(*names, max=options.max, digits=options.digits))
        certified = not (entries and options.certificates) or _certify(options.certificates, options.max or 24, entries)
    except (qddsym.InputError, OSError) as error:
        print(f"Error: {error}", file=sys.stderr)
        return 2
    refuted = not certified or any(verdict.status == "refuted" for verdict in verdicts.values())
    return 1 if refuted else 0 if verdicts.proved else 3
