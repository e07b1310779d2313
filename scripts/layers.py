"""Checks that includes point down the layers of docs/architecture.md, with Qt and VTK only at the top."""

import re
import sys
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
INCLUDE = re.compile(r'^\s*#\s*include\s*["<]([^">]+)[">]', re.MULTILINE)
TOOLKIT = re.compile(r"Q[A-Zt]|vtk")

# From the top. Folders of one line are siblings, which may use each other as long as that makes no circle.
LAYERS = [
    ["app"], ["app/cli"], ["app/window"], ["app/export", "app/library"], ["app/runner"],
    ["widgets/panels"], ["widgets/views"], ["widgets/figures"], ["widgets/plot"],
    ["workbench/lesson"], ["workbench/study", "workbench/doctor"], ["workbench/documents"],
    ["solvers/experiment"], ["solvers/analysis"], ["solvers/problems", "solvers/problems/splines"],
    ["solvers/guest"], ["solvers/io"],
    ["solvers/methods/multilevel", "solvers/methods/krylov", "solvers/methods/wrappers",
     "solvers/methods/factorizations", "solvers/methods/smoothers"],
    ["solvers/core"], ["solvers/domain"], ["solvers/linalg"], ["solvers/platform"],
]
DEPTH = {folder: depth for depth, folders in enumerate(LAYERS) for folder in folders}
TOPS = {folder.split("/")[0] for folder in DEPTH}


def faults_below(root: Path) -> list[str]:
    faults = []
    uses: dict[str, set[str]] = {folder: set() for folder in DEPTH}
    files = [file for top in TOPS for ending in ("*.h", "*.cpp") for file in (root / top).rglob(ending)]
    for file in sorted(files):
        name = file.relative_to(root)
        folder = name.parent.as_posix()
        if folder not in DEPTH:
            faults.append(f"{name} is in no layer; add its folder to scripts/layers.py")
            continue
        for included in INCLUDE.findall(file.read_text(encoding="utf-8")):
            other = Path(included).parent.as_posix()
            if TOOLKIT.match(included) and DEPTH[folder] > DEPTH["widgets/plot"]:
                faults.append(f"{name} includes {included}, and its layer must do without Qt and VTK")
            elif included.startswith(("..", "tests/")) or DEPTH.get(other, len(LAYERS)) < DEPTH[folder]:
                faults.append(f"{name} includes {included}, which lies above it")
            elif DEPTH.get(other) == DEPTH[folder] and other != folder:
                uses[folder].add(other)
    try:
        TopologicalSorter(uses).prepare()
    except CycleError as error:
        faults.append("these folders include each other: " + ", ".join(error.args[1]))
    return faults


def main() -> int:
    faults = faults_below(ROOT)
    print("\n".join(faults) or "layers: every include points down")
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main())
