"""The tests run the real program, which the variable QCDFT or the path must name."""

import json
import os
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pytest

Runner = Callable[[str], dict[str, Any]]


@pytest.fixture
def run_job(tmp_path: Path) -> Runner:
    """Runs a job's text, with its files in tmp_path/out."""

    def run(text: str) -> dict[str, Any]:
        (tmp_path / "job.toml").write_text(text, encoding="utf-8")
        program = os.environ.get("QCDFT", "qcdft")
        subprocess.run([program, "run", "job.toml", "--out", "out", "--overwrite"], cwd=tmp_path, check=True)
        return json.loads((tmp_path / "out/result.json").read_text(encoding="utf-8"))

    return run
