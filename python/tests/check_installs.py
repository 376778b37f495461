"""Installs the package from a wheel, an sdist and a git URL, and runs the README's example.

Each goes into a fresh virtual environment outside the checkout. The git URL gives the last commit.
"""

import subprocess
import sys
import tempfile
import venv
from pathlib import Path

from support import ROOT, promised_output, python_blocks


def run(*command, folder):
    done = subprocess.run(command, cwd=folder, text=True, capture_output=True)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}\nFailed: {command}")
    return done.stdout


def main():
    example = python_blocks("README.md")[0]
    with tempfile.TemporaryDirectory() as folder:
        run(sys.executable, "-m", "build", "--outdir", folder, ROOT, folder=folder)
        sources = {
            "wheel": next(Path(folder).glob("*.whl")),
            "sdist": next(Path(folder).glob("*.tar.gz")),
            "git": f"git+{ROOT.as_uri()}",
        }
        for name, source in sources.items():
            venv.create(Path(folder, name), with_pip=True)
            python = Path(folder, name, "bin", "python")
            run(python, "-m", "pip", "install", "--no-cache-dir", source, folder=folder)
            printed = run(python, "-c", example, folder=folder).splitlines()
            if printed != promised_output(example):
                sys.exit(f"After an install from the {name}, the example printed {printed}")
            print(f"{name}: {printed[0]}", flush=True)


if __name__ == "__main__":
    main()
