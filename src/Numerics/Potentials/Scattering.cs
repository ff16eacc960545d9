using System.Runtime.CompilerServices;

namespace Dft.Numerics.Potentials;

/// <summary>
/// How strongly an ion scatters its electrons into short waves q: s(q) = Σ |⟨q|V|ψ⟩|² over the filled states
/// ψ, per unit of q. That decides how fine a grid must be (docs/method.md, "How accuracy chooses the
/// settings"). A weak ion gives Born's approximation. For any other, the states are those of one
/// <see cref="ScreenedIon"/>.
/// </summary>
internal static class Scattering
{
    /// <summary>In bohr. An atom with a larger Wigner-Seitz radius than this is as good as alone.</summary>
    private const double LargestCellRadius = 5;

    /// <summary>The last answer for each ion, which is kept as long as the ion is.</summary>
    private static readonly ConditionalWeakTable<Ion, Answer> Cache = [];

    /// <summary>The function s(q), for an ion in a crystal with a given volume for each atom.</summary>
    public static Func<double, double> Strength(Ion ion, double atomicVolume, double smearing)
    {
        if (Cache.TryGetValue(ion, out var last) && last.IsFor(atomicVolume, smearing))
            return last.Strength;

        var strength = Compute(ion, atomicVolume, smearing);
        Cache.AddOrUpdate(ion, new Answer(atomicVolume, smearing, strength));
        return strength;
    }

    private static Func<double, double> Compute(Ion ion, double atomicVolume, double smearing)
    {
        bool isWeak = !ion.IsNonlocal && !IsDeep(ion);
        if (isWeak)
            return q => Born(ion, atomicVolume, q);

        double wignerSeitzRadius = Math.Cbrt(3 * atomicVolume / (4 * Math.PI));
        var screened = new ScreenedIon(ion, Math.Min(LargestCellRadius, wignerSeitzRadius));
        return screened.ScatteringStrength(smearing);
    }

    /// <summary>
    /// Whether the potential lacks a repulsive core, as hydrogen's does. It then piles its electrons on the
    /// nucleus.
    /// </summary>
    private static bool IsDeep(Ion ion) => ion.Local.At(0) < 2 * ion.Valence;

    /// <summary>Born's approximation, ρ q² v(q)²/2π².</summary>
    private static double Born(Ion ion, double atomicVolume, double q)
    {
        double density = ion.Valence / atomicVolume;
        return density * Math.Pow(q * ion.Local.At(q), 2) / (2 * Math.PI * Math.PI);
    }

    private sealed record Answer(double AtomicVolume, double Smearing, Func<double, double> Strength)
    {
        public bool IsFor(double atomicVolume, double smearing) =>
            AtomicVolume == atomicVolume && Smearing == smearing;
    }
}
