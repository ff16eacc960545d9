"""Other programs read the files that qcdft writes, and qcdft reads theirs."""

import csv
from pathlib import Path

import ase.io
import meshio
import numpy as np
import pytest
from ase import Atoms, units
from ase.geometry import get_distances
from ase.io.cube import read_cube_data
from conftest import Runner

ROUGH = "[electrons]\nsmearing = '2 eV'\naccuracy = 'draft'\n"
CELL = "[numerics]\ngrid = [6, 6, 8]\nstencil_order = 4\nk_mesh = [1, 1, 1]\n"


@pytest.mark.parametrize(
    ("name", "options"),
    [("POSCAR", {"direct": True}), ("CONTCAR", {"direct": False}), ("cell.xyz", {"format": "extxyz"}), ("cell.cif", {})],
)
def test_we_read_what_ase_writes_and_ase_reads_it_back(
    run_job: Runner, tmp_path: Path, name: str, options: dict[str, object]
) -> None:
    given = Atoms("MgAl", scaled_positions=[[0.03, 0.11, 0.07], [0.47, 0.55, 0.62]], cell=[3.2, 3.3, 4.1, 81, 95, 104], pbc=True)
    ase.io.write(tmp_path / name, given, **options)
    result = run_job(f"[crystal]\nfile = '{name}'\n{ROUGH}{CELL}")

    back = ase.io.read(tmp_path / "out/atoms.xyz")
    assert result["warnings"] == []
    assert back.get_chemical_symbols() == ["Mg", "Al"]
    assert back.pbc.all()
    np.testing.assert_allclose(back.cell.array, given.cell.array, atol=1e-5)
    np.testing.assert_allclose(back.positions, given.positions, atol=1e-4)
    np.testing.assert_allclose(back.get_forces(), [atom["forceEvPerAngstrom"] for atom in result["resolvedAtoms"]], atol=1e-9)
    np.testing.assert_allclose(back.get_stress() / units.GPa, result["stressGPa"], atol=1e-5)
    assert back.get_potential_energy() == pytest.approx(2 * result["freeEnergyPerAtomEv"], abs=1e-9)

    density, atoms = read_cube_data(tmp_path / "out/density.cube")
    assert density.shape == (6, 6, 8)
    assert density.mean() * atoms.get_volume() / units.Bohr**3 == pytest.approx(5, abs=1e-4)
    np.testing.assert_allclose(atoms.positions, given.positions, atol=1e-4)


def test_ase_and_meshio_read_a_relaxed_vacancy(run_job: Runner, tmp_path: Path) -> None:
    result = run_job(
        f"[crystal]\nlattice = 'fcc'\nelement = 'Mg'\na = '8.9 bohr'\n{ROUGH}[domain]\natoms = 3000\n"
        "[[defects]]\ntype = 'vacancy'\nsite = [0, 0, 0]\n[task]\nrelax = true\nldos_sites = [[0, 0, 0], [0.5, 0.5, 0]]\n"
        "[numerics]\ngrid = [10, 10, 10]\nstencil_order = 8\nbox_half_width = '8 bohr'\nforce_tolerance = '5 meV/angstrom'\n"
    )
    out = tmp_path / "out"
    positions = np.array([atom["positionAngstrom"] for atom in result["resolvedAtoms"]])
    path = ase.io.read(out / "trajectory.xyz", ":")
    assert 1 < len(path) <= result["relaxationSteps"] + 1
    assert np.abs(path[0].get_forces()).max() > 0.005 >= np.abs(path[-1].get_forces()).max()
    np.testing.assert_allclose(path[-1].positions, positions, atol=1e-9)

    # The vacancy took two electrons from the middle of the cube.
    corrector, atoms = read_cube_data(out / "corrector.cube")
    assert corrector.mean() * atoms.get_volume() / units.Bohr**3 == pytest.approx(-2, abs=0.01)
    deepest = np.array(np.unravel_index(corrector.argmin(), corrector.shape))
    assert np.abs(deepest - np.array(corrector.shape) / 2).max() <= 3

    # Every resolved atom is a node, and moves with it. The mesh's own slight asymmetry is not in the atoms.
    mesh = meshio.read(out / "mesh.vtu")
    corners, moves = mesh.cells_dict["tetra"], mesh.point_data["displacement"]
    assert (len(corners), len(mesh.points)) == (result["mesh"]["elements"], result["representativeAtoms"] + 1)
    assert get_distances(positions, mesh.points + moves)[1].min(axis=1).max() < 1e-6
    edges = mesh.points[corners[:, 1:]] - mesh.points[corners[:, :1]]
    assert np.linalg.det(edges).sum() / 6 == pytest.approx((result["atoms"] + 1) * (8.9 * units.Bohr) ** 3 / 4, rel=1e-6)
    gradient = np.linalg.solve(edges, moves[corners[:, 1:]] - moves[corners[:, :1]])
    green = (gradient + gradient.transpose(0, 2, 1) + gradient @ gradient.transpose(0, 2, 1)) / 2
    np.testing.assert_allclose(mesh.cell_data["strain"][0], green[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]], atol=1e-7)

    # Up to the Fermi level, an atom's sphere holds about its two electrons, and the vacancy's far fewer.
    with (out / "ldos.csv").open(newline="") as file:
        rows = np.array([[float(value) for value in row.values()] for row in csv.DictReader(file)])
    spectra = [rows[(rows[:, 1] == site) & (rows[:, 2] < 0)] for site in (1, 2)]
    vacancy, atom = (spectrum[:, 3].sum() * (spectrum[1, 2] - spectrum[0, 2]) for spectrum in spectra)
    assert atom == pytest.approx(2, abs=0.25)
    assert vacancy < 1.2
