"""MkDocs hooks: the pages that come from other files, and formulas as MathML, which needs no script and no network."""

import html
import inspect
import re
from importlib import import_module
from pathlib import Path
from typing import Any

from latex2mathml.converter import convert
from mkdocs.structure.files import File, Files
from nbconvert import MarkdownExporter

ROOT = Path(__file__).parents[2]
AT_THE_ROOT = {
    "README.md": "index.md",
    "CHANGELOG.md": "CHANGELOG.md",
    "CONTRIBUTING.md": "CONTRIBUTING.md",
    "CITATION.cff": "CITATION.cff",
}
PUBLIC_MODULES = ("qddsym", "qddsym.testing", "qddsym.transpiler", "qddsym.lemmas")


def _reference() -> str:
    """Each public name, under the module that defines it."""
    lines = []
    for module in map(import_module, PUBLIC_MODULES):
        members = [getattr(module, name) for name in module.__all__]
        for kind, is_one in (("Functions", inspect.isfunction), ("Classes", inspect.isclass)):
            if chosen := list(filter(is_one, members)):
                lines += [
                    f"## {kind} of {module.__name__}",
                    *(f"::: {each.__module__}.{each.__name__}" for each in chosen),
                ]
    return "\n\n".join(lines)


def on_files(files: Files, config: Any) -> Files:
    for name, place in AT_THE_ROOT.items():
        text = (ROOT / name).read_text(encoding="utf-8").replace("](docs/", "](")
        files.append(File.generated(config, place, content=text))
    tutorial, resources = MarkdownExporter().from_filename(str(ROOT / "docs" / "tutorial.ipynb"))
    download = "\n\nTo run this page, open [the notebook](./tutorial.ipynb) in Jupyter."
    files.append(File.generated(config, "tutorial.md", content=tutorial + download))
    for name, picture in resources["outputs"].items():
        files.append(File.generated(config, name, content=picture))
    return files


def on_page_markdown(markdown: str, page: Any, **_: object) -> str:
    """Links that work in the repository are turned to the pages of the site."""
    markdown = re.sub(r"\]\(((?:\.\./)*)tutorial\.ipynb", r"](\1tutorial.md", markdown)
    for name, place in AT_THE_ROOT.items():
        markdown = markdown.replace(f"../{name}", place)
    return markdown + "\n" + _reference() if page.file.src_uri == "reference/functions.md" else markdown


def _with_indices(text: str) -> str:
    """The guides and the reference spell inline indices in plain text, as in B_0, F_{j−1}, U_ideal and T^(N+1)."""
    text = re.sub(r"_(?:\{([^{}]*)\}|((?<=[Uζ]_)[a-z]{3,}|\w(?![a-z_]{2})))", r"<sub>\1\2</sub>", text)
    return re.sub(r"\^(?:\(([^()]*)\)|(N[12]|\d*[a-zA-Z]|\d+|\|\w\|))", r"<sup>\1\2</sup>", text)


def on_page_content(content: str, **_: object) -> str:
    def typeset(match: re.Match[str]) -> str:
        return f'<div class="arithmatex">{convert(html.unescape(match[1]), display="block")}</div>'

    content = re.sub(r'<span class="arithmatex">\\\((.*?)\\\)</span>', lambda m: convert(html.unescape(m[1])), content)
    content = re.sub(r'(?s)<div class="arithmatex">\\\[(.*?)\\\]</div>', typeset, content)
    parts = re.split(r"(?s)(<code.*?</code>|<math.*?</math>|<h\d.*?</h\d>|<[^>]*>)", content)
    return "".join(part if part.startswith("<") else _with_indices(part) for part in parts)
