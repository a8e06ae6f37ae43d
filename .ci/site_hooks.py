"""Lets MkDocs build the Markdown as it is in the checkout.

The README becomes the first page, and each file outside `docs` that a page links to becomes a page under `source`.
"""

import os
import re
from pathlib import Path

from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
LINK = re.compile(r"(?<=\]\()(?!\w+:|#)([^)#\s]+)")


def page_of(path: Path) -> Path:
    if path == ROOT / "README.md":
        return Path("index.md")
    if path.is_relative_to(ROOT / "docs"):
        return path.relative_to(ROOT / "docs")
    return Path("source", "-".join(path.relative_to(ROOT).parts).lstrip(".") + ".md")


def markdown_of(path: Path) -> str:
    if path.suffix == ".md":
        return path.read_text()
    title = f"# {path.relative_to(ROOT)}\n\n"
    if path.is_dir():
        entries = (entry for entry in sorted(path.iterdir()) if entry.suffix in (".h", ".cpp", ".py"))
        return title + "".join(f"- [{entry.name}]({path.name}/{entry.name})\n" for entry in entries)
    return f"{title}````\n{path.read_text()}````\n"


def on_files(files: Files, config: MkDocsConfig) -> Files:
    sources = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
    for source in sources:  # The list grows while it is read.

        def relink(match: re.Match[str], source: Path = source) -> str:
            target = (source.parent / match[0]).resolve()
            if target.exists() and page_of(target).parts[0] == "source" and target not in sources:
                sources.append(target)
            return os.path.relpath(page_of(target), page_of(source).parent)

        has_links = source.suffix == ".md" or source.is_dir()
        text = LINK.sub(relink, markdown_of(source)) if has_links else markdown_of(source)
        if (original := files.get_file_from_path(str(page_of(source)))) is not None:
            files.remove(original)
        files.append(File.generated(config, str(page_of(source)), content=text))
    return files
