"""Records what a release of ligoc accepts and writes: record.py LIGOC FOLDER"""

import base64
import hashlib
import io
import json
import re
import shutil
import subprocess
import sys
import tarfile
import threading
from collections.abc import Iterator
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from typing import Any

LIGOC, FOLDER = Path(sys.argv[1]).resolve(), Path(sys.argv[2])
PROJECT = FOLDER / "project"
PACKAGES = {
    "@shop/fees": ('#import "rates/lib.mligo" "Rates"\nlet fee = Rates.percent + 1n\n', {"rates": "^1.0.0"}),
    "rates": ("let percent = 2n\n", {}),
}
# A value that each flag takes, by the flag's name or else by its placeholder.
VALUES = {"--edition": "0.x", "--old-edition": "0.x", "ADDRESS": "tz1VSUr8wwNhLAzempoch5d6hLRiTh8Cjcjb", "TIME": "2030-01-31T12:00:00Z"}
# What the help leaves out.
LIGO_FLAGS = """--skip-analytics --deprecated --warn-infinite-loop --warn-unused-rec --enable-michelson-typed-opt --transpiled
    --disable-michelson-typechecking --experimental-disable-optimizations-for-debugging --no-stdlib --allow-json-download
    --feature-infer-array-as-list --disallow-json-download --protocol paris --format dev --michelson-comments env"""
LIGO_SPELLINGS = """compile contract, compile storage, compile parameter, compile expression, compile constant, compile type,
    info measure-contract, info list-declarations, run dry-run, run test, run interpret, run evaluate-call,
    run evaluate-expr, init contract, version"""


def ligoc(*arguments: str, check: bool = True) -> subprocess.CompletedProcess[str]:
    return subprocess.run([LIGOC, *arguments], cwd=PROJECT, check=check, capture_output=True, text=True)


def command_lines(command: list[str]) -> Iterator[str]:
    text = ligoc(*command, "-h").stdout
    shorts, longs, choices = [], [], []
    for short, long, placeholder, rest in re.findall(r"^ +(?:(-\w),? )?(--[\w-]+)? ?(?:<(\w+)>)?(.*(?:\n {10}.*)?)", text.split("\n\n", 2)[-1], re.M):
        if long in ("--help", "--version") or not (short or long):
            continue
        listed = re.search(r"possible values: (.*?)\]", rest)
        values = listed[1].split(", ") if listed else [VALUES.get(long) or VALUES.get(placeholder, "1")]
        value = f" {values[0]}" if placeholder else ""
        shorts += [short + value] if short else []
        longs += [long + value] if long else []
        choices += [f"{long} {other}" for other in values[1:]]
    for flags in [" ".join(longs), *filter(None, [" ".join(shorts)]), *choices]:
        yield " ".join([*command, flags]).strip()
    commands = re.search(r"Commands:\n(.*?)\n\n", text, re.S)
    for name in re.findall(r"^  (\S+)", commands[1], re.M) if commands else []:
        if name != "help":
            yield from command_lines([*command, name])


def keys(value: Any, path: str = "") -> set[str]:
    """Each path to a value, such as `.tests[].name`."""
    if isinstance(value, dict):
        return {path}.union(*(keys(inner, f"{path}.{key}") for key, inner in value.items()))
    if isinstance(value, list):
        return {path}.union(*(keys(inner, path + "[]") for inner in value))
    return {path}


def install() -> None:
    pages: dict[str, bytes] = {}

    class Registry(BaseHTTPRequestHandler):
        def do_GET(self) -> None:
            self.send_response(200)
            self.end_headers()
            self.wfile.write(pages[self.path])

    server = HTTPServer(("127.0.0.1", 0), Registry)
    url = f"http://127.0.0.1:{server.server_port}"
    for name, (source, dependencies) in PACKAGES.items():
        archive = io.BytesIO()
        with tarfile.open(fileobj=archive, mode="w:gz") as tar:
            entry = tarfile.TarInfo("package/lib.mligo")
            entry.size = len(source)
            tar.addfile(entry, io.BytesIO(source.encode()))
        integrity = "sha512-" + base64.b64encode(hashlib.sha512(archive.getvalue()).digest()).decode()
        release = {"dependencies": dependencies, "dist": {"tarball": f"{url}/{name}.tgz", "integrity": integrity}}
        pages[f"/{name}.tgz"] = archive.getvalue()
        pages["/" + name.replace("/", "%2f")] = json.dumps({"versions": {"1.0.0": release}}).encode()
    threading.Thread(target=server.serve_forever, daemon=True).start()
    ligoc("install", "--registry", url)
    server.shutdown()


def main() -> None:
    for written in [".ligo", "_ligo", "ligo.esy.lock", "build"]:
        shutil.rmtree(PROJECT / written, ignore_errors=True)
    install()
    ligoc("build")
    ligoc("bindings", "src/shop.mligo", "-o", "build/shop.ts")
    ligoc("migrate", "src/shop.mligo", "fields", "next", "-o", "build")

    lines = [line for line in command_lines([]) if line] + re.split(r",\s+", LIGO_SPELLINGS)
    lines.append("compile contract " + " ".join(LIGO_FLAGS.split()))
    (FOLDER / "commands.txt").write_text("\n".join(lines) + "\n")

    runs = json.loads((FOLDER / "runs.json").read_text())
    for run in runs:
        done = ligoc(*run["arguments"], "--display-format", "json", check=False)
        printed = done.stdout or (done.stderr if done.returncode == 1 else "null")
        run.update(status=done.returncode, keys=sorted(keys(json.loads(printed)) - {""}))
    (FOLDER / "runs.json").write_text("[\n" + ",\n".join("  " + json.dumps(run) for run in runs) + "\n]\n")


if __name__ == "__main__":
    main()
