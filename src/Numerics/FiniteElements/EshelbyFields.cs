using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// The two fields of <see cref="ConfigurationalForces"/>, summed term by term: Eshelby's tensor Σ, and the
/// force density b on the functions that move with the atoms. Both carry the quadrature weights.
/// </summary>
/// <param name="system">The atoms and their mesh.</param>
/// <param name="total">Gains the integral of each atom's own b, and its virial.</param>
internal sealed class EshelbyFields(MeshedAtoms system, ForceAccumulator total)
{
    /// <summary>A model core's derivatives are taken at least this far from its centre, in bohr.</summary>
    private const double LeastCoreDistance = 1e-3;

    private readonly MeshQuadrature quadrature = system.Quadrature;
    private readonly SpectralMesh mesh = system.Mesh;

    /// <summary>Σ at each quadrature point.</summary>
    public Mat3[] Tensor { get; } = new Mat3[system.Quadrature.Size];

    /// <summary>The sum of every atom's b at each quadrature point.</summary>
    public Vec3[] ForceDensity { get; } = new Vec3[system.Quadrature.Size];

    /// <summary>
    /// Adds the terms of each occupied orbital ψ of level ε, in the non-local potential V = Σ e |β⟩⟨β|:
    /// <code>
    ///     Σ += (½ |∇ψ|² − ε |ψ|² + 2 ψ* V ψ) 1 − ∇ψ* ⊗ ∇ψ
    ///     b += 2 ψ* ∇β e ⟨β|ψ⟩
    /// </code>
    /// </summary>
    public void AddOrbitals(MeshBands bands)
    {
        for (int k = 0; k < bands.Count; k++)
        {
            OrbitalBasis basis = bands.Basis(k);
            var projectors = new BlochSums(system.Projectors, basis.K);
            var occupied = bands.Paired(k, bands.Occupied(k));
            var energyWeighted = bands.Paired(k, bands.EnergyWeighted(k));
            foreach (var (block, weightedBlock) in occupied.Zip(energyWeighted))
                AddBlock(basis, projectors, block, weightedBlock);
        }
    }

    /// <summary>
    /// Adds the terms of <see cref="MeshInteraction"/>, in its notation. Here f is the flux of a gradient
    /// functional, and u, n and c are one atom's potential, cloud and model core:
    /// <code>
    ///     Σ += (e_xc + ρU + δρ φ − |∇φ|²/8π) 1 + ∇φ ⊗ ∇φ/4π − f ⊗ ∇ρ
    ///     b += ρ ∇u − φ ∇n + v_xc ∇c + f · ∇∇c
    /// </code>
    /// </summary>
    public void AddDensity(double[][] density, InteractionTerms terms)
    {
        double[][] hartree = quadrature.Sample(terms.Hartree, withSlopes: true);
        AddTensorOfDensity(density, terms, hartree);
        AddForcesOnSphericalFunctions(density[0], terms, hartree[0]);
        AddForcesOnWells(density[0]);
    }

    /// <summary>Re a* b, summed over the four orbitals.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(Complex4 a, Complex4 b) => Vector256.Sum(a.Dot(b));

    /// <summary>The three parts that follow a field's values, at a point; zero if it has none.</summary>
    private static Vec3 AlongAxes(double[][] field, int point) =>
        field.Length == 1 ? default : new Vec3(field[1][point], field[2][point], field[3][point]);

    /// <summary>The Cartesian gradient of a field that has slopes; zero for one that has none.</summary>
    private Vec3 Gradient(double[][] field, int point) => AlongAxes(field, point) * mesh.Dual;

    /// <summary>The Cartesian flux f; zero in the LDA.</summary>
    private Vec3 Flux(InteractionTerms terms, int point) =>
        AlongAxes(terms.Potential, point) * mesh.Directions;

    private ForceAccumulator NewSum() => new ForceAccumulator(system.Atoms.Length);

    /// <summary>Adds one atom's b at one point, which lies at an offset from the atom.</summary>
    private void AddForce(ForceAccumulator sum, int atom, int point, Vec3 offset, Vec3 force)
    {
        ForceDensity[point] += force;
        sum.Add(atom, offset, force);
    }

    private void AddBlock(
        OrbitalBasis basis,
        BlochSums projectors,
        Complex4[] block,
        Complex4[] weightedBlock
    )
    {
        using RealSpaceOrbitals orbitals = basis.Expand(block);
        using RealSpaceOrbitals energyWeighted = basis.Expand(weightedBlock);
        Complex4[] amplitudes = orbitals.Amplitudes(projectors);
        void AddPatch(Patch patch, PatchField field, ForceAccumulator sum)
        {
            using var second = new PatchField(patch.Count, withSlopes: false);
            orbitals.Evaluate(patch, field);
            energyWeighted.Evaluate(patch, second);
            AddKinetic(patch, field, second.Value, basis.K);

            // The second field has served, and its four arrays become scratch.
            AddNonlocal(patch, field.Value, projectors, amplitudes, [second.Value, .. second.Spare], sum);
        }

        total.Add(quadrature.Sweep(withSlopes: true, NewSum, AddPatch));
    }

