"""Proves that each file compiles alone: outside its batch, and without the build's precompiled header.

Every source is checked, every header that no source includes first, and the worked examples of
docs/architecture.md. To save time, a header that the file itself includes, directly or not, is read
precompiled. A file is skipped while nothing that it includes has changed.
"""

import hashlib
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tidy import LOCAL_INCLUDE, ROOT, batches_of, with_included

EXAMPLE = re.compile(r"`((?:solvers|widgets)/[\w/]+\.cpp)`[^`]*```cpp\n(.*?)```", re.DOTALL)
# The largest first.
WORTH_PRECOMPILING = ["widgets/views/view.h", "solvers/experiment/setup.h", "widgets/plot/figure.h",
                      "solvers/core/method.h", "solvers/linalg/algebra.h"]


def files_to_check(scratch: Path) -> list[Path]:
    folders = [ROOT / top for top in ("solvers", "workbench", "widgets", "app")]
    sources = [file for folder in folders for file in folder.rglob("*.cpp")]
    firsts = {ROOT / name for file in sources for name in LOCAL_INCLUDE.findall(file.read_text("utf-8"))[:1]}
    headers = [file for folder in folders for file in folder.rglob("*.h") if file not in firsts]
    examples = []
    for name, code in EXAMPLE.findall((ROOT / "docs/architecture.md").read_text("utf-8")):
        examples.append(scratch / f"example_{Path(name).name}")
        examples[-1].write_text(code, "utf-8")
    return sorted(sources + headers + examples)


def compile_quietly(command: list[str], source: Path) -> bool:
    result = subprocess.run([*command, "-"], input=f'#include "{source}"\n', capture_output=True, text=True,
                            check=False)
    print(result.stderr, end="", flush=True)
    return result.returncode == 0


def main() -> int:
    build = Path(sys.argv[1]).resolve()
    scratch = build / "alone"
    scratch.mkdir(exist_ok=True)
    # The search paths of all targets together; scripts/layers.py sees to who may use which.
    flags: dict[str, list[str]] = {}
    for batch in batches_of(build):
        for flag in re.split(r" (?=-)", " ".join(batch.flags)):
            words = flag.split(" ", 1) if flag.startswith("-isystem") else [flag]
            flags.setdefault(flag.split("=")[0], words)
    compiler = ["clang++-19", "-w", *(word for flag in flags.values() for word in flag)]

    def stamp_of(file: Path) -> Path:
        digest = hashlib.sha256(" ".join([*compiler, str(file)]).encode())
        for included in sorted(with_included([file])):
            digest.update(included.read_bytes())
        return scratch / f"{digest.hexdigest()}.passed"

    def header_for(file: Path) -> Path | None:
        included = with_included([file]) - {file}
        return next((ROOT / name for name in WORTH_PRECOMPILING if ROOT / name in included), None)

    def precompile(header: Path) -> bool:
        output = str(scratch / f"{header.stem}.pch")
        options = ["-fpch-instantiate-templates", "-o", output, "-xc++-header"]
        return compile_quietly([*compiler, *options], header)

    def check(file: Path) -> bool:
        header = header_for(file)
        precompiled = ["-include-pch", str(scratch / f"{header.stem}.pch")] if header else []
        passed = compile_quietly([*compiler, *precompiled, "-fsyntax-only", "-xc++"], file)
        if passed:
            stamp_of(file).touch()
        return passed

    files = files_to_check(scratch)
    pending = [file for file in files if not stamp_of(file).exists()]
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        headers = {header for header in map(header_for, pending) if header}
        if not all(list(pool.map(precompile, headers))) or not all(list(pool.map(check, pending))):
            return 1
    print(f"alone: each of {len(files)} files compiles by itself")
    return 0


if __name__ == "__main__":
    sys.exit(main())
