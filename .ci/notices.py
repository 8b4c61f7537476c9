"""Writes the licences of the crates that are linked into ligoc: notices.py TARGET OUTPUT"""

import json
import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any

LICENCE_FILE = re.compile(r"(licen[cs]e|copying|copyright|notice|unlicense)", re.IGNORECASE)
INTRODUCTION = """\
ligoc is built from Rust's standard library (MIT OR Apache-2.0, copyright the Rust Project Developers) and from the
crates below. Each licence text is given once, after the crates that ship it.
"""


def cargo(*arguments: str) -> str:
    return subprocess.run(["cargo", *arguments, "--locked"], check=True, stdout=subprocess.PIPE, encoding="utf-8").stdout


def linked_packages(target: str) -> list[dict[str, Any]]:
    """Other people's crates in the binary: no build script, macro or test dependency."""
    tree = cargo("tree", "-p", "ligoc", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))["packages"]
    return [package for package in packages if package["source"] and (package["name"], "v" + package["version"]) in linked]


def licence_texts(package: dict[str, Any]) -> list[str]:
    """A crate may vendor code with a licence of its own, so all its folders are searched."""
    files = sorted(Path(package["manifest_path"]).parent.rglob("*"))
    licences = [path for path in files if path.is_file() and LICENCE_FILE.match(path.name) and path.suffix != ".rs"]
    texts = [path.read_text(encoding="utf-8", errors="replace").strip() for path in licences]
    authors = ", ".join(package["authors"]) or "its authors"
    return texts or [f"This crate ships no licence file. It is by {authors}, under {package['license']}."]


def main() -> None:
    target, output = sys.argv[1:]
    crates_by_text: dict[str, set[str]] = defaultdict(set)
    for package in linked_packages(target):
        for text in licence_texts(package):
            crates_by_text[text].add(f"{package['name']} {package['version']} ({package['license']})")
    sections = ["\n".join(["=" * 80, *sorted(crates), "", text, ""]) for text, crates in crates_by_text.items()]
    Path(output).write_text("\n".join([INTRODUCTION, *sections]), encoding="utf-8")


if __name__ == "__main__":
    main()
