using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// Forces and stress from inner variations. Space is displaced by Υ(x), and carries the basis with it, so there is no Pulay term:
/// δF = ∫ Σ : ∇Υ + Σ<sub>atoms</sub> ∫ b · (Υ(x) − Υ(R)), where Σ is Eshelby's tensor and b the pull of an atom's own functions.
/// A force takes Υ to be a bump that moves one nucleus rigidly; a pseudopotential needs none, and moves alone. The stress
/// takes a uniform strain, less the bumps' share of it, so that no core is strained.
/// </summary>
internal sealed class ConfigurationalForces
{
    /// <summary>A bump ends at this share of the way to the nearest atom, or at so many bohr.</summary>
    private const double BumpShare = 0.85, WidestBump = 3;

    private const double DifferenceStep = 1e-4;

    private readonly MeshedAtoms system;
    private readonly MeshQuadrature quadrature;

    /// <summary>Σ and the sum of every atom's b at each point, times its weight.</summary>
    private readonly Mat3[] eshelby;
    private readonly Vec3[] pulls;
    private readonly Ledger total;

    public ConfigurationalForces(MeshedAtoms system, MeshBands bands, double[][] density, Response response)
    {
        (this.system, quadrature, total) = (system, system.Quadrature, new(system.Atoms.Length));
        (eshelby, pulls) = (new Mat3[quadrature.Size], new Vec3[quadrature.Size]);
        for (int k = 0; k < bands.Count; k++)
        {
            var (basis, projectors) = (bands.Basis(k), new BlochSums(system.Projectors, bands.Basis(k).K));
            foreach (var (block, weighted) in bands.Paired(k, bands.Occupied(k)).Zip(bands.Paired(k, bands.EnergyWeighted(k)))) AddOrbitals(basis, projectors, block, weighted);
        }

        AddFields(density, response);
        var pairs = system.Pairs().ToArray();
        foreach (var (atom, other, vector) in pairs)
        {
            double Repulsion(double change) => system.Atoms[atom].Kind.Repulsion(system.Atoms[other].Kind, vector.Length + change);
            var slope = (Repulsion(DifferenceStep) - Repulsion(-DifferenceStep)) / (4 * DifferenceStep) * vector.Unit;
            total.Add(atom, vector, slope);
            total.Add(other, default, -slope);
        }

        double[] bumps = [.. system.Atoms.Select((atom, a) => !atom.Kind.Ion.IsAllElectron ? 0
            : pairs.Where(pair => pair.Atom == a).Select(pair => BumpShare * pair.Vector.Length).Append(WidestBump).Min())];
        total.StrainDerivative += Mat3.Sum(eshelby);
        total.Add(system.Around(atom => bumps[atom], NewLedger, (ledger, atom, point, offset, r) =>
        {
            var (height, slope) = Bump(r / bumps[atom]);
            ledger.Add(atom, offset, -(slope / (r * bumps[atom]) * offset * eshelby[point] + height * pulls[point]));
            ledger.StrainDerivative -= height * eshelby[point];
        }));
    }

    /// <summary>Before symmetrisation.</summary>
    public IReadOnlyList<Vec3> Forces => total.Forces;

    /// <summary>∂F/∂ε, before symmetrisation.</summary>
    public Mat3 StrainDerivative => total.StrainDerivative.Symmetric;

    /// <summary>Falls from one to zero, with four derivatives zero at both ends.</summary>
    private static (double Height, double Slope) Bump(double t) =>
        (1 - t * t * t * t * t * (126 + t * (-420 + t * (540 + t * (-315 + 70 * t)))), -630 * Math.Pow(t * (1 - t), 4));

    private Ledger NewLedger() => new(system.Atoms.Length);

    private void Pull(Ledger ledger, int atom, int point, Vec3 offset, Vec3 pull)
    {
        pulls[point] += pull;
        ledger.Add(atom, offset, pull);
    }

