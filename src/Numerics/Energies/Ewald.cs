using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using MathNet.Numerics;

namespace Dft.Numerics.Energies;

/// <summary>
/// Point ions in a neutralising background:
/// E = ½ Σ ZZ′ erfc(ηr)/r + (2π/Ω) Σ |S(G)|² exp(−G²/4η²)/G² − η ΣZ²/√π − π (ΣZ)² / 2Ωη².
/// </summary>
internal sealed class Ewald
{
    /// <summary>Both sums stop where their Gaussian is exp(−Decay²), about 1e-13.</summary>
    private const double Decay = 5.5;

    private readonly Crystal crystal;
    private readonly double eta;
    private readonly Mat3 reducedCell;
    private readonly Vec3[] reducedPositions;
    private readonly WaveSphere sphere;
    private readonly Complex[] structure;
    private readonly double[] kernel;

    public Ewald(Crystal crystal)
    {
        this.crystal = crystal;
        double volume = crystal.Volume;
        // The split that gives both sums about equal work.
        eta = Math.Sqrt(Math.PI) * Math.Pow(4 * crystal.Atoms.Length / (volume * volume), 1.0 / 6);
        reducedCell = new Lattice(crystal.Cell).ReducedBasis;
        var toReduced = crystal.Cell * reducedCell.Inverse;
        reducedPositions = [.. crystal.Atoms.Select(atom => atom.Fractional * toReduced)];
        sphere = new(crystal.Cell, crystal.Cell, 2 * eta * Decay);
        structure = sphere.StructureFactor(crystal.Atoms.Select(atom => (atom.Fractional, atom.Ion.Valence)));
        kernel = Array.ConvertAll(sphere.Vectors, g => 4 * Math.PI / volume * Math.Exp(-g.LengthSquared / (4 * eta * eta)) / g.LengthSquared);
    }

    private double Background => -Math.PI * Math.Pow(crystal.Electrons / eta, 2) / (2 * crystal.Volume);

    public double Energy() =>
        Threads.Map(crystal.Atoms.Length, ShortRange).Sum(near => near.Energy) / 2 + kernel.Select((_, i) => WaveEnergy(i)).Sum()
        - eta / Math.Sqrt(Math.PI) * crystal.Atoms.Sum(atom => atom.Ion.Valence * atom.Ion.Valence) + Background;

    public Vec3[] Forces(IReadOnlyList<int> atoms)
    {
        Complex[] potential = [.. structure.Select((s, i) => s * kernel[i])];
        return Threads.Map(atoms.Count, a =>
            ShortRange(atoms[a]).Force - crystal.Atoms[atoms[a]].Ion.Valence * sphere.Gradient(potential, crystal.Atoms[atoms[a]].Fractional));
    }

    public Mat3 StrainDerivative() =>
        Mat3.Sum(Threads.Map(crystal.Atoms.Length, ShortRange).Select(near => near.Virial)) / 2 - Background * Mat3.Identity
        + Mat3.Sum(sphere.Vectors.Select((g, i) => WaveEnergy(i) * ((2 / g.LengthSquared + 1 / (2 * eta * eta)) * g.Outer(g) - Mat3.Identity)));

    private double WaveEnergy(int i) => kernel[i] * (structure[i] * Complex.Conjugate(structure[i])).Real;

    private (double Energy, Vec3 Force, Mat3 Virial) ShortRange(int atom)
    {
        double range = Decay / eta, energy = 0;
        var reach = Lattice.Reach(reducedCell, range);
        (Vec3 force, Mat3 virial) = (default, default);
        for (int other = 0; other < reducedPositions.Length; other++)
        {
            var apart = reducedPositions[atom] - reducedPositions[other];
            var (first, last) = ((-reach - apart).Ceiling(), (reach - apart).Floor());
            if (first.X > last.X || first.Y > last.Y || first.Z > last.Z) continue;
            double charges = crystal.Atoms[atom].Ion.Valence * crystal.Atoms[other].Ion.Valence;
            foreach (var image in Int3.Between(first, last))
            {
                var vector = (apart + image) * reducedCell;
                double r = vector.Length;
                if (r > range || (other == atom && image == default)) continue;
                double pair = charges * SpecialFunctions.Erfc(eta * r) / r;
                double push = (pair + charges * 2 * eta / Math.Sqrt(Math.PI) * Math.Exp(-eta * eta * r * r)) / (r * r);
                energy += pair;
                force += push * vector;
                virial -= push * vector.Outer(vector);
            }
        }

        return (energy, force, virial);
    }
}
