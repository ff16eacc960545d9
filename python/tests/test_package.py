"""The calculator and the defect job."""

from pathlib import Path

import numpy as np
import pytest
from ase import Atoms, units
from ase.build import bulk
from ase.optimize import BFGS

from qcdft import Qcdft, QcdftError, run_defect

VACANCY = [{"type": "vacancy", "index": 0}]


def magnesium() -> Atoms:
    return bulk("Mg", "hcp", a=6.175 * units.Bohr, c=10.068 * units.Bohr)


def test_an_optimiser_takes_a_rattled_cell_back_to_the_crystal() -> None:
    atoms = magnesium()
    bond = atoms.positions[1] - atoms.positions[0]
    atoms.rattle(0.08, seed=3)
    atoms.calc = Qcdft(1.2, accuracy="draft", potentials="empty-core")
    first_energy = atoms.get_potential_energy()
    first_forces = atoms.get_forces()
    first_positions = atoms.positions.copy()

    assert BFGS(atoms, logfile=None, alpha=4).run(fmax=0.005, steps=15)
    np.testing.assert_allclose(atoms.positions[1] - atoms.positions[0], bond, atol=0.01)

    # A harmonic well gives back half the work of the first force.
    work = (first_forces * (atoms.positions - first_positions)).sum()
    assert first_energy - atoms.get_potential_energy() == pytest.approx(work / 2, rel=0.15)


def test_a_vacancy_agrees_with_abinit(tmp_path: Path) -> None:
    """ABINIT 9.6.2 gives 0.6465 eV with the same potential, in 96 sites."""
    settings = {"domain": {"atoms": 1e6}, "accuracy": "draft", "directory": tmp_path}
    settings["potentials"] = {"Mg": "empty-core"}
    result = run_defect(magnesium(), VACANCY, smearing=0.8, **settings)
    assert result["formationEnergyEv"] == pytest.approx(0.6465, abs=0.02)
    assert result["atoms"] >= 1e6

    # Another job for the same folder is refused, and the first one's file stays.
    job = (tmp_path / "job.toml").read_text()
    with pytest.raises(QcdftError, match="holds the results of another job"):
        run_defect(magnesium(), VACANCY, smearing=0.9, **settings)
    assert (tmp_path / "job.toml").read_text() == job


def test_an_all_electron_atom_agrees_with_a_radial_code() -> None:
    """Quantum ESPRESSO's ld1.x gives -2.834455 Ha."""
    atom = Atoms("He", calculator=Qcdft(0.02, method="finite-element", potentials={"He": "all-electron"}))
    assert atom.get_potential_energy() / units.Hartree == pytest.approx(-2.834455, abs=1e-4)


def test_a_refusal_carries_the_cause_and_the_exit_code() -> None:
    with pytest.raises(QcdftError, match="covers only Mg and Al") as refusal:
        run_defect(bulk("Cu"), VACANCY, smearing=0.8, domain={"atoms": 1e6})
    assert refusal.value.exit_code == 2
    with pytest.raises(QcdftError, match="no standard potential for Ir"):
        Qcdft(0.8, potentials="standard").get_potential_energy(bulk("Ir"))
    with pytest.raises(ValueError, match="periodic"):
        Qcdft(0.8).get_potential_energy(Atoms("Mg"))


def test_a_missing_program_is_named(monkeypatch: pytest.MonkeyPatch) -> None:
    monkeypatch.setenv("QCDFT", "no-such-qcdft")
    with pytest.raises(QcdftError, match="no-such-qcdft was not found"):
        Qcdft(0.8).get_potential_energy(magnesium())
