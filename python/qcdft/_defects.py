"""Defect jobs."""

from collections.abc import Mapping, Sequence
from typing import Any

from ase import Atoms

from ._job import PathLike, Potentials, Table, crystal_table, electrons_table, in_ev, run


def run_defect(
    crystal: Atoms,
    defects: Sequence[Table],
    *,
    smearing: float,
    domain: Table | None = None,
    relax: bool = False,
    xc: str = "lda",
    accuracy: str = "normal",
    potentials: Potentials = None,
    chemical_potentials: Mapping[str, float] | None = None,
    numerics: Table | None = None,
    directory: PathLike | None = None,
    threads: int | None = None,
    command: Sequence[str] | None = None,
) -> dict[str, Any]:
    """Run a job for defects in a perfect crystal, and return its result.json.

    Args:
        crystal: the perfect unit cell.
        defects: each as a job's [[defects]] table. In place of `site`, `index` may name an atom of the cell.
        smearing: the Fermi-Dirac kT, in eV. Zero is the ground state.
        domain: a job's [domain] table, such as {"atoms": 1e6}. Only a fault needs none.
        relax: whether the atoms move to rest.
        xc: "lda" or "pbe".
        accuracy: "draft", "normal" or "fine".
        potentials: "standard" or another built-in name; or such a name or a file for each element.
        chemical_potentials: in eV, by element.
        numerics: keys of a job's [numerics] table.
        directory: where to keep the job, the checkpoint, the report and the other files. By default
            none is kept.
        threads: how many to compute on; by default every core.
        command: how to start the program; by default the variable QCDFT, or qcdft on the path.

    Raises:
        QcdftError: the job was refused, or did not converge.
    """
    reservoirs = {symbol: in_ev(value) for symbol, value in (chemical_potentials or {}).items()}
    job = {
        "crystal": crystal_table(crystal) | {"chemical_potentials": reservoirs or None},
        "electrons": electrons_table(smearing, xc, accuracy, potentials),
        "domain": domain,
        "defects": [_with_site(defect, crystal) for defect in defects],
        "task": {"relax": relax},
        "numerics": numerics,
    }
    return run(job, directory, command, threads)


def _with_site(defect: Table, crystal: Atoms) -> Table:
    """The defect's table, with an atom's index replaced by its fractional position."""
    table = dict(defect)
    if "index" in table:
        if "site" in table:
            raise ValueError("a defect takes an index or a site, not both")
        index = table.pop("index")
        table["site"] = crystal.get_scaled_positions(wrap=False)[index]
    return table
