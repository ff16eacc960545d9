using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// The terms of the free energy that the density ρ alone fixes: electrostatics, exchange and correlation (the
/// paper, §2.1).
/// </summary>
/// <remarks>
/// Each ion is paired with a spherical cloud of electrons that makes it neutral. With U the potential of
/// these neutral atoms, δρ the density less the clouds, and φ the Hartree potential of δρ,
/// <code>
///     E = ∫ (ρU + ½ δρ φ + e_xc) + ½ Σ repulsion − Σ self-energy
/// </code>
/// The repulsion is that of two ions less that of their clouds, and the self-energy is a cloud's own Hartree
/// energy. A density is held as its values at the quadrature points, followed for a gradient functional by
/// its slope along each axis of the mesh.
/// </remarks>
internal sealed class MeshInteraction
{
    private const int PointsPerTask = 8192;

    private readonly MeshQuadrature quadrature;
    private readonly Functional functional;
    private readonly MeshPoisson poisson;

    /// <summary>U.</summary>
    private readonly double[] neutralAtomPotential;

    /// <summary>The pseudopotentials' model cores, as a density. Only e_xc sees them.</summary>
    private readonly double[][] modelCores;

    /// <summary>½ Σ repulsion − Σ self-energy.</summary>
    private readonly double ionEnergy;

    public MeshInteraction(MeshedAtoms system, Functional functional)
    {
        this.functional = functional;
        quadrature = system.Quadrature;
        poisson = new MeshPoisson(system.Mesh);

        bool withSlopes = functional != Functional.Lda;
        Clouds = OrbitalDensity.Zero(quadrature, withSlopes);
        modelCores = OrbitalDensity.Zero(quadrature, withSlopes);
        neutralAtomPotential = quadrature.CoulombCorrection();
        AddSphericalFunctions(system);
        AddWells(system.Wells);

        var pairs = system.OverlappingPairs();
        double repulsion = pairs.Sum(pair => system.Repulsion(pair, pair.Separation.Length));
        ionEnergy = repulsion / 2 - system.Atoms.Sum(atom => atom.Kind.SelfEnergy);
    }

    /// <summary>The sum of the atoms' clouds, as a density.</summary>
    public double[][] Clouds { get; }

    /// <summary>The energy and the effective potential of a density.</summary>
    public InteractionTerms Evaluate(double[][] density)
    {
        double[] excess = Fields.Subtract(density[0], Clouds[0]);

        // The solver turns the integrals of the charge into the potential at the nodes, in place.
        Complex4[] nodalHartree = quadrature.Loads(excess);
        poisson.Solve(nodalHartree);
        double[] hartree = quadrature.Sample(nodalHartree)[0];

        var energyDensity = new double[excess.Length];
        var xcPotential = new double[excess.Length];
        double[][] potential = Array.ConvertAll(density, part => new double[part.Length]);
        Mat3 metric = quadrature.Mesh.Metric;
        void EvaluatePoints(int first, int end)
        {
            for (int i = first; i < end; i++)
            {
                // The axes may be skew, so |∇ρ|² = ∂ₐρ gᵃᵇ ∂ᵦρ, with the metric g.
                Vec3 slopes = SlopesWithCores(density, i);
                Vec3 raisedSlopes = slopes * metric;
                double withCores = density[0][i] + modelCores[0][i];
                double squaredGradient = slopes.Dot(raisedSlopes);
                var (xcEnergy, byDensity, bySquaredGradient) = functional.At(withCores, squaredGradient);

                energyDensity[i] = xcEnergy + density[0][i] * neutralAtomPotential[i];
                xcPotential[i] = byDensity;
                potential[0][i] = neutralAtomPotential[i] + hartree[i] + byDensity;
                for (int part = 1; part < density.Length; part++)
                    potential[part][i] = 2 * bySquaredGradient * raisedSlopes[part - 1];
            }
        }

        Threads.ForRanges(excess.Length, PointsPerTask, EvaluatePoints);

        double hartreeEnergy = quadrature.Integrate(excess, hartree) / 2;
        double energy = Fields.Dot(quadrature.Weights, energyDensity) + hartreeEnergy + ionEnergy;
        return new InteractionTerms(potential, energyDensity, xcPotential, excess, nodalHartree, energy);
    }

    /// <summary>The slopes of the density plus the model cores at a point; zero in the LDA.</summary>
    private Vec3 SlopesWithCores(double[][] density, int point)
    {
        if (density.Length == 1)
            return default;
        return new Vec3(
            density[1][point] + modelCores[1][point],
            density[2][point] + modelCores[2][point],
            density[3][point] + modelCores[3][point]
        );
    }

    /// <summary>Adds each atom's potential, cloud and model core to the fields of all the atoms.</summary>
    private void AddSphericalFunctions(MeshedAtoms system)
    {
        Mat3 toAxes = system.Mesh.Directions.Transpose;
        void AddToDensity(
            double[][] density,
            RadialFunction function,
            int point,
            Vec3 offset,
            double distance
        )
        {
            var (value, slope, _) = function.At(distance);
            density[0][point] += value;
            for (int part = 1; part < density.Length; part++)
                density[part][point] += slope / distance * (offset * toAxes)[part - 1];
        }

        void AddAtom(int atom, int point, Vec3 offset, double distance)
        {
            NeutralAtom kind = system.Atoms[atom].Kind;
            neutralAtomPotential[point] += kind.Potential(distance).Value;
            AddToDensity(Clouds, kind.Cloud, point, offset, distance);
            if (kind.Core is not null)
                AddToDensity(modelCores, kind.Core, point, offset, distance);
        }

        // Each point is written by one thread alone, so no accumulator is needed.
        system.VisitPointsNearAtoms(
            radiusOf: atom => system.Atoms[atom].Kind.Radius,
            newAccumulator: () => 0,
            visit: (_, atom, point, offset, distance) => AddAtom(atom, point, offset, distance)
        );
    }

    /// <summary>Adds the pseudopotentials' wells to U, without the weights that their tables carry.</summary>
    private void AddWells(AtomicFunctions wells)
    {
        foreach (Patch patch in quadrature.Patches)
        {
            foreach (AtomicFunctionTable well in wells[patch])
            {
                for (int row = 0; row < well.Points.Length; row++)
                {
                    int point = patch.Offset + well.Points[row];
                    neutralAtomPotential[point] += well.Parts[0][row] / quadrature.Weights[point];
                }
            }
        }
    }
}
