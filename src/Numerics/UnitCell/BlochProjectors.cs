using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;

namespace Dft.Numerics.UnitCell;

/// <summary>An atom's projectors on a periodic grid, in groups of three, point by point.</summary>
internal sealed class TabulatedCloud
{
    public const int Group = 3;

    public TabulatedCloud(ProjectorSet set, Grid grid, Vec3 fractional)
    {
        Cloud = new(set, grid.Steps, fractional.Times(grid.Counts));
        Indices = Array.ConvertAll(Cloud.Points, grid.Counts.IndexOf);
        double[][] values = [.. Enumerable.Range(0, set.Count).Select(Cloud.Values)];
        Groups = [.. values.Chunk(Group).Select(three => Enumerable.Range(0, Group * Indices.Length).Select(i => i % Group < three.Length ? three[i % Group][i / Group] : 0).ToArray())];

        // Projectors of different l or m are orthogonal, so the trace over one l bounds its eigenvalues.
        var shells = set.Shells.SelectMany(shell => Enumerable.Range(0, 2 * shell.AngularMomentum + 1).Select(m => (shell.AngularMomentum, m)));
        LargestEnergy = shells.Zip(values.Zip(Cloud.Energies, (p, e) => Math.Max(0, e) * Fields.Dot(p, p))).GroupBy(pair => pair.First).Select(same => same.Sum(pair => pair.Second)).DefaultIfEmpty().Max();
    }

    public ProjectorCloud Cloud { get; }

    public int[] Indices { get; }

    public double[][] Groups { get; }

    /// <summary>A bound on the top of the spectrum.</summary>
    public double LargestEnergy { get; }

    /// <summary>One for each atom of a crystal. Those of local ions are empty.</summary>
    public static TabulatedCloud[] Of(Crystal crystal, Grid grid)
    {
        var sets = crystal.Species.ToDictionary(ion => ion, ion => ProjectorSet.For(ion, grid));
        return Threads.Map(crystal.Atoms.Length, a => new TabulatedCloud(sets[crystal.Atoms[a].Ion], grid, crystal.Atoms[a].Fractional));
    }
}

/// <summary>The non-local potential Σ e |p⟩⟨p| at a k-point, on the periodic parts u of orbitals exp(ik·x) u. It serves one thread.</summary>
internal sealed class BlochProjectors
{
    private readonly TabulatedCloud[] atoms;
    private readonly Complex[][] phases;
    private readonly Complex4[][] overlaps;
    private readonly Complex4[] orbital;

    public BlochProjectors(TabulatedCloud[] atoms, Int3 counts, Vec3 k)
    {
        this.atoms = atoms;
        var perStep = 2 * Math.PI * k.Over(counts);
        phases = Array.ConvertAll(atoms, atom => Array.ConvertAll(atom.Cloud.Points, point => Complex.FromPolarCoordinates(1, perStep.Dot(point))));
        overlaps = Array.ConvertAll(atoms, atom => new Complex4[TabulatedCloud.Group * atom.Groups.Length]);
        orbital = new Complex4[atoms.Max(atom => atom.Indices.Length)];
    }

    /// <summary>A bound on the top of the spectrum, with a fifth to spare for the overlap of neighbouring atoms.</summary>
    public double LargestEnergy => 1.2 * atoms.Max(atom => atom.LargestEnergy);

    /// <summary>Finds and keeps every ⟨p|ψ⟩.</summary>
    public void Project(Complex4[] field)
    {
        for (int a = 0; a < atoms.Length; a++) Project(a, field);
    }

    /// <summary>Adds scale · Σ e |p⟩⟨p|ψ⟩ to a field, for the orbitals last projected.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Complex4[] field, double scale)
    {
        for (int a = 0; a < atoms.Length; a++)
        {
            var (indices, energies, phase) = (atoms[a].Indices, atoms[a].Cloud.Energies, phases[a]);
            var sum = orbital.AsSpan(0, indices.Length);
            sum.Clear();
            for (int p = 0; p < energies.Length; p++) overlaps[a][p] = scale * energies[p] * overlaps[a][p];
            for (int g = 0; g < atoms[a].Groups.Length; g++)
            {
                var (values, c0, c1, c2) = (atoms[a].Groups[g], overlaps[a][3 * g], overlaps[a][3 * g + 1], overlaps[a][3 * g + 2]);
                for (int i = 0; i < sum.Length; i++)
                    sum[i] = sum[i].Plus(Vector256.Create(values[3 * i]), c0).Plus(Vector256.Create(values[3 * i + 1]), c1).Plus(Vector256.Create(values[3 * i + 2]), c2);
            }

            for (int i = 0; i < sum.Length; i++) field[indices[i]] = field[indices[i]].Plus(phase[i].Real, -phase[i].Imaginary, sum[i]);
        }
    }

    /// <summary>Adds Σ weight · Re ψ(x) ⟨ψ|p⟩ over four orbitals to each projector's column, for one atom.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddColumns(int atom, Complex4[] field, Vector256<double> weights, double[][] columns)
    {
        Project(atom, field);
        for (int p = 0; p < columns.Length; p++)
        {
            var (overlap, column) = (weights * overlaps[atom][p], columns[p]);
            for (int i = 0; i < column.Length; i++) column[i] += Vector256.Sum(overlap.Re * orbital[i].Re + overlap.Im * orbital[i].Im);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(int a, Complex4[] field)
    {
        var (indices, phase) = (atoms[a].Indices, phases[a]);
        var near = orbital.AsSpan(0, indices.Length);
        for (int i = 0; i < near.Length; i++) near[i] = phase[i] * field[indices[i]];
        for (int g = 0; g < atoms[a].Groups.Length; g++)
        {
            double[] values = atoms[a].Groups[g];
            Complex4 c0 = default, c1 = default, c2 = default;
            for (int i = 0; i < near.Length; i++)
            {
                c0 = c0.Plus(Vector256.Create(values[3 * i]), near[i]);
                c1 = c1.Plus(Vector256.Create(values[3 * i + 1]), near[i]);
                c2 = c2.Plus(Vector256.Create(values[3 * i + 2]), near[i]);
            }

            (overlaps[a][3 * g], overlaps[a][3 * g + 1], overlaps[a][3 * g + 2]) = (c0, c1, c2);
        }
    }
}
