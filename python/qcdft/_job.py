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

# A built-in name for every element, or a name or a file for each.
Potentials = str | Mapping[str, PathLike] | None

# The names of potentials that are not files.
BUILT_IN = ("standard", "standard-1", "gth", "empty-core", "all-electron")


class QcdftError(RuntimeError):
    """The program is missing, refused the job, or did not converge. `exit_code` is its own, if it ran."""

    def __init__(self, message: str, exit_code: int | None = None) -> None:
        super().__init__(message)
        self.exit_code = exit_code


def in_ev(energy: float) -> str:
    """An energy as a job states it, with every digit and its unit."""
    return f"{float(energy)!r} eV"


def crystal_table(atoms: Atoms) -> dict[str, object]:
    """A job's [crystal] table."""
    if not atoms.pbc.all() or atoms.cell.rank < 3:
        raise ValueError(
            "qcdft needs a cell that is periodic along all three vectors, "
            'or a molecule and method="finite-element"'
        )
    _require_neutral(atoms)
    return {
        "unit": "angstrom",
        "cell": atoms.cell.array,
        "species": atoms.get_chemical_symbols(),
        "fractional": atoms.get_scaled_positions(wrap=False),
    }


def molecule_table(atoms: Atoms) -> dict[str, object]:
    """A job's [molecule] table."""
    _require_neutral(atoms)
    return {"unit": "angstrom", "species": atoms.get_chemical_symbols(), "positions": atoms.positions}


def electrons_table(smearing: float, xc: str, accuracy: str, potentials: Potentials) -> dict[str, object]:
    """A job's [electrons] table."""
    sources = potentials
    if isinstance(potentials, Mapping):
        sources = {symbol: _potential_source(name) for symbol, name in potentials.items()}
    return {"smearing": in_ev(smearing), "xc": xc, "accuracy": accuracy, "potentials": sources}


def run(
    job: Table, directory: PathLike | None, command: Sequence[str] | None, threads: int | None
) -> dict[str, Any]:
    """Run a job, given as its tables, and return its result.json.

    Without a directory, the run's files are temporary. With one, an interrupted run goes on from its
    checkpoint.
    """
    if directory is None:
        with tempfile.TemporaryDirectory(prefix="qcdft-") as scratch:
            return run(job, scratch, command, threads)

    folder = Path(directory)
    text = tomli_w.dumps({name: _to_toml_types(table) for name, table in job.items() if table})
    folder.mkdir(parents=True, exist_ok=True)

    # The job of an earlier run stays until the program has accepted this one for the same folder.
    job_file = folder / "job.toml"
    holds_another_job = job_file.exists() and job_file.read_text(encoding="utf-8") != text
    submitted_file = folder / "job.new.toml" if holds_another_job else job_file
    submitted_file.write_text(text, encoding="utf-8")
    _run_program(submitted_file, folder, command, threads)
    submitted_file.replace(job_file)

    result: dict[str, Any] = json.loads((folder / "result.json").read_text(encoding="utf-8"))
    for warning in result["warnings"]:
        warnings.warn(f"qcdft: {warning}", stacklevel=3)
    return result


def _run_program(job_file: Path, folder: Path, command: Sequence[str] | None, threads: int | None) -> None:
    """Run the program to its end. If it fails, raise the last cause that it gave."""
    program = command or _find_program()
    arguments = [*program, "run", str(job_file), "--out", str(folder)]
    if threads:
        arguments += ["--threads", str(threads)]

    process = subprocess.run(arguments, capture_output=True, encoding="utf-8", errors="replace", check=False)
    if process.returncode != 0:
        causes = [line for line in process.stderr.splitlines() if line.startswith("qcdft: ")]
        message = causes[-1] if causes else process.stderr.strip()
        raise QcdftError(message, process.returncode)


def _potential_source(name: PathLike) -> PathLike:
    """A potential's path is made absolute, since the job is written in another folder."""
    return name if name in BUILT_IN else Path(name).resolve()


def _require_neutral(atoms: Atoms) -> None:
    has_spin = atoms.get_initial_magnetic_moments().any()
    is_charged = atoms.get_initial_charges().sum().round(6) != 0
    if has_spin or is_charged:
        raise ValueError("qcdft has no spin and no charged cells; clear the initial moments and charges")


def _find_program() -> list[str]:
    name = os.environ.get("QCDFT", "qcdft")
    path = shutil.which(name)
    if path is None:
        raise QcdftError(
            f"the program {name} was not found; put qcdft on the path, or name it in the variable QCDFT"
        )
    return [path]


def _to_toml_types(value: object) -> object:
    """Convert NumPy's types and paths to TOML's own. TOML has no None, so such keys are left out."""
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    if isinstance(value, Mapping):
        return {key: _to_toml_types(item) for key, item in value.items() if item is not None}
    if isinstance(value, list | tuple):
        return [_to_toml_types(item) for item in value]
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    return value