    /// <summary>Σ gains (½|∇ψ|² − ε|ψ|² + 2 ψ* V<sub>nl</sub> ψ) 1 − ∇ψ* ⊗ ∇ψ, and b gains 2 ψ* ∇β e ⟨β|ψ⟩.</summary>
    private void AddOrbitals(OrbitalBasis basis, BlochSums projectors, Complex4[] block, Complex4[] energyWeighted)
    {
        using Orbitals orbitals = basis.Expand(block), weighted = basis.Expand(energyWeighted);
        var amplitudes = orbitals.Amplitudes(projectors);
        total.Add(quadrature.Sweep(withSlopes: true, NewLedger, (patch, field, ledger) =>
        {
            using var other = new PatchField(patch.Count, withSlopes: false);
            orbitals.Evaluate(patch, field);
            weighted.Evaluate(patch, other);
            AddKinetic(patch, field, other.Value, basis.K);
            Complex4[][] sums = [other.Value, .. other.Spare];
            foreach (var (index, footprint) in system.Projectors[patch].Index())
            {
                for (int part = 0; part < sums.Length; part++) projectors.Sum(patch, index, part, amplitudes, sums[part]);
                foreach (var (row, point) in footprint.Points.Index())
                {
                    double Term(int part) => 2 * Vector256.Sum(field.Value[point].Dot(sums[part][row]));
                    eshelby[patch.Offset + point] += Term(0) * Mat3.Identity;
                    Pull(ledger, footprint.Atom, patch.Offset + point, patch.Position(point) - footprint.Centre, new Vec3(Term(1), Term(2), Term(3)) * system.Mesh.Dual);
                }
            }
        }));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddKinetic(Patch patch, PatchField field, Complex4[] energyWeighted, Vec3 k)
    {
        var toCartesian = system.Mesh.Dual.Transpose;
        static double Dot(Complex4 a, Complex4 b) => Vector256.Sum(a.Dot(b));
        for (int i = 0; i < patch.Count; i++)
        {
            Complex4 u = field.Value[i], a = field.Slope[0][i], b = field.Slope[1][i], c = field.Slope[2][i];
            Complex4 Along(Vec3 row, double wavenumber) => (row.X * a).Plus(row.Y, b).Plus(row.Z, c).PlusI(wavenumber * u);
            Complex4 x = Along(toCartesian.A, k.X), y = Along(toCartesian.B, k.Y), z = Along(toCartesian.C, k.Z);
            var flow = new Mat3(new(Dot(x, x), Dot(x, y), Dot(x, z)), new(Dot(x, y), Dot(y, y), Dot(y, z)), new(Dot(x, z), Dot(y, z), Dot(z, z)));
            eshelby[patch.Offset + i] += quadrature.Weights[patch.Offset + i] * ((flow.Trace / 2 - Dot(u, energyWeighted[i])) * Mat3.Identity - flow);
        }
    }

    /// <summary>
    /// Σ gains (e<sub>xc</sub> + ρU + δρ φ − |∇φ|²/8π) 1 + ∇φ ⊗ ∇φ/4π − f ⊗ ∇ρ, and b gains ρ∇u − φ∇n + v<sub>xc</sub>∇c + f·∇∇c,
    /// for an atom's potential u, cloud n and model core c.
    /// </summary>
    private void AddFields(double[][] density, Response response)
    {
        var (hartree, weights, mesh) = (quadrature.Sample(response.Hartree, withSlopes: true), quadrature.Weights, system.Mesh);
        static Vec3 Slopes(double[][] field, int i) => field.Length == 1 ? default : new(field[1][i], field[2][i], field[3][i]);
        for (int i = 0; i < quadrature.Size; i++)
        {
            var field = Slopes(hartree, i) * mesh.Dual;
            double pressure = response.EnergyDensity[i] + response.Excess[i] * hartree[0][i] - field.LengthSquared / (8 * Math.PI);
            eshelby[i] += weights[i] * (pressure * Mat3.Identity + field.Outer(field) / (4 * Math.PI) - (Slopes(response.Potential, i) * mesh.Directions).Outer(Slopes(density, i) * mesh.Dual));
        }

        total.Add(system.Around(atom => system.Atoms[atom].Kind.Radius, NewLedger, (ledger, atom, i, offset, r) =>
        {
            var (kind, unit, flux) = (system.Atoms[atom].Kind, offset / r, Slopes(response.Potential, i) * mesh.Directions);
            var (_, slope, curvature) = kind.Core?.At(Math.Max(r, 1e-3)) ?? default;
            double outward = density[0][i] * kind.Potential(r).Slope - hartree[0][i] * kind.Cloud.At(r).Slope + response.ByDensity[i] * slope, bend = slope / Math.Max(r, 1e-3);
            Pull(ledger, atom, i, offset, weights[i] * ((outward + (curvature - bend) * flux.Dot(unit)) * unit + bend * flux));
        }));
        foreach (var patch in quadrature.Patches)
            foreach (var well in system.Wells[patch])
                foreach (var (row, point) in well.Points.Index())
                    Pull(total, well.Atom, patch.Offset + point, patch.Position(point) - well.Centre, density[0][patch.Offset + point] * Vec3.Of(axis => well.Parts[1 + axis][row]) * mesh.Dual);
    }

    private sealed class Ledger(int atoms)
    {
        public Vec3[] Forces { get; } = new Vec3[atoms];

        public Mat3 StrainDerivative { get; set; }

        /// <summary>Enters a pull on an atom, from a point at an offset from it.</summary>
        public void Add(int atom, Vec3 offset, Vec3 pull)
        {
            Forces[atom] += pull;
            StrainDerivative += offset.Outer(pull);
        }

        public void Add(Ledger[] others)
        {
            foreach (var other in others)
            {
                for (int atom = 0; atom < atoms; atom++) Forces[atom] += other.Forces[atom];
                StrainDerivative += other.StrainDerivative;
            }
        }
    }
}
