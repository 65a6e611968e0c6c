from pathlib import Path
from typing import Annotated

from typer import Argument

from .. import api
from ..support.errors import InputError
from .options import Json
from .output import BAD_INPUT, DONE, REFUTED, complain, print_json, progress_bar


def _certificates(path: str) -> list[str]:
    if not Path(path).is_dir():
        return [path]
    if found := sorted(map(str, Path(path).glob("*.json"))):
        return found
    raise InputError(f"The folder {path} holds no certificate.")


def verify(
    paths: Annotated[list[str], Argument(metavar="FILE...", help="Certificates, or folders of them.")],
    as_json: Json = False,
) -> int:
    """Re-check certificates with the independent checker.

    \b
    Example:
      qddsym order qdd:3,8 --certificate qdd.json
      qddsym verify qdd.json
    """
    files, answers = [file for path in paths for file in _certificates(path)], []
    with progress_bar() as progress:
        for done, file in enumerate(files):
            if progress:
                progress(f"Checking {file}", done / len(files))
            answers.append(api.verify(file))
    if as_json:
        rows = [{"file": file, **answer.to_json()} for file, answer in zip(files, answers)]
        print_json({"verified": all(answers), "files": rows})
    for file, answer in zip(files, answers):
        name = file if file.isprintable() and ": " not in file else ascii(file)  # It must not pass for a verdict.
        line = f"{answer.status.upper()} {name}: {answer.message}"
        if answer.status == "unreadable":
            complain(line)
        elif not as_json:
            print(line)
    return BAD_INPUT if any(each.status == "unreadable" for each in answers) else DONE if all(answers) else REFUTED
