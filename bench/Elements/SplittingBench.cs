using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;

namespace Dft.Bench.Elements;

/// <summary>
/// The degree of polynomial that the Fermi function needs for all-electron SiH₄, with and without the core's
/// states projected out of the expansion (the paper, §3.2).
/// </summary>
internal static class SplittingBench
{
    private const double Kelvin = 500;
    private const double EvPerKelvin = 8.617333262e-5;

    /// <summary>On the band energy's error against diagonalisation, in hartree an atom.</summary>
    private const double Bound = 1e-4;

    /// <summary>The degrees that are tried are a geometric series.</summary>
    private const int LowestDegree = 8;
    private const int StepsPerDoubling = 8;
    private const int MostSteps = 200;

    public static void Run()
    {
        var silicon = MeshedSystem.AtomAt(Ion.AllElectron("Si", 14), default);
        var hydrogens = MeshedSystem.Tetrahedron(Ion.AllElectron("H", 1), halfEdge: 1.62);
        var silane = MeshedSystem.Molecule([silicon, .. hydrogens], smearingEv: Kelvin * EvPerKelvin);
        var bands = GroundState(silane).Bands;

        // The band energy is 2 tr(f(H) H), for the Hamiltonian H in the subspace of the orbitals.
        var hamiltonian = ((ConjugateGradients)bands.Subspace(0)).Projected;
        var levels = bands.Basis(0).Eigenpairs(hamiltonian).Levels;
        double exact = 2 * levels.Sum(level => level * bands.Statistics.Occupation(level));

        bool IsWithinBound(int coreStates, int degree)
        {
            var expansion = new SpectrumSplitting(hamiltonian, coreStates, silane.Model.Smearing, degree);
            var densityMatrix = expansion.Of(bands.Statistics.Occupation);
            double bandEnergy = 2 * (densityMatrix * hamiltonian).Trace().Real;
            return Math.Abs(bandEnergy - exact) < Bound * silane.AtomCount;
        }

        int whole = LeastDegree(degree => IsWithinBound(coreStates: 0, degree));
        int split = LeastDegree(degree => IsWithinBound(bands.CoreStates, degree));
        Console.WriteLine(
            $"all-electron SiH4 at {Kelvin} K, to 0.1 mHa an atom: degree {whole:N0} for the whole spectrum "
                + $"and {split:N0} without the core, {(double)whole / split:F1} times lower"
        );
    }

    private static MeshGroundState GroundState(MeshedSystem molecule)
    {
        var model = molecule.Model;
        var mesh = molecule.Mesh(model.Overrides) with { SpectrumSplitting = true };
        var atoms = new MeshedAtoms(model.Crystal, mesh, model.Functional);
        return MeshGroundState.Find(
            atoms,
            new MeshInteraction(atoms, model.Functional),
            new MeshSymmetry(atoms.Quadrature, SpaceGroup.Of(model.Crystal)),
            molecule.Settings(mesh),
            freezeCores: false,
            onIteration: null
        );
    }

    /// <summary>The first degree from which the bound holds until the degree has doubled.</summary>
    private static int LeastDegree(Func<int, bool> isWithinBound)
    {
        static int DegreeAt(int step) => (int)(LowestDegree * Math.Pow(2, (double)step / StepsPerDoubling));

        int[] degrees = [.. Enumerable.Range(0, MostSteps).Select(DegreeAt)];
        for (int step = 0; step < degrees.Length; step++)
        {
            var untilDoubled = degrees.Skip(step).Take(StepsPerDoubling + 1);
            if (untilDoubled.All(isWithinBound))
                return degrees[step];
        }

        throw new InvalidOperationException("No degree reached the bound.");
    }
}
