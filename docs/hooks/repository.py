"""Brings in what lies outside docs/: the README as the home page, and each linked file as a page.

The Markdown links to those files as they lie in the repository, so it also reads well there.
"""

from __future__ import annotations

import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.exceptions import PluginError
from mkdocs.structure.files import File, Files, InclusionLevel

ROOT = Path(__file__).resolve().parents[2]
_OUTSIDE = re.compile(r"(?<=\]\()\.\./([^)#]+)")
_RELATIVE = re.compile(r"(?<=\]\()(?!https?:|#)")
_LANGUAGES = {".py": "python", ".toml": "toml", ".cff": "yaml", ".ipynb": "json"}


def on_files(files: Files, config: MkDocsConfig) -> Files:
    readme = _RELATIVE.sub("../", (ROOT / "README.md").read_text(encoding="utf-8"))
    files.append(File.generated(config, "index.md", content=readme.replace("](../docs/", "](")))
    texts = [file.content_string for file in files.documentation_pages()]
    for path in {path for text in texts for path in _OUTSIDE.findall(text)} - {"README.md"}:
        files.append(
            File.generated(
                config, _page(path), content=_listing(path), inclusion=InclusionLevel.NOT_IN_NAV
            )
        )
    return files


def on_page_markdown(markdown: str, **_: object) -> str:
    return _OUTSIDE.sub(lambda link: _page(link[1]), markdown)


def _page(path: str) -> str:
    return "index.md" if path == "README.md" else f"file-{re.sub(r'[/.]', '-', path)}.md"


def _listing(path: str) -> str:
    source = ROOT / path
    if not source.exists():
        raise PluginError(f"The manual links to {path}, which does not exist.")
    if source.is_dir():
        text = "\n".join(sorted(file.name for file in source.glob("[!_.]*")))
    else:
        text = source.read_text(encoding="utf-8")
    language = _LANGUAGES.get(source.suffix, "text")
    return f"---\nsearch:\n  exclude: true\n---\n# `{path}`\n\n````{language}\n{text}\n````\n"
