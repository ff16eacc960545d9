using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.Potentials;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.Generation;

/// <summary>
/// A separable potential can bind a state that the atom does not have, which is called a ghost: see Gonze,
/// Stumpf and Scheffler, Phys. Rev. B 44, 8503 (1991). To find one, the atom and the pseudo-atom are put in
/// the same hard sphere, which makes their unbound states discrete too, and their levels are paired off in
/// order. A ghost leaves each level from itself upwards with the wrong partner.
/// </summary>
internal static class GhostTest
{
    /// <summary>In bohr. The levels of one l are then at least 0.3 hartree apart.</summary>
    private const double LeastSphereRadius = 4.5;

    /// <summary>Levels are compared up to this many hartree above the vacuum.</summary>
    private const double HighestLevel = 1;

    /// <summary>A level this many hartree from its partner is a ghost, or is displaced by one.</summary>
    private const double Tolerance = 0.1;

    /// <summary>The pseudo-atom's waves reach this wavenumber, in 1/bohr.</summary>
    private const double LargestWavenumber = 30;

    /// <summary>The paired levels of every angular momentum up to f.</summary>
    /// <param name="atom">The all-electron atom.</param>
    /// <param name="recipe">Says which of its shells are in the core.</param>
    /// <param name="local">The screened local potential.</param>
    /// <param name="projectors">The non-local part.</param>
    public static ImmutableArray<LevelPair> PairLevels(
        RadialAtom atom,
        Recipe recipe,
        Func<double, double> local,
        ImmutableArray<Projector> projectors
    )
    {
        var (radius, trueLevel) = atom.InSphere(LeastSphereRadius);
        List<LevelPair> pairs = [];
        for (int l = 0; l <= Spherical.LargestAngularMomentum; l++)
        {
            int coreShells = recipe.Core.Count(shell => shell.L == l);
            foreach (var (index, level) in PseudoLevels(l, radius, local, projectors).Index())
            {
                var pair = new LevelPair(l, trueLevel(l, coreShells + index), level);
                if (Math.Min(pair.AllElectron, pair.Pseudo) > HighestLevel)
                    break;

                pairs.Add(pair);
            }
        }

        return [.. pairs];
    }

    /// <exception cref="CalculationException">There is a ghost.</exception>
    public static void RequireNoGhost(string symbol, IEnumerable<LevelPair> pairs)
    {
        if (pairs.FirstOrDefault(pair => Math.Abs(pair.Pseudo - pair.AllElectron) > Tolerance) is { } ghost)
        {
            throw new CalculationException(
                $"the recipe for {symbol} gives a ghost state: a level with l = {ghost.L} lies at "
                    + $"{ghost.Pseudo:F3} hartree, and the atom's at {ghost.AllElectron:F3}"
            );
        }
    }

    /// <summary>The ascending levels of one l, in the basis of the sphere's waves sin(nπr/radius).</summary>
    private static IEnumerable<double> PseudoLevels(
        int l,
        double radius,
        Func<double, double> local,
        ImmutableArray<Projector> projectors
    )
    {
        // Row i is at the radius (i + 1) × step, since every function vanishes at the origin.
        int points = (int)(radius / Projector.Step);
        int waves = (int)(LargestWavenumber * radius / Math.PI);
        double Wavenumber(int n) => (n + 1) * Math.PI / radius;
        double[] radii = [.. Enumerable.Range(1, points).Select(i => i * Projector.Step)];
        double normalisation = Math.Sqrt(2 * Projector.Step / radius);
        var basis = Matrix<double>.Build.Dense(points, waves, (i, n) =>
            normalisation * Math.Sin(Wavenumber(n) * radii[i])
        );

        double[] potential = Array.ConvertAll(radii, r => local(r) + l * (l + 1) / (2 * r * r));
        var hamiltonian = basis.TransposeThisAndMultiply(
            basis.MapIndexed((i, _, value) => potential[i] * value)
        );
        for (int n = 0; n < waves; n++)
            hamiltonian[n, n] += Math.Pow(Wavenumber(n), 2) / 2;

        foreach (var projector in projectors.Where(projector => projector.AngularMomentum == l))
        {
            var values = Vector<double>.Build.Dense(points, i => projector.Values.ElementAtOrDefault(i + 1));
            var overlaps = basis.TransposeThisAndMultiply(values);
            hamiltonian += projector.Energy * Projector.Step * overlaps.OuterProduct(overlaps);
        }

        return hamiltonian.Evd(Symmetricity.Symmetric).D.Diagonal();
    }
}

/// <summary>A level of the atom in a hard sphere, and its partner in the pseudo-atom, in hartree.</summary>
internal sealed record LevelPair(int L, double AllElectron, double Pseudo);
