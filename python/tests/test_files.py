"""Other programs read the files that qcdft writes, and qcdft reads theirs."""

import csv
from pathlib import Path
from typing import Any

import ase.io
import meshio
import numpy as np
import pytest
from ase import Atoms, units
from ase.geometry import get_distances
from ase.io.cube import read_cube_data
from conftest import Runner

HOT_ELECTRONS = """
[electrons]
smearing = '2 eV'
accuracy = 'draft'
potentials = 'empty-core'
"""

COARSE_NUMERICS = """
[numerics]
grid = [6, 6, 8]
stencil_order = 4
k_mesh = [1, 1, 1]
"""

RELAXED_VACANCY = f"""
[crystal]
lattice = 'fcc'
element = 'Mg'
a = '8.9 bohr'
{HOT_ELECTRONS}
[domain]
atoms = 3000

[[defects]]
type = 'vacancy'
site = [0, 0, 0]

[task]
relax = true
ldos_sites = [[0, 0, 0], [0.5, 0.5, 0]]

[numerics]
grid = [10, 10, 10]
stencil_order = 8
box_half_width = '8 bohr'
force_tolerance = '5 meV/angstrom'
"""


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("POSCAR", {"direct": True}),
        ("CONTCAR", {"direct": False}),
        ("cell.xyz", {"format": "extxyz"}),
        ("cell.cif", {}),
    ],
)
def test_we_read_what_ase_writes_and_ase_reads_it_back(
    run_job: Runner, tmp_path: Path, name: str, options: dict[str, object]
) -> None:
    given = Atoms(
        "MgAl",
        scaled_positions=[[0.03, 0.11, 0.07], [0.47, 0.55, 0.62]],
        cell=[3.2, 3.3, 4.1, 81, 95, 104],
        pbc=True,
    )
    ase.io.write(tmp_path / name, given, **options)
    result = run_job(f"[crystal]\nfile = '{name}'\n{HOT_ELECTRONS}{COARSE_NUMERICS}")

    back = ase.io.read(tmp_path / "out/atoms.xyz")
    assert result["warnings"] == []
    assert back.get_chemical_symbols() == ["Mg", "Al"]
    assert back.pbc.all()
    np.testing.assert_allclose(back.cell.array, given.cell.array, atol=1e-5)
    np.testing.assert_allclose(back.positions, given.positions, atol=1e-4)
    np.testing.assert_allclose(back.get_forces(), resolved_atoms(result, "forceEvPerAngstrom"), atol=1e-9)
    np.testing.assert_allclose(back.get_stress() / units.GPa, result["stressGPa"], atol=1e-5)
    assert back.get_potential_energy() == pytest.approx(2 * result["freeEnergyPerAtomEv"], abs=1e-9)

    density, atoms = read_cube_data(tmp_path / "out/density.cube")
    assert density.shape == (6, 6, 8)
    assert electrons_in_cube(density, atoms) == pytest.approx(5, abs=1e-4)
    np.testing.assert_allclose(atoms.positions, given.positions, atol=1e-4)


def test_ase_and_meshio_read_a_relaxed_vacancy(run_job: Runner, tmp_path: Path) -> None:
    result = run_job(RELAXED_VACANCY)

    check_trajectory(tmp_path / "out/trajectory.xyz", result)
    check_corrector(tmp_path / "out/corrector.cube")
    check_mesh(tmp_path / "out/mesh.vtu", result)
    check_local_spectra(tmp_path / "out/ldos.csv")


def check_trajectory(path: Path, result: dict[str, Any]) -> None:
    """It starts above the force tolerance, and ends within it, at the result's atoms."""
    frames = ase.io.read(path, ":")
    assert 1 < len(frames) <= result["relaxationSteps"] + 1
    assert np.abs(frames[0].get_forces()).max() > 0.005
    assert np.abs(frames[-1].get_forces()).max() <= 0.005
    np.testing.assert_allclose(frames[-1].positions, resolved_atoms(result, "positionAngstrom"), atol=1e-9)


def check_corrector(path: Path) -> None:
    """The vacancy took two electrons from the middle of the cube."""
    corrector, atoms = read_cube_data(path)
    assert electrons_in_cube(corrector, atoms) == pytest.approx(-2, abs=0.01)

    deepest = np.array(np.unravel_index(corrector.argmin(), corrector.shape))
    middle = np.array(corrector.shape) / 2
    assert np.abs(deepest - middle).max() <= 3


def check_mesh(path: Path, result: dict[str, Any]) -> None:
    mesh = meshio.read(path)
    tetrahedra = mesh.cells_dict["tetra"]
    displacements = mesh.point_data["displacement"]
    assert len(tetrahedra) == result["mesh"]["elements"]
    assert len(mesh.points) == result["representativeAtoms"] + 1

    # Every resolved atom is a node, and moves with it. The mesh's own slight asymmetry is not in the atoms.
    _, distances = get_distances(resolved_atoms(result, "positionAngstrom"), mesh.points + displacements)
    assert distances.min(axis=1).max() < 1e-6

    # The elements fill the volume of every site, the vacant one included.
    edges = mesh.points[tetrahedra[:, 1:]] - mesh.points[tetrahedra[:, :1]]
    volume = np.linalg.det(edges).sum() / 6
    volume_per_site = (8.9 * units.Bohr) ** 3 / 4
    assert volume == pytest.approx((result["atoms"] + 1) * volume_per_site, rel=1e-6)

    # Each element holds Green's strain (G + G' + G G') / 2 of its displacement gradient G.
    edge_changes = displacements[tetrahedra[:, 1:]] - displacements[tetrahedra[:, :1]]
    gradient = np.linalg.solve(edges, edge_changes)
    transposed = gradient.transpose(0, 2, 1)
    strain = (gradient + transposed + gradient @ transposed) / 2

    # The file's order is xx, yy, zz, xy, yz, xz.
    rows = [0, 1, 2, 0, 1, 0]
    columns = [0, 1, 2, 1, 2, 2]
    np.testing.assert_allclose(mesh.cell_data["strain"][0], strain[:, rows, columns], atol=1e-7)


def check_local_spectra(path: Path) -> None:
    """Up to the Fermi level, an atom's sphere holds about its two electrons, and the vacancy's far fewer."""
    rows = []
    with path.open(newline="") as file:
        for row in csv.DictReader(file):
            rows.append([float(value) for value in row.values()])
    table = np.array(rows)
    sites = table[:, 1]
    energies = table[:, 2]
    densities_of_states = table[:, 3]

    def electrons_at(site: int) -> float:
        occupied = (sites == site) & (energies < 0)
        energy_step = energies[occupied][1] - energies[occupied][0]
        return densities_of_states[occupied].sum() * energy_step

    vacancy = electrons_at(site=1)
    atom = electrons_at(site=2)
    assert atom == pytest.approx(2, abs=0.25)
    assert vacancy < 1.2


def resolved_atoms(result: dict[str, Any], key: str) -> np.ndarray:
    """One row for each resolved atom, with its vector of that name."""
    return np.array([atom[key] for atom in result["resolvedAtoms"]])


def electrons_in_cube(density: np.ndarray, atoms: Atoms) -> float:
    """A cube file's density is per cubic bohr."""
    return density.mean() * atoms.get_volume() / units.Bohr**3
