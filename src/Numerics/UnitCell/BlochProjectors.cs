using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Dft.Numerics.UnitCell;

/// <summary>
/// The non-local potential Σ e |p⟩⟨p| at a k-point (docs/method.md, "Projectors"). It acts in real space, on
/// the periodic parts u of orbitals ψ = exp(ik·x) u. It holds scratch arrays, so it serves one thread.
/// </summary>
internal sealed class BlochProjectors
{
    private const int GroupSize = TabulatedCloud.GroupSize;

    /// <summary>One atom's bound on the spectrum gains a fifth, for the overlap of neighbours.</summary>
    private const double OverlapAllowance = 1.2;

    private readonly TabulatedCloud[] atoms;

    /// <summary>exp(ik·x) at the points of each atom.</summary>
    private readonly Complex[][] phases;

    /// <summary>⟨p|ψ⟩ for the projectors of each atom, and the orbitals last projected.</summary>
    private readonly Complex4[][] overlaps;

    /// <summary>Scratch: four functions, with their Bloch phase, at the points of one atom.</summary>
    private readonly Complex4[] nearAtom;

    /// <param name="atoms">The projectors of each atom.</param>
    /// <param name="counts">The grid's points along each vector of the cell.</param>
    /// <param name="k">The k-point, in units of the reciprocal vectors.</param>
    public BlochProjectors(TabulatedCloud[] atoms, Int3 counts, Vec3 k)
    {
        this.atoms = atoms;
        Vec3 anglePerStep = 2 * Math.PI * k.Over(counts);
        Complex PhaseAt(Int3 point) => Complex.FromPolarCoordinates(1, anglePerStep.Dot(point));

        phases = Array.ConvertAll(atoms, atom => Array.ConvertAll(atom.Cloud.Points, PhaseAt));
        overlaps = Array.ConvertAll(atoms, atom => new Complex4[GroupSize * atom.Groups.Length]);
        nearAtom = new Complex4[atoms.Max(atom => atom.Indices.Length)];
    }

    /// <summary>An upper bound on the eigenvalues of the non-local potential.</summary>
    public double LargestEnergy => OverlapAllowance * atoms.Max(atom => atom.LargestEnergy);

    /// <summary>Finds every ⟨p|ψ⟩, and keeps them for one call of <see cref="AddTo"/>.</summary>
    public void Project(Complex4[] field)
    {
        for (int atom = 0; atom < atoms.Length; atom++)
            ProjectOnAtom(atom, field);
    }

    /// <summary>Adds scale · Σ e |p⟩⟨p|ψ⟩ to a field, for the orbitals ψ last projected.</summary>
    public void AddTo(Complex4[] field, double scale)
    {
        for (int atom = 0; atom < atoms.Length; atom++)
            AddAtomTo(atom, field, scale);
    }

    /// <summary>
    /// Adds Σ weight · Re ψ(x) ⟨ψ|p⟩, over four orbitals, to the column of each projector p of one atom. Over
    /// all orbitals, with their occupations for weights, a column sums to f(H) p at the atom's points.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddColumns(int atom, Complex4[] field, Vector256<double> weights, double[][] columns)
    {
        ProjectOnAtom(atom, field);
        for (int projector = 0; projector < columns.Length; projector++)
        {
            Complex4 overlap = weights * overlaps[atom][projector];
            double[] column = columns[projector];
            for (int i = 0; i < column.Length; i++)
                column[i] += Vector256.Sum(overlap.Re * nearAtom[i].Re + overlap.Im * nearAtom[i].Im);
        }
    }

    /// <summary>Finds one atom's overlaps, and leaves ψ at its points in <see cref="nearAtom"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void ProjectOnAtom(int atom, Complex4[] field)
    {
        int[] indices = atoms[atom].Indices;
        Complex[] phase = phases[atom];
        Span<Complex4> orbitals = nearAtom.AsSpan(0, indices.Length);
        for (int i = 0; i < orbitals.Length; i++)
            orbitals[i] = phase[i] * field[indices[i]];

        double[][] groups = atoms[atom].Groups;
        for (int group = 0; group < groups.Length; group++)
        {
            double[] values = groups[group];
            Complex4 first = default;
            Complex4 second = default;
            Complex4 third = default;
            for (int i = 0; i < orbitals.Length; i++)
            {
                first = first.Plus(values[GroupSize * i], orbitals[i]);
                second = second.Plus(values[GroupSize * i + 1], orbitals[i]);
                third = third.Plus(values[GroupSize * i + 2], orbitals[i]);
            }

            overlaps[atom][GroupSize * group] = first;
            overlaps[atom][GroupSize * group + 1] = second;
            overlaps[atom][GroupSize * group + 2] = third;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddAtomTo(int atom, Complex4[] field, double scale)
    {
        // The overlaps become the amplitudes scale · e ⟨p|ψ⟩, in place.
        Complex4[] amplitudes = overlaps[atom];
        double[] energies = atoms[atom].Cloud.Energies;
        for (int projector = 0; projector < energies.Length; projector++)
            amplitudes[projector] = scale * energies[projector] * amplitudes[projector];

        int[] indices = atoms[atom].Indices;
        Span<Complex4> sum = nearAtom.AsSpan(0, indices.Length);
        sum.Clear();
        double[][] groups = atoms[atom].Groups;
        for (int group = 0; group < groups.Length; group++)
        {
            double[] values = groups[group];
            Complex4 first = amplitudes[GroupSize * group];
            Complex4 second = amplitudes[GroupSize * group + 1];
            Complex4 third = amplitudes[GroupSize * group + 2];
            for (int i = 0; i < sum.Length; i++)
            {
                sum[i] = sum[i]
                    .Plus(values[GroupSize * i], first)
                    .Plus(values[GroupSize * i + 1], second)
                    .Plus(values[GroupSize * i + 2], third);
            }
        }

        // The conjugate phase takes the sum back to a periodic part.
        Complex[] phase = phases[atom];
        for (int i = 0; i < sum.Length; i++)
            field[indices[i]] = field[indices[i]].Plus(phase[i].Real, -phase[i].Imaginary, sum[i]);
    }
}
