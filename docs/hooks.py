"""MkDocs hooks. The README is the home page, and links to the repository's other files keep working."""

import re
from pathlib import Path

from mkdocs.structure.files import File

ROOT = Path(__file__).parents[1]
LINK_OUT_OF_DOCS = re.compile(r"\]\(\.\./([^)#]+)")


def home():
    """Return the README with its links as seen from docs/."""
    text = re.sub(r"\]\((?!https?:|#)", "](../", (ROOT / "README.md").read_text("utf-8"))
    return text.replace("](../docs/", "](")


def on_files(files, config):
    files.append(File.generated(config, "index.md", content=home()))
    pages = "\n".join(page.content_string for page in files.documentation_pages())
    for path in sorted(set(LINK_OUT_OF_DOCS.findall(pages))):
        # As plain text, which a browser shows rather than downloads.
        files.append(File.generated(config, f"repository/{path}.txt", abs_src_path=str(ROOT / path)))
    return files


def on_page_markdown(markdown, **_):
    return LINK_OUT_OF_DOCS.sub(r"](repository/\1.txt", markdown)
