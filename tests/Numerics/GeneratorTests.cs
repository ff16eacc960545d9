using System.Security.Cryptography;
using System.Text;
using Dft.Numerics;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.Generation;
using Dft.Numerics.Potentials;

namespace Dft.Tests.Numerics;

/// <summary>The relativistic atom, and the pseudopotentials that are made from it.</summary>
public class GeneratorTests
{
    /// <summary>For an s state, the scalar-relativistic equation is Dirac's.</summary>
    [Theory]
    [InlineData(13, 1)]
    [InlineData(74, 1)]
    [InlineData(74, 4)]
    public void ABareNucleusHasDiracsLevels(int charge, int n)
    {
        const double Alpha = 1 / 137.035999084;
        var mesh = RadialMesh.Fine(charge);
        double[] coulomb = Array.ConvertAll(mesh.Points, point => -charge / point.Radius);
        var hamiltonian = new RadialHamiltonian(mesh, l: 0, coulomb, flux: new double[coulomb.Length], Alpha);

        double effectiveN = n - 1 + Math.Sqrt(1 - Math.Pow(charge * Alpha, 2));
        double exact = (1 / Math.Sqrt(1 + Math.Pow(charge * Alpha / effectiveN, 2)) - 1) / (Alpha * Alpha);
        Assert.Equal(1, hamiltonian.BoundState(radialNodes: n - 1, guess: 0).Level / exact, 1e-6);
    }

    /// <summary>The levels are those of Quantum ESPRESSO 6.7's ld1.x with rel=1, in rydberg.</summary>
    [Theory]
    [InlineData("Al", "pbe", new[] { -0.5698, -0.1993 })]
    [InlineData("Cu", "lda", new[] { -0.3913, -0.3571, -0.0574 })]
    [InlineData("W", "pbe", new[] { -0.3293, -0.4199 })]
    public void ARelativisticAtomHasAnotherCodesLevels(string symbol, string functional, double[] levels)
    {
        var recipe = StandardTable.RecipeFor(symbol);
        var parsed = Enum.Parse<Functional>(functional, ignoreCase: true);
        var atom = RadialAtom.Relativistic(recipe.AtomicNumber, parsed, [.. recipe.Core, .. recipe.Valence]);

        foreach (var (expected, shell) in levels.Zip(atom.Shells[^levels.Length..]))
            Assert.Equal(expected, 2 * shell.Level, 2e-4);
    }

    /// <summary>Tungsten has two bound s states, which norm conservation must keep orthonormal.</summary>
    [Fact]
    public void PseudoOrbitalsAreOrthonormalAndTheIonHasItsCoulombTail()
    {
        var tungsten = StandardTable.For("W", Functional.Pbe);
        double Overlap(int one, int other) =>
            Projector.Step * Fields.Dot(tungsten.Orbitals[one].AsSpan(), tungsten.Orbitals[other].AsSpan());

        Assert.Equal("5s2 5p6 5d4 6s2", tungsten.Recipe.Configuration);
        Assert.All(Enumerable.Range(0, 4), shell => Assert.Equal(1, Overlap(shell, shell), 1e-5));
        Assert.Equal(-14, 800 * Projector.Step * tungsten.Local[800], 1e-6);

        // Without their small components, relativistic states overlap by some α² × a few hartree.
        Assert.Equal(0, Overlap(0, 3), 3e-4);
    }

    /// <summary>So deep a local potential binds a state like tin's 4s, which the projectors leave.</summary>
    [Fact]
    public void ARecipeWithAGhostIsRefused()
    {
        var recipe = Recipe.Parse("Sn 50 5s2,5p2 0.65 1.5 2.2 2.5/1.5/1 2.5/1.5/1 2.9/2.2/1");

        var refusal = Assert.Throws<CalculationException>(() => Generator.Generate(recipe, Functional.Pbe));

        Assert.Contains("gives a ghost state: a level with l = 0", refusal.Message);
    }

    /// <summary>A hard sphere's levels lie at other energies than the reference states.</summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public void EveryStandardPotentialHasItsAtomsLevels() =>
        Assert.All(EveryPotentialForPbe(), AssertHasItsAtomsLevels);

    /// <summary>These have the largest radii, and so come nearest to a ghost state.</summary>
    [Theory]
    [InlineData("Sr")]
    [InlineData("Y")]
    public void ARecipeServesTheLdaToo(string symbol) =>
        AssertHasItsAtomsLevels(StandardTable.For(symbol, Functional.Lda));

    /// <summary>
    /// Results name the table standard-1, and hold hashes of its recipes. If this fails, undo the change, and
    /// make it in a table with another name.
    /// </summary>
    [Fact]
    public void TheReleasedRecipesHaveNotChanged()
    {
        var recipes = StandardTable.Symbols.Select(symbol => StandardTable.Describe(symbol, Functional.Pbe));
        byte[] hash = SHA256.HashData(Encoding.UTF8.GetBytes(string.Join('\n', recipes)));

        Assert.Equal("7f28a733448cec05", Convert.ToHexStringLower(hash)[..16]);
    }

    /// <summary>Nor may what is made of them. These sums are the released ones, and check no more.</summary>
    [Fact]
    [Trait("Tier", "Slow")]
    public void TheReleasedPotentialsHaveNotChanged()
    {
        var potentials = EveryPotentialForPbe();
        var projectors = potentials.SelectMany(potential => potential.Projectors);

        Assert.Equal(-1219.1108, potentials.Sum(potential => Projector.Step * potential.Local.Sum()), 1e-3);
        Assert.Equal(25.1280, potentials.Sum(potential => Projector.Step * potential.Core.Sum()), 1e-3);
        Assert.Equal(449.234, projectors.Sum(projector => Math.Abs(projector.Energy)), 1e-2);
    }

    private static GeneratedPotential[] EveryPotentialForPbe() =>
        [.. StandardTable.Symbols.Select(symbol => StandardTable.For(symbol, Functional.Pbe))];

    /// <summary>Up to 0.3 hartree above the vacuum, which is past any metal's Fermi level.</summary>
    private static void AssertHasItsAtomsLevels(GeneratedPotential potential)
    {
        var recipe = potential.Recipe;
        var withProjectors = potential.Levels.Where(pair => pair.L < recipe.Channels.Length);
        LevelPair[] levels = [.. withProjectors.Where(pair => pair.AllElectron < 0.3)];

        Assert.Equal(
            recipe.AtomicNumber,
            recipe.Core.Sum(shell => shell.Electrons) + recipe.ValenceElectrons
        );
        Assert.NotEmpty(levels);
        Assert.All(levels, pair => Assert.Equal(pair.AllElectron, pair.Pseudo, 5e-3));
    }
}
