namespace Dft.Numerics.Problems;

/// <summary>What the earlier runs of a job have solved, for later ones to use.</summary>
/// <param name="hasManySizes">
/// Whether the job has specimens of several sizes. If not, no core is kept.
/// </param>
internal sealed class EarlierSolutions(bool hasManySizes)
{
    /// <summary>Cores hold their fields, so few are kept: a pair of unlike defects, and each alone.</summary>
    private const int MostCores = 3;

    private readonly List<(Problem Problem, object Core)> cores = [];
    private readonly List<(Problem Problem, double Energy)> energies = [];

    /// <summary>The solved core of the same problem in a specimen of any size, if it has been kept.</summary>
    public TCore? CoreOf<TCore>(Problem problem)
        where TCore : class => cores.Find(known => known.Problem.IsResized(problem)).Core as TCore;

    public void KeepCore(Problem problem, object core)
    {
        if (!hasManySizes)
            return;

        cores.RemoveAll(known => known.Problem.IsResized(problem));
        cores.Add((problem, core));
        if (cores.Count > MostCores)
            cores.RemoveAt(0);
    }

    /// <summary>A problem's energy, which is computed only the first time that it is asked for.</summary>
    public async Task<double> EnergyOf(Problem problem, Func<Task<double>> compute)
    {
        foreach (var (known, knownEnergy) in energies)
        {
            if (known.IsResized(problem) && known.SpecimenSize == problem.SpecimenSize)
                return knownEnergy;
        }

        double energy = await compute();
        energies.Add((problem, energy));
        return energy;
    }
}