    /// <summary>Σ += (½ |∇ψ|² − ε |ψ|²) 1 − ∇ψ* ⊗ ∇ψ, on one patch.</summary>
    /// <param name="patch">The patch.</param>
    /// <param name="field">The periodic parts u of four orbitals, with their slopes.</param>
    /// <param name="energyWeighted">ε u.</param>
    /// <param name="k">The Cartesian k-point.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddKinetic(Patch patch, PatchField field, Complex4[] energyWeighted, Vec3 k)
    {
        Mat3 toCartesian = mesh.Dual.Transpose;
        for (int i = 0; i < patch.Count; i++)
        {
            Complex4 u = field.Value[i];
            Complex4 slope0 = field.Slope[0][i];
            Complex4 slope1 = field.Slope[1][i];
            Complex4 slope2 = field.Slope[2][i];

            // The Cartesian components of (∇ + ik) u, which is ∇ψ without its phase.
            Complex4 x = toCartesian.A.Contract(slope0, slope1, slope2).PlusI(k.X * u);
            Complex4 y = toCartesian.B.Contract(slope0, slope1, slope2).PlusI(k.Y * u);
            Complex4 z = toCartesian.C.Contract(slope0, slope1, slope2).PlusI(k.Z * u);
            var gradientProducts = new Mat3(
                new Vec3(Dot(x, x), Dot(x, y), Dot(x, z)),
                new Vec3(Dot(x, y), Dot(y, y), Dot(y, z)),
                new Vec3(Dot(x, z), Dot(y, z), Dot(z, z))
            );

            int point = patch.Offset + i;
            double isotropic = gradientProducts.Trace / 2 - Dot(u, energyWeighted[i]);
            Tensor[point] += quadrature.Weights[point] * (isotropic * Mat3.Identity - gradientProducts);
        }
    }

    /// <summary>Σ += 2 ψ* β e ⟨β|ψ⟩ 1 and b += 2 ψ* ∇β e ⟨β|ψ⟩, on one patch.</summary>
    /// <param name="patch">The patch.</param>
    /// <param name="orbitals">The values of four orbitals on it.</param>
    /// <param name="projectors">The β, whose tables carry the quadrature weights.</param>
    /// <param name="amplitudes">e ⟨β|ψ⟩ for each.</param>
    /// <param name="parts">Scratch for one atom's sum of β e ⟨β|ψ⟩, and for its three slopes.</param>
    /// <param name="sum">Gains the forces.</param>
    private void AddNonlocal(
        Patch patch,
        Complex4[] orbitals,
        BlochSums projectors,
        Complex4[] amplitudes,
        Complex4[][] parts,
        ForceAccumulator sum
    )
    {
        foreach (var (index, table) in system.Projectors[patch].Index())
        {
            for (int part = 0; part < parts.Length; part++)
                projectors.Sum(patch, index, part, amplitudes, parts[part]);

            for (int row = 0; row < table.Points.Length; row++)
            {
                int i = table.Points[row];
                double Term(int part) => 2 * Dot(orbitals[i], parts[part][row]);

                int point = patch.Offset + i;
                Tensor[point] += Term(0) * Mat3.Identity;
                Vec3 force = new Vec3(Term(1), Term(2), Term(3)) * mesh.Dual;
                AddForce(sum, table.Atom, point, patch.Position(i) - table.Centre, force);
            }
        }
    }

    private void AddTensorOfDensity(double[][] density, InteractionTerms terms, double[][] hartree)
    {
        for (int point = 0; point < quadrature.Size; point++)
        {
            Vec3 hartreeGradient = Gradient(hartree, point);
            double fieldEnergy = hartreeGradient.LengthSquared / (8 * Math.PI);
            double excessEnergy = terms.Excess[point] * hartree[0][point];
            double isotropic = terms.EnergyDensity[point] + excessEnergy - fieldEnergy;

            Mat3 electrostatic = hartreeGradient.Outer(hartreeGradient) / (4 * Math.PI);
            Mat3 fromFlux = Flux(terms, point).Outer(Gradient(density, point));
            Mat3 tensor = isotropic * Mat3.Identity + electrostatic - fromFlux;
            Tensor[point] += quadrature.Weights[point] * tensor;
        }
    }

    private void AddForcesOnSphericalFunctions(double[] density, InteractionTerms terms, double[] hartree)
    {
        void AddPoint(ForceAccumulator sum, int atom, int point, Vec3 offset, double distance)
        {
            NeutralAtom kind = system.Atoms[atom].Kind;
            double coreDistance = Math.Max(distance, LeastCoreDistance);
            var (_, coreSlope, coreCurvature) = kind.Core?.At(coreDistance) ?? default;

            double onPotential = density[point] * kind.Potential(distance).Slope;
            double onCloud = hartree[point] * kind.Cloud.At(distance).Slope;
            double onCore = terms.ExchangeCorrelationPotential[point] * coreSlope;

            // For a spherical c and the unit vector r̂, f · ∇∇c = (c″ − c′/r) (f · r̂) r̂ + (c′/r) f.
            Vec3 outward = offset / distance;
            Vec3 flux = Flux(terms, point);
            double transverseCurvature = coreSlope / coreDistance;
            double fromFlux = (coreCurvature - transverseCurvature) * flux.Dot(outward);

            Vec3 force = (onPotential - onCloud + onCore + fromFlux) * outward + transverseCurvature * flux;
            AddForce(sum, atom, point, offset, quadrature.Weights[point] * force);
        }

        total.Add(system.VisitPointsNearAtoms(atom => system.Atoms[atom].Kind.Radius, NewSum, AddPoint));
    }

    /// <summary>ρ ∇u for the wells, which are the part of u that is tabulated, with its weights.</summary>
    private void AddForcesOnWells(double[] density)
    {
        foreach (Patch patch in quadrature.Patches)
        {
            foreach (AtomicFunctionTable well in system.Wells[patch])
            {
                foreach (var (row, i) in well.Points.Index())
                {
                    int point = patch.Offset + i;
                    Vec3 force = density[point] * AlongAxes(well.Parts, row) * mesh.Dual;
                    AddForce(total, well.Atom, point, patch.Position(i) - well.Centre, force);
                }
            }
        }
    }
}
