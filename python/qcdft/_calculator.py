"""The ASE calculator."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from ase import Atoms, units
from ase.calculators.calculator import Calculator, all_changes

from ._job import Potentials, Table, crystal_table, electrons_table, molecule_table, run

# The keys of [numerics] that the program chooses from the cell. A change in one makes the energy jump.
_DISCRETISATION_KEYS = ("grid", "stencil_order", "k_mesh")

# They are chosen anew once a component of the deformation gradient has changed by this much.
_LARGEST_DEFORMATION = 0.02


@dataclass(frozen=True)
class _Discretisation:
    """The settings that the program chose, and the atoms that it chose them for."""

    atoms: Atoms
    numerics: Table

    def suits(self, atoms: Atoms) -> bool:
        if atoms.get_chemical_symbols() != self.atoms.get_chemical_symbols():
            return False
        deformation = np.linalg.solve(self.atoms.cell.array, atoms.cell.array)
        return bool(np.abs(deformation - np.eye(3)).max() < _LARGEST_DEFORMATION)


class Qcdft(Calculator):
    """Energy, forces and stress of a periodic cell, or energy and forces of a molecule by finite elements.

    Both `energy` and `free_energy` are Mermin's free energy. The forces and the stress are its derivatives.
    The grid and the k-mesh of the first cell are kept while the cell stays within 2% of it, so that an
    optimiser sees one smooth surface.

    Args:
        smearing: the Fermi-Dirac kT, in eV. Zero is the ground state.
        xc: "lda" or "pbe".
        accuracy: "draft", "normal" or "fine".
        method: "bloch", "finite-element", or for a hot cell "gauss" or "clenshaw-curtis".
        potentials: "standard" or another built-in name; or such a name or a file for each element.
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
        potentials: Potentials = None,
        numerics: Table | None = None,
        threads: int | None = None,
        command: Sequence[str] | None = None,
    ) -> None:
        self._discretisation: _Discretisation | None = None
        self._threads = threads
        self._command = command
        if isinstance(potentials, Mapping):
            potentials = {symbol: str(name) for symbol, name in potentials.items()}
        super().__init__(
            smearing=smearing,
            xc=xc,
            accuracy=accuracy,
            method=method,
            potentials=potentials or {},
            numerics=numerics or {},
        )

    def reset(self) -> None:
        super().reset()
        self._discretisation = None

    def calculate(
        self,
        atoms: Atoms | None = None,
        properties: Sequence[str] = ("energy",),
        system_changes: Sequence[str] = all_changes,
    ) -> None:
        super().calculate(atoms, properties, system_changes)
        atoms = self.atoms
        if atoms is None:
            raise ValueError("the calculator has no atoms")

        is_molecule = self.parameters["method"] == "finite-element" and not atoms.pbc.any()
        structure = {"molecule": molecule_table(atoms)} if is_molecule else {"crystal": crystal_table(atoms)}
        if is_molecule or (self._discretisation is not None and not self._discretisation.suits(atoms)):
            self._discretisation = None

        job = {**structure, "electrons": self._electrons_table(), "numerics": self._numerics_table()}
        result = run(job, directory=None, command=self._command, threads=self._threads)

        energy = result["freeEnergyPerAtomEv"] * len(atoms)
        forces = np.array([atom["forceEvPerAngstrom"] for atom in result["resolvedAtoms"]])
        self.results = {"energy": energy, "free_energy": energy, "forces": forces}
        if is_molecule:
            return

        self.results["stress"] = np.array(result["stressGPa"]) * units.GPa
        if self._discretisation is None:
            settings = result["settings"]["numerics"]
            chosen = {key: settings.get(key) for key in _DISCRETISATION_KEYS}
            self._discretisation = _Discretisation(atoms.copy(), chosen)

    def _electrons_table(self) -> Table:
        given = self.parameters
        table = electrons_table(given["smearing"], given["xc"], given["accuracy"], given["potentials"])
        return table | {"method": given["method"]}

    def _numerics_table(self) -> Table:
        """The user's own settings take precedence over those kept from the first cell."""
        kept = self._discretisation.numerics if self._discretisation else {}
        return {**kept, **self.parameters["numerics"]}
