using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Potentials;

/// <summary>
/// One radial term of a non-local potential, e Σₘ |β Yₗₘ⟩⟨β Yₗₘ|, in the separable form of Kleinman and
/// Bylander, Phys. Rev. Lett. 48, 1425 (1982).
/// </summary>
/// <param name="AngularMomentum">l.</param>
/// <param name="Energy">e.</param>
/// <param name="Values">r β(r) at multiples of <see cref="Step"/>.</param>
internal sealed record Projector(int AngularMomentum, double Energy, ImmutableArray<double> Values)
{
    /// <summary>The spacing of the radii, in bohr.</summary>
    public const double Step = 0.01;

    /// <summary>No projector reaches past 10 bohr.</summary>
    public const int MostValues = 1001;

    /// <summary>A term is dropped unless |e| ⟨β|β⟩ is greater than this, in hartree.</summary>
    private const double NegligibleStrength = 1e-10;

    /// <summary>A table ends where no more than this share of the norm lies beyond it.</summary>
    private const double NegligibleTail = 1e-16;

    /// <summary>The radius that holds all but a share of the norm.</summary>
    public double Radius(double lostShare) => Step * CountHoldingNorm(Values, lostShare);

    /// <summary>Writes Σ Dᵢⱼ |βᵢ⟩⟨βⱼ| as a sum of separate terms, one for each eigenvector of D.</summary>
    /// <param name="angularMomentum">l.</param>
    /// <param name="functions">Each r βᵢ(r). All have the same number of values.</param>
    /// <param name="coupling">The symmetric matrix D.</param>
    public static IEnumerable<Projector> Separate(
        int angularMomentum,
        IReadOnlyList<double[]> functions,
        Func<int, int, double> coupling
    )
    {
        if (functions.Count == 0)
            return [];

        var matrix = Matrix<double>.Build.Dense(functions.Count, functions.Count, coupling);
        var decomposition = matrix.Evd(Symmetricity.Symmetric);
        var projectors = new List<Projector>();
        for (int term = 0; term < functions.Count; term++)
        {
            double energy = decomposition.EigenValues[term].Real;
            double[] values = LinearCombination(functions, decomposition.EigenVectors.Column(term));
            double strength = Math.Abs(energy) * Step * Fields.Dot(values, values);
            if (strength > NegligibleStrength)
            {
                int length = CountHoldingNorm(values, NegligibleTail);
                projectors.Add(new Projector(angularMomentum, energy, [.. values.Take(length)]));
            }
        }

        return projectors;
    }

    /// <summary>The Hankel transform ∫ r² β(r) jₗ(qr) dr.</summary>
    public double Transform(double q)
    {
        double sum = 0;
        for (int i = 1; i < Values.Length; i++)
            sum += i * Values[i] * Spherical.Bessel(AngularMomentum, q * i * Step);
        return Step * Step * sum;
    }

    private static double[] LinearCombination(IReadOnlyList<double[]> functions, Vector<double> weights)
    {
        var combination = new double[functions[0].Length];
        for (int i = 0; i < functions.Count; i++)
        {
            for (int point = 0; point < combination.Length; point++)
                combination[point] += weights[i] * functions[i][point];
        }

        return combination;
    }

    /// <summary>How many of the first values hold all but a share of the sum of squares.</summary>
    private static int CountHoldingNorm(IReadOnlyList<double> values, double lostShare)
    {
        double allowance = lostShare * values.Sum(value => value * value);
        int count = values.Count;
        while (count > 1)
        {
            double last = values[count - 1];
            allowance -= last * last;
            bool canDropLast = allowance >= 0;
            if (!canDropLast)
                break;
            count--;
        }

        return count;
    }
}
