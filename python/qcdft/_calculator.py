"""The ASE calculator."""

from collections.abc import Mapping, Sequence

import numpy as np
from ase import Atoms, units
from ase.calculators.calculator import Calculator, all_changes

from ._job import PathLike, Table, crystal_table, electrons_table, molecule_table, run


class Qcdft(Calculator):
    """Energy, forces and stress of a periodic cell, or by finite elements the energy and forces of a molecule.

    Both `energy` and `free_energy` are Mermin's free energy, whose derivatives the forces and the stress are.
    The grid and the k-mesh of the first cell are kept while the cell stays within 2% of it, so that an optimiser
    sees one smooth surface.

    Args:
        smearing: the Fermi-Dirac kT, in eV.
        xc: "lda" or "pbe".
        accuracy: "draft", "normal" or "fine".
        method: "bloch", "finite-element", or for a hot cell "gauss" or "clenshaw-curtis".
        potentials: a file, "gth" or "all-electron" for each element.
        numerics: keys of a job's [numerics] table.
        threads: how many to compute on; by default every core.
        command: how to start the program; by default the variable QCDFT, or qcdft on the path.
    """

    implemented_properties = ["energy", "free_energy", "forces", "stress"]  # noqa: RUF012
    discard_results_on_any_change = True

    def __init__(
        self,
        smearing: float,
        *,
        xc: str = "lda",
        accuracy: str = "normal",
        method: str = "bloch",
        potentials: Mapping[str, PathLike] | None = None,
        numerics: Table | None = None,
        threads: int | None = None,
        command: Sequence[str] | None = None,
    ) -> None:
        self._kept: tuple[Atoms, Table] | None = None
        self._threads, self._command = threads, command
        names = {symbol: str(name) for symbol, name in (potentials or {}).items()}
        super().__init__(smearing=smearing, xc=xc, accuracy=accuracy, method=method, potentials=names, numerics=numerics or {})

    def reset(self) -> None:
        super().reset()
        self._kept = None

    def calculate(
        self, atoms: Atoms | None = None, properties: Sequence[str] = ("energy",), system_changes: Sequence[str] = all_changes
    ) -> None:
        super().calculate(atoms, properties, system_changes)
        cell, given = self.atoms, self.parameters
        if cell is None:
            raise ValueError("the calculator has no atoms")
        isolated = given["method"] == "finite-element" and not cell.pbc.any()
        structure = {"molecule": molecule_table(cell)} if isolated else {"crystal": crystal_table(cell)}
        if isolated or (self._kept is not None and not _is_alike(self._kept[0], cell)):
            self._kept = None
        electrons = electrons_table(given["smearing"], given["xc"], given["accuracy"], given["potentials"])
        job = {
            **structure,
            "electrons": electrons | {"method": given["method"]},
            "numerics": {**(self._kept[1] if self._kept else {}), **given["numerics"]},
        }
        result = run(job, None, self._command, self._threads)
        energy = result["freeEnergyPerAtomEv"] * len(cell)
        self.results = {
            "energy": energy,
            "free_energy": energy,
            "forces": np.array([atom["forceEvPerAngstrom"] for atom in result["resolvedAtoms"]]),
        }
        if not isolated:
            settings = result["settings"]["numerics"]
            self._kept = self._kept or (cell.copy(), {key: settings.get(key) for key in ("grid", "stencil_order", "k_mesh")})
            self.results["stress"] = np.array(result["stressGPa"]) * units.GPa


def _is_alike(first: Atoms, second: Atoms) -> bool:
    if first.get_chemical_symbols() != second.get_chemical_symbols():
        return False
    return bool(np.abs(np.linalg.solve(first.cell.array, second.cell.array) - np.eye(3)).max() < 0.02)
