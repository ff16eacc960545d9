using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Potentials;

/// <summary>One radial term of a non-local potential: e Σₘ |β Yₗₘ⟩⟨β Yₗₘ|.</summary>
/// <param name="AngularMomentum">l.</param>
/// <param name="Energy">e.</param>
/// <param name="Values">r β(r) at multiples of <see cref="Step"/>.</param>
internal sealed record Projector(int AngularMomentum, double Energy, ImmutableArray<double> Values)
{
    public const double Step = 0.01;

    /// <summary>No projector reaches past 10 bohr.</summary>
    public const int MostValues = 1001;

    /// <summary>The radius that holds all but a share of the norm.</summary>
    public double Radius(double lostShare) => Step * Holding(Values, lostShare);

    /// <summary>The terms of Σ Dᵢⱼ |βᵢ⟩⟨βⱼ|, by the eigenvectors of D. Each r βᵢ has the same number of values.</summary>
    public static IEnumerable<Projector> Separate(int angularMomentum, IReadOnlyList<double[]> functions, Func<int, int, double> coupling)
    {
        if (functions.Count == 0) return [];
        var decomposition = Matrix<double>.Build.Dense(functions.Count, functions.Count, coupling).Evd(Symmetricity.Symmetric);
        return from a in Enumerable.Range(0, functions.Count)
               let values = functions[0].Select((_, r) => functions.Select((function, i) => decomposition.EigenVectors[i, a] * function[r]).Sum()).ToArray()
               let energy = decomposition.EigenValues[a].Real
               where Math.Abs(energy) * Step * Fields.Dot(values, values) > 1e-10
               select new Projector(angularMomentum, energy, [.. values.Take(Holding(values, 1e-16))]);
    }

    /// <summary>∫ r² β(r) jₗ(qr) dr.</summary>
    public double Transform(double q)
    {
        double sum = 0;
        for (int i = 1; i < Values.Length; i++) sum += i * Values[i] * Spherical.Bessel(AngularMomentum, q * i * Step);
        return Step * Step * sum;
    }

    private static int Holding(IReadOnlyList<double> values, double lostShare)
    {
        double allowed = lostShare * values.Sum(value => value * value);
        int count = values.Count;
        while (count > 1 && (allowed -= values[count - 1] * values[count - 1]) >= 0) count--;
        return count;
    }
}
