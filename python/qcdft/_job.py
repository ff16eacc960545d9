"""Write a job, run the program on it, and read its result."""

import json
import os
import shutil
import subprocess
import tempfile
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import tomli_w
from ase import Atoms

Table = Mapping[str, object]
PathLike = str | os.PathLike[str]

BUILT_IN = ("gth", "empty-core", "all-electron")


class QcdftError(RuntimeError):
    """The program is missing, refused the job, or did not converge. `exit_code` is its own, if it ran."""

    def __init__(self, message: str, exit_code: int | None = None) -> None:
        super().__init__(message)
        self.exit_code = exit_code


def crystal_table(atoms: Atoms) -> dict[str, object]:
    if not atoms.pbc.all() or atoms.cell.rank < 3:
        raise ValueError('qcdft needs a cell that is periodic along all three vectors, or a molecule and method="finite-element"')
    _require_neutral(atoms)
    return {
        "unit": "angstrom",
        "cell": atoms.cell.array,
        "species": atoms.get_chemical_symbols(),
        "fractional": atoms.get_scaled_positions(wrap=False),
    }


def molecule_table(atoms: Atoms) -> dict[str, object]:
    _require_neutral(atoms)
    return {"unit": "angstrom", "species": atoms.get_chemical_symbols(), "positions": atoms.positions}


def electrons_table(smearing: float, xc: str, accuracy: str, potentials: Mapping[str, PathLike] | None) -> dict[str, object]:
    """A potential's path is made absolute, since the job is written in another folder."""
    files = {symbol: name if name in BUILT_IN else Path(name).resolve() for symbol, name in (potentials or {}).items()}
    return {"smearing": f"{float(smearing)!r} eV", "xc": xc, "accuracy": accuracy, "potentials": files}


def run(job: Table, directory: PathLike | None, command: Sequence[str] | None, threads: int | None) -> dict[str, Any]:
    """Without a directory, the run's files are temporary. With one, an interrupted run goes on from its checkpoint."""
    if directory is None:
        with tempfile.TemporaryDirectory(prefix="qcdft-") as scratch:
            return run(job, scratch, command, threads)
    folder, text = Path(directory), tomli_w.dumps({key: _plain(table) for key, table in job.items() if table})
    folder.mkdir(parents=True, exist_ok=True)
    path = folder / "job.toml"
    # The job of an earlier run stays until the program has accepted this one for the same folder.
    draft = path if not path.exists() or path.read_text(encoding="utf-8") == text else folder / "job.new.toml"
    draft.write_text(text, encoding="utf-8")
    line = [*(command or _program()), "run", str(draft), "--out", str(folder), *(["--threads", str(threads)] if threads else [])]
    done = subprocess.run(line, capture_output=True, encoding="utf-8", errors="replace", check=False)
    if done.returncode != 0:
        causes = [row for row in done.stderr.splitlines() if row.startswith("qcdft: ")]
        raise QcdftError(causes[-1] if causes else done.stderr.strip(), done.returncode)
    draft.replace(path)
    result: dict[str, Any] = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    for warning in result["warnings"]:
        warnings.warn(f"qcdft: {warning}", stacklevel=3)
    return result


def _require_neutral(atoms: Atoms) -> None:
    if atoms.get_initial_magnetic_moments().any() or atoms.get_initial_charges().sum().round(6) != 0:
        raise ValueError("qcdft has no spin and no charged cells; clear the initial moments and charges")


def _program() -> list[str]:
    name = os.environ.get("QCDFT", "qcdft")
    if found := shutil.which(name):
        return [found]
    raise QcdftError(f"the program {name} was not found; put qcdft on the path, or name it in the variable QCDFT")


def _plain(value: object) -> object:
    """TOML's own types, from NumPy's and from paths."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return os.fspath(value) if isinstance(value, os.PathLike) else value
