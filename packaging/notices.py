"""Prints the licences of the crates that go into the program for a target: notices.py TRIPLE"""

import json
import subprocess
import sys
from pathlib import Path

NOTICE_NAMES = ("licen", "copying", "notice", "ofl", "ufl")


def cargo(*arguments: str) -> str:
    return subprocess.run(
        ["cargo", *arguments, "--locked"], stdout=subprocess.PIPE, check=True, encoding="utf-8"
    ).stdout


def main(target: str) -> None:
    tree = cargo("tree", "--target", target, "--edges", "normal,no-proc-macro", "--prefix", "none")
    linked = {tuple(line.split()[:2]) for line in tree.splitlines()}
    packages = json.loads(cargo("metadata", "--format-version", "1", "--filter-platform", target))[
        "packages"
    ]
    lines = ["Orogen includes these crates. Their sources are on crates.io.", ""]
    holders: dict[str, list[str]] = {}
    for package in packages:
        if package["source"] and (package["name"], f"v{package['version']}") in linked:
            lines.append(f"{package['name']} {package['version']}: {package['license']}")
            for file in sorted(Path(package["manifest_path"]).parent.rglob("*")):
                is_notice = file.name.lower().startswith(NOTICE_NAMES) or file.match("fonts/*.txt")
                if is_notice and file.is_file() and file.suffix != ".rs":
                    holders.setdefault(file.read_text("utf-8", "replace").strip(), []).append(
                        package["name"]
                    )
    for text, names in holders.items():
        lines += ["", "=" * 80, ", ".join(dict.fromkeys(names)), "", text]
    sys.stdout.buffer.write("\n".join([*lines, ""]).encode())


if __name__ == "__main__":
    main(sys.argv[1])
