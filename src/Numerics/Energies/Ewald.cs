using System.Numerics;
using Dft.Numerics.Crystals;
using Dft.Numerics.Grids;
using MathNet.Numerics;

namespace Dft.Numerics.Energies;

/// <summary>
/// The energy of point ions in a neutralising background (Ewald, Annalen der Physik 369, 253, 1921):
/// <code>
/// E = ½ Σ ZZ′ erfc(ηr)/r                     pairs of ions, in real space
///   + (2π/Ω) Σ |S(G)|² exp(−G²/4η²)/G²       waves G ≠ 0, with S(G) = Σ Z exp(−iG·x)
///   − η ΣZ²/√π                               each ion's energy with itself
///   − π (ΣZ)² / 2Ωη²                         the background
/// </code>
/// Ω is the cell's volume. The parameter η only divides the work between the first two sums.
/// </summary>
internal sealed class Ewald
{
    /// <summary>Both sums stop where their Gaussian is exp(−Decay²), about 1e-13.</summary>
    private const double Decay = 5.5;

    private readonly Crystal crystal;
    private readonly double eta;

    /// <summary>The shortest basis of the crystal's lattice, in which neighbours are searched for.</summary>
    private readonly Mat3 reducedCell;
    private readonly Vec3[] reducedPositions;

    private readonly WaveSphere sphere;
    private readonly Complex[] structureFactor;

    /// <summary>(4π/Ω) exp(−G²/4η²)/G². The sphere holds one of each pair ±G, hence 4π and not 2π.</summary>
    private readonly double[] kernel;

    public Ewald(Crystal crystal)
    {
        this.crystal = crystal;
        double volume = crystal.Volume;

        // This η gives both sums about equal work.
        eta = Math.Sqrt(Math.PI) * Math.Pow(4 * crystal.Atoms.Length / (volume * volume), 1.0 / 6);

        reducedCell = new Lattice(crystal.Cell).ReducedBasis;
        var toReduced = crystal.Cell * reducedCell.Inverse;
        reducedPositions = [.. crystal.Atoms.Select(atom => atom.Fractional * toReduced)];

        sphere = new WaveSphere(crystal.Cell, crystal.Cell, 2 * eta * Decay);
        var charges = crystal.Atoms.Select(atom => (atom.Fractional, atom.Ion.Valence));
        structureFactor = sphere.StructureFactor(charges);
        kernel = new double[sphere.Count];
        for (int i = 0; i < kernel.Length; i++)
        {
            double gSquared = sphere.Vectors[i].LengthSquared;
            kernel[i] = 4 * Math.PI / volume * Math.Exp(-gSquared / (4 * eta * eta)) / gSquared;
        }
    }

    private double BackgroundEnergy => -Math.PI * Math.Pow(crystal.Electrons / eta, 2) / (2 * crystal.Volume);

    public double Energy()
    {
        double pairEnergy = PairSumsOfAllAtoms().Sum(pairs => pairs.Energy) / 2;
        double waveEnergy = Enumerable.Range(0, kernel.Length).Sum(WaveEnergy);
        double squaredCharges = crystal.Atoms.Sum(atom => atom.Ion.Valence * atom.Ion.Valence);
        double selfEnergy = eta / Math.Sqrt(Math.PI) * squaredCharges;
        return pairEnergy + waveEnergy - selfEnergy + BackgroundEnergy;
    }

    /// <summary>The force on each of the listed atoms.</summary>
    public Vec3[] Forces(IReadOnlyList<int> atoms)
    {
        Complex[] potential = [.. structureFactor.Select((factor, i) => factor * kernel[i])];

        Vec3 ForceOn(int index)
        {
            var atom = crystal.Atoms[index];
            return PairSumsOf(index).Force - atom.Ion.Valence * sphere.Gradient(potential, atom.Fractional);
        }

        return Threads.Map(atoms.Count, i => ForceOn(atoms[i]));
    }

    /// <summary>∂E/∂ε, with ε the strain.</summary>
    public Mat3 StrainDerivative()
    {
        var fromPairs = Mat3.Sum(PairSumsOfAllAtoms().Select(pairs => pairs.Virial)) / 2;

        Mat3 fromWaves = default;
        for (int i = 0; i < kernel.Length; i++)
        {
            var g = sphere.Vectors[i];
            double kernelSlope = 2 / g.LengthSquared + 1 / (2 * eta * eta);
            fromWaves += WaveEnergy(i) * (kernelSlope * g.Outer(g) - Mat3.Identity);
        }

        return fromPairs - BackgroundEnergy * Mat3.Identity + fromWaves;
    }

    /// <summary>The energy of one pair of waves ±G.</summary>
    private double WaveEnergy(int wave)
    {
        var factor = structureFactor[wave];
        return kernel[wave] * (factor * Complex.Conjugate(factor)).Real;
    }

    private PairSums[] PairSumsOfAllAtoms() => Threads.Map(crystal.Atoms.Length, PairSumsOf);

    /// <summary>The real-space sums over every other ion, and every periodic image, near one atom.</summary>
    private PairSums PairSumsOf(int atom)
    {
        double range = Decay / eta;
        var reach = Lattice.Reach(reducedCell, range);
        double energy = 0;
        Vec3 force = default;
        Mat3 virial = default;
        for (int other = 0; other < reducedPositions.Length; other++)
        {
            var apart = reducedPositions[atom] - reducedPositions[other];
            var firstImage = (-reach - apart).Ceiling();
            var lastImage = (reach - apart).Floor();
            if (firstImage.X > lastImage.X || firstImage.Y > lastImage.Y || firstImage.Z > lastImage.Z)
                continue;

            double charges = crystal.Atoms[atom].Ion.Valence * crystal.Atoms[other].Ion.Valence;
            foreach (var image in Int3.Between(firstImage, lastImage))
            {
                var separation = (apart + image) * reducedCell;
                double r = separation.Length;
                if (r > range || (other == atom && image == default))
                    continue;

                double pairEnergy = charges * SpecialFunctions.Erfc(eta * r) / r;
                double gaussian = charges * 2 * eta / Math.Sqrt(Math.PI) * Math.Exp(-eta * eta * r * r);
                double forceOverDistance = (pairEnergy + gaussian) / (r * r);
                energy += pairEnergy;
                force += forceOverDistance * separation;
                virial -= forceOverDistance * separation.Outer(separation);
            }
        }

        return new PairSums(energy, force, virial);
    }

    /// <summary>The energy of one atom's pairs, their force on it, and their derivative by strain.</summary>
    private readonly record struct PairSums(double Energy, Vec3 Force, Mat3 Virial);
}
