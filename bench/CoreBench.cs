using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Potentials;
using Dft.Numerics.Studies;
using Dft.Seed;

namespace Dft.Bench;

/// <summary>What comes of treating the core apart: projected out of an expansion, or frozen.</summary>
internal static class CoreBench
{
    /// <summary>The degree from which the band energy stays within 0.1 mHa an atom of diagonalisation's, until the degree has doubled.</summary>
    public static Task Splitting()
    {
        Vec3[] corners = [new(1, 1, 1), new(1, -1, -1), new(-1, 1, -1), new(-1, -1, 1)];
        var hydrogen = Ion.AllElectron("H", 1);
        var study = Molecules.Of([(Ion.AllElectron("Si", 14), default), .. corners.Select(corner => (hydrogen, 1.62 * corner))]) with { Smearing = 500 * 8.617333262e-5 / Units.EvPerHartree };
        var settings = new Rules(study).OnMesh(new MeshRule(study).First() with { SpectrumSplitting = true });
        var system = new MeshedAtoms(study.Crystal, settings.FiniteElements!, study.Functional);
        var bands = MeshGroundState.Find(system, new(system, study.Functional), new MeshSymmetry(system.Quadrature, SpaceGroup.Of(study.Crystal)), settings, freezeCores: false, null).Bands;
        var h = ((ConjugateGradients)bands.Subspace(0)).Projected;
        double exact = 2 * bands.Basis(0).Eigenpairs(h).Levels.Sum(level => level * bands.Statistics.Occupation(level));
        int[] degrees = [.. Enumerable.Range(0, 200).Select(step => (int)(8 * Math.Pow(2, step / 8.0)))];
        int Least(int coreStates)
        {
            bool Holds(int degree) => Math.Abs(2 * (new SpectrumSplitting(h, coreStates, study.Smearing, degree).Of(bands.Statistics.Occupation) * h).Trace().Real - exact) < 1e-4 * study.Crystal.Atoms.Length;
            return degrees.Where((_, step) => degrees.Skip(step).Take(9).All(Holds)).First();
        }

        var (whole, split) = (Least(0), Least(bands.CoreStates));
        Console.WriteLine($"all-electron SiH4 at 500 K, to 0.1 mHa an atom: degree {whole:N0} for the whole spectrum and {split:N0} without the core, {(double)whole / split:F1} times lower");
        return Task.CompletedTask;
    }

    public static async Task Frozen()
    {
        foreach (var (first, second, bond) in (ValueTuple<string, string, double>[])[("Li", "Li", 5.05), ("C", "O", 2.13)])
        {
            var run = await JobRun.Of(
                $"[molecule]\nunit = 'bohr'\nspecies = ['{first}', '{second}']\npositions = [[0, 0, 0], [0, 0, {bond}]]\n[task]\nfrozen_core = true\n[electrons]\nsmearing = '0.02 eV'\n"
                + string.Concat(new[] { first, second }.Distinct().Select(symbol => $"potentials.{symbol} = 'all-electron'\n")), Environment.ProcessorCount);
            double Found(string key) => (double)run.Result["frozenCore"]![key]!;
            Console.WriteLine($"{first}-{second} at {bond} bohr: the core's density errs by {Found("coreDensityError"):F5}, the whole by {Found("densityError"):F5}, "
                + $"and the energy by {1000 * Found("energyErrorEv"):F2} meV; {run.Seconds:F0} s");
        }
    }
}
