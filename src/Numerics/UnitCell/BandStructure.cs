using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>The orbitals of a periodic cell at every irreducible k-point, and sums over the Brillouin zone.</summary>
internal sealed class BandStructure
{
    /// <summary>A k-point gains bands while its highest is fuller than this.</summary>
    public const double EmptyBand = 1e-7;

    private const int PartialSums = 8;

    private readonly Grid grid;
    private readonly FourierTransform fourier;
    private readonly double electrons;
    private readonly double smearing;
    private readonly BlochKinetic kinetic;
    private readonly ImmutableArray<KPoint> points;
    private readonly Subspace[] subspaces;
    private readonly Orbits orbits;
    private readonly TabulatedCloud[] clouds;
    private FermiDirac? statistics;

    public BandStructure(FourierGrid space, Crystal crystal, UnitCellSettings settings, ImmutableArray<SymmetryOperation> group)
    {
        (grid, fourier, electrons, smearing) = (space.Grid, space.Transform, crystal.Electrons, settings.Smearing);
        kinetic = new(new Stencil(grid, settings.StencilOrder), grid.Counts);
        points = KMesh.Irreducible(settings.KMesh, group);
        orbits = new(grid.Counts, group);
        clouds = TabulatedCloud.Of(crystal, grid);
        subspaces = Threads.Map(points.Length, k => new Subspace(kinetic.Energies(points[k].Fractional), BandsFor(crystal, smearing)));
    }

    public FermiDirac Statistics => statistics ?? throw new InvalidOperationException("No potential has been solved yet.");

    public double LowestLevel => subspaces.Min(subspace => subspace.Levels[0]);

    /// <summary>The gap above the band that the electrons would just fill, or zero in a metal.</summary>
    public double Gap => electrons % 2 != 0 ? 0 : Math.Max(0, subspaces.Min(s => s.Levels[Filled]) - subspaces.Max(s => s.Levels[Filled - 1]));

    public double Residual => Math.Sqrt(points.Select((point, k) => point.Weight * Math.Pow(subspaces[k].Residual, 2)).Sum());

    private int Filled => (int)Math.Ceiling(electrons / 2);

    /// <summary>The free-electron count of states up to where they are empty, and a few to spare.</summary>
    public static int BandsFor(Crystal crystal, double smearing)
    {
        double fermiEnergy = Math.Pow(ElectronGas.FermiWavenumber(crystal.MeanDensity), 2) / 2;
        return (int)Math.Min(1e9, crystal.Electrons / 2 * Math.Pow(1 - Math.Log(EmptyBand) * smearing / fermiEnergy, 1.5)) + 3;
    }

    /// <summary>Brings the orbitals and the Fermi level up to date with a potential.</summary>
    public void Solve(double[] potential, double tolerance)
    {
        for (int[] stale = [.. Enumerable.Range(0, points.Length)]; stale.Length > 0;)
        {
            Threads.For(stale.Length, i => subspaces[stale[i]].Improve(
                new PlaneWaveHamiltonian(fourier, subspaces[stale[i]].Kinetic, potential, new(clouds, grid.Counts, points[stale[i]].Fractional)), statistics, statistics is null ? Filled : 0, tolerance));
            statistics = FermiDirac.Holding(electrons, smearing, Trace, LowestLevel, subspaces.Max(subspace => subspace.Levels[^1]));
            stale = [.. Enumerable.Range(0, points.Length).Where(k => Statistics.Occupation(subspaces[k].Levels[^1]) > EmptyBand)];
            foreach (int k in stale) subspaces[k].Grow(1 + subspaces[k].Levels.Length / 8);
        }
    }

    /// <summary>Σ function(ε) over all states of one cell, spin included.</summary>
    public double Trace(Func<double, double> function)
    {
        double sum = 0;
        for (int k = 0; k < points.Length; k++) sum += 2 * points[k].Weight * subspaces[k].Levels.Sum(function);
        return sum;
    }

    /// <summary>Σ function(ε) |ψ(x)|² over all states, spin included.</summary>
    public double[] Density(Func<double, double> function)
    {
        var shares = Threads.Map(points.Length, k => subspaces[k].Density(level => 2 * points[k].Weight * function(level) / grid.Volume, fourier));
        return orbits.Symmetrise(shares.Aggregate((sum, share) => Fields.Add(sum, share)));
    }

    /// <summary>The kinetic energy's derivative by strain, before symmetrisation.</summary>
    public Mat3 StrainDerivative() => Mat3.Sum(Threads.Map(points.Length, k =>
        2 * points[k].Weight * kinetic.StrainDerivative(points[k].Fractional, subspaces[k].Population(Statistics.Occupation))));

    /// <summary>
    /// What the projectors of each of some atoms give in states filled by a function, before symmetrisation.
    /// The atoms need not be those that the orbitals belong to.
    /// </summary>
    public ProjectorTerm[] ProjectorTerms(Crystal atoms, Func<double, double> function)
    {
        if (!atoms.IsNonlocal) return new ProjectorTerm[atoms.Atoms.Length];
        var probes = TabulatedCloud.Of(atoms, grid);
        double[][][] Zero() => Array.ConvertAll(probes, probe => Array.ConvertAll(probe.Cloud.Energies, _ => new double[probe.Indices.Length]));

        // A fixed number of partial sums bounds the memory, and keeps the bits whatever the threads.
        var shares = Threads.Map(Math.Min(PartialSums, points.Length), first =>
        {
            var columns = Zero();
            for (int k = first; k < points.Length; k += PartialSums)
            {
                var (projectors, weight) = (new BlochProjectors(probes, grid.Counts, points[k].Fractional), points[k].Weight / grid.Size);
                subspaces[k].Visit(level => weight * function(level), fourier, (orbitals, weights) =>
                {
                    for (int a = 0; a < probes.Length; a++) projectors.AddColumns(a, orbitals, weights, columns[a]);
                });
            }

            return columns;
        });
        return Threads.Map(probes.Length, a => ProjectorTerm.Sum(probes[a].Cloud.Energies.Select((_, p) =>
            probes[a].Cloud.Term(p, shares.Select(share => share[a][p]).Aggregate((sum, share) => Fields.Add(sum, share))))));
    }
}
