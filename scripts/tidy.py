"""Runs clang-tidy on every source file of a build.

Nearly all of clang-tidy's time goes into the headers of Eigen, Qt and VTK. So the files of a layer are
checked together, as one translation unit, and a layer is skipped while nothing that it includes has changed.
"""

import hashlib
import json
import os
import re
import shlex
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
LOCAL_INCLUDE = re.compile(r'^#include "([^"]+)"', re.MULTILINE)
# The first that matches; the slowest come first. File-local names must be unique within each.
BATCHES = {"solvers-above": "solvers/(experiment|analysis|problems|guest|io)/", "solvers-below": "solvers/",
           "tests-core": "tests/(solvers|workbench|papers)/", "tests-window": "tests/(app|widgets|support)/",
           "widgets": "widgets/", "app": "app/", "workbench": "workbench/"}


@dataclass
class Batch:
    name: str
    flags: list[str]
    files: list[Path] = field(default_factory=list)
    include_folders: set[str] = field(default_factory=set)


def flags_of(command: str) -> list[str]:
    """The definitions, search paths and language of a compile command, without its precompiled header."""
    words = shlex.split(command)
    flags = []
    for previous, word in zip(words, words[1:]):
        if word.startswith(("-D", "-I", "-std", "-isystem", "-fPIC", "-fopenmp")) or previous == "-isystem":
            flags.append(word)
    return flags


def batches_of(build: Path) -> list[Batch]:
    batches: dict[str, Batch] = {}
    for entry in json.loads((build / "compile_commands.json").read_text()):
        file = Path(entry["file"]).resolve()
        # The build's own batches are files that include the sources.
        included = LOCAL_INCLUDE.findall(file.read_text(encoding="utf-8")) if "Unity" in file.parts else []
        flags = flags_of(entry["command"])
        for source in [Path(name).resolve() for name in included] or [file]:
            if source.is_relative_to(build):
                continue
            path = source.relative_to(ROOT).as_posix()
            name = next((name for name, pattern in BATCHES.items() if re.match(pattern, path)), "others")
            batch = batches.setdefault(name, Batch(name, flags))
            batch.flags = max(batch.flags, flags, key=len)
            batch.files.append(source)
            batch.include_folders.update(flag for flag in flags if flag.startswith("-I"))
    return [batches[name] for name in (*BATCHES, "others") if name in batches]


def with_included(files: list[Path]) -> set[Path]:
    found = set(files)
    pending = list(files)
    while pending:
        for name in LOCAL_INCLUDE.findall(pending.pop().read_text(encoding="utf-8")):
            if (ROOT / name).exists() and ROOT / name not in found:
                found.add(ROOT / name)
                pending.append(ROOT / name)
    return found


def source_of(batch: Batch) -> str:
    """Includes the batch's files. Each test and benchmark has its own main, so those are renamed."""
    lines = []
    for index, file in enumerate(sorted(batch.files)):
        include = f'#include "{file}" // NOLINT'
        has_main = batch.name.startswith(("tests", "others"))
        lines += [f"#define main main{index}", include, "#undef main"] if has_main else [include]
    return "\n".join(lines) + "\n"


def check(batch: Batch, folder: Path) -> bool:
    configuration = ROOT / ".clang-tidy"
    unit = folder / f"{batch.name}.cpp"
    unit.write_text(source_of(batch))
    # Qt's generated code is not ours to check.
    generated = [f"-isystem{flag[2:]}" for flag in sorted(batch.include_folders) if "_autogen" in flag]
    command = ["clang-tidy-19", "--quiet", f"--config-file={configuration}",
               f"--header-filter=^{re.escape(str(ROOT))}/(app|benchmarks|solvers|workbench|widgets|tests)/",
               str(unit), "--", *generated, *batch.flags]

    digest = hashlib.sha256(" ".join(command).encode())
    for file in sorted(with_included(batch.files) | {configuration}):
        digest.update(file.read_bytes())
    stamp = unit.with_suffix(".passed")
    if stamp.exists() and stamp.read_text() == digest.hexdigest():
        return True

    result = subprocess.run(command, capture_output=True, text=True, check=False)
    if result.returncode == 0:
        stamp.write_text(digest.hexdigest())
        print(f"clang-tidy: {batch.name} is clean", flush=True)
    else:
        print(result.stdout + result.stderr, flush=True)
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    folder = build / "tidy"
    folder.mkdir(exist_ok=True)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        passed = list(pool.map(lambda batch: check(batch, folder), batches_of(build)))
    return 0 if all(passed) else 1


if __name__ == "__main__":
    sys.exit(main())
