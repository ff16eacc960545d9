using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements;

/// <summary>What a density makes.</summary>
/// <param name="Potential">δE/δρ, and for a gradient functional the flux ∂e/∂(∂ₐρ) along each axis.</param>
/// <param name="EnergyDensity">e<sub>xc</sub> + ρU.</param>
/// <param name="ByDensity">∂e<sub>xc</sub>/∂ρ.</param>
/// <param name="Excess">δρ, the density less the atoms' clouds.</param>
/// <param name="Hartree">The nodal values of its potential φ.</param>
/// <param name="Energy">E.</param>
internal sealed record Response(double[][] Potential, double[] EnergyDensity, double[] ByDensity, double[] Excess, Complex4[] Hartree, double Energy);

/// <summary>
/// The terms of the free energy that the density alone fixes: E = ∫ (ρU + ½ δρ φ + e<sub>xc</sub>) + ½ Σ repulsion − Σ self-energy,
/// where U is the potential of the neutral atoms. A density is a field, followed for a gradient functional by its slope along each axis.
/// </summary>
internal sealed class MeshInteraction
{
    private readonly MeshQuadrature quadrature;
    private readonly Functional functional;
    private readonly MeshPoisson poisson;
    private readonly double[] neutral;
    private readonly double[][] cores;
    private readonly double ions;

    public MeshInteraction(MeshedAtoms system, Functional functional)
    {
        (quadrature, this.functional, poisson) = (system.Quadrature, functional, new(system.Mesh));
        double[][] Zero() => [.. Enumerable.Range(0, functional == Functional.Lda ? 1 : 4).Select(_ => new double[quadrature.Size])];
        (Clouds, cores, neutral) = (Zero(), Zero(), quadrature.CoulombCorrection());
        var toAxes = system.Mesh.Directions.Transpose;
        void Add(double[][] field, Atoms.RadialFunction? function, int point, Vec3 offset, double r)
        {
            if (function is null) return;
            var (value, slope, _) = function.At(r);
            field[0][point] += value;
            for (int axis = 1; axis < field.Length; axis++) field[axis][point] += slope / r * (offset * toAxes)[axis - 1];
        }

        system.Around(atom => system.Atoms[atom].Kind.Radius, () => 0, (_, atom, point, offset, r) =>
        {
            var kind = system.Atoms[atom].Kind;
            neutral[point] += kind.Potential(r).Value;
            Add(Clouds, kind.Cloud, point, offset, r);
            Add(cores, kind.Core, point, offset, r);
        });
        foreach (var patch in quadrature.Patches)
            foreach (var well in system.Wells[patch])
                foreach (var (row, point) in well.Points.Index())
                    neutral[patch.Offset + point] += well.Parts[0][row] / quadrature.Weights[patch.Offset + point];

        ions = system.Pairs().Sum(pair => system.Atoms[pair.Atom].Kind.Repulsion(system.Atoms[pair.Other].Kind, pair.Vector.Length)) / 2 - system.Atoms.Sum(atom => atom.Kind.SelfEnergy);
    }

    /// <summary>The sum of the atoms' clouds, as a density.</summary>
    public double[][] Clouds { get; }

    public Response To(double[][] density)
    {
        var (excess, metric) = (Fields.Subtract(density[0], Clouds[0]), quadrature.Mesh.Metric);
        var nodal = quadrature.Loads(excess);
        poisson.Solve(nodal);
        double[] hartree = quadrature.Sample(nodal)[0], energy = new double[excess.Length], byDensity = new double[excess.Length];
        var potential = Array.ConvertAll(density, part => new double[part.Length]);
        Threads.ForRanges(excess.Length, 8192, (first, end) =>
        {
            for (int i = first; i < end; i++)
            {
                Vec3 slopes = density.Length == 1 ? default : new(density[1][i] + cores[1][i], density[2][i] + cores[2][i], density[3][i] + cores[3][i]), raised = slopes * metric;
                (double exchangeCorrelation, byDensity[i], double byGradient) = functional.At(density[0][i] + cores[0][i], slopes.Dot(raised));
                (energy[i], potential[0][i]) = (exchangeCorrelation + density[0][i] * neutral[i], neutral[i] + hartree[i] + byDensity[i]);
                for (int axis = 1; axis < density.Length; axis++) potential[axis][i] = 2 * byGradient * raised[axis - 1];
            }
        });
        return new(potential, energy, byDensity, excess, nodal, Fields.Dot(quadrature.Weights, energy) + quadrature.Integrate(excess, hartree) / 2 + ions);
    }
}
