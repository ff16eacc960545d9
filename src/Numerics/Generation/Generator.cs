using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.Potentials;

namespace Dft.Numerics.Generation;

/// <summary>
/// Makes an optimised norm-conserving Vanderbilt pseudopotential, after Hamann, Phys. Rev. B 88, 085117
/// (2013). See docs/potentials.md, "How they are made".
/// </summary>
internal static class Generator
{
    /// <summary>Two more than the conditions at the core's edge. More would only sharpen that edge.</summary>
    private const int CorePolynomials = 6;

    /// <summary>
    /// The model core is softened for a grid with this many steps in its radius. A coarser grid cannot
    /// hold it, and trying leaves it with more short waves.
    /// </summary>
    private const double CoreSteps = 3;

    /// <exception cref="CalculationException">The recipe is impossible, or gives a ghost state.</exception>
    public static GeneratedPotential Generate(Recipe recipe, Functional functional)
    {
        var atom = RadialAtom.Relativistic(
            recipe.AtomicNumber,
            functional,
            [.. recipe.Core, .. recipe.Valence]
        );
        var core = atom.Shells[..^recipe.Valence.Length];
        var valence = atom.Shells[^recipe.Valence.Length..];

        Shell[] ShellsOf(int l) => [.. valence.Where(shell => shell.L == l)];
        Channel[] channels = [.. recipe.Channels.Select((_, l) => new Channel(atom, ShellsOf(l), l, recipe))];
        var local = new LocalPotential(AllElectronPotential(atom, recipe, functional), recipe.LocalRadius);
        ImmutableArray<Projector> projectors = [.. channels.SelectMany(channel => channel.Projectors(local))];

        var levels = GhostTest.PairLevels(atom, recipe, local.Screened, projectors);
        GhostTest.RequireNoGhost(recipe.Symbol, levels);

        double PseudoOrbital(Shell shell, double r) =>
            channels[shell.L].PseudoOrbital(state: Array.IndexOf(ShellsOf(shell.L), shell), r);

        // The ion's potential is what is left without the valence electrons' own. Exchange and correlation
        // are not linear, so they see a model core too: see Louie, Froyen and Cohen,
        // Phys. Rev. B 26, 1738 (1982).
        var valenceDensity = Density(atom, valence, (shell, r) => PseudoOrbital(shell, r) / r);
        var modelCore = ModelCore(Density(atom, core, (shell, r) => shell.Radial[r]), recipe);
        var wholeDensity = new RadialFunction(atom.Wall, r => valenceDensity[r] + modelCore[r]);
        var hartree = Screening.Hartree(valenceDensity, recipe.ValenceElectrons);
        var exchangeCorrelation = Screening.ExchangeCorrelation(wholeDensity, functional);
        return new GeneratedPotential
        {
            Recipe = recipe,
            Functional = functional,
            Local = TabulateEven(r => local.Screened(r) - hartree(r) - exchangeCorrelation(r)),
            Projectors = projectors,
            Core = recipe.CoreRadius == 0 ? [] : TabulateEven(r => modelCore[r]),
            Orbitals = [.. valence.Select(shell => Tabulate(r => PseudoOrbital(shell, r)))],
            Levels = levels,
        };
    }

    private static Func<double, double> AllElectronPotential(
        RadialAtom atom,
        Recipe recipe,
        Functional functional
    )
    {
        var density = Density(atom, atom.Shells, (shell, r) => shell.Radial[r]);
        var hartree = Screening.Hartree(density, electrons: recipe.AtomicNumber);
        var exchangeCorrelation = Screening.ExchangeCorrelation(density, functional);
        return r => hartree(r) + exchangeCorrelation(r) - recipe.AtomicNumber / r;
    }

    /// <summary>ρ = Σ electrons · R²/4π.</summary>
    private static RadialFunction Density(
        RadialAtom atom,
        ImmutableArray<Shell> shells,
        Func<Shell, double, double> radialPart
    )
    {
        return OffOrigin(atom.Wall, r =>
            shells.Sum(shell => shell.Electrons * Math.Pow(radialPart(shell, r), 2)) / (4 * Math.PI)
        );
    }

    /// <summary>The true core's density outside a sphere, and its softest continuation inside.</summary>
    private static RadialFunction ModelCore(RadialFunction core, Recipe recipe)
    {
        if (recipe.CoreRadius == 0)
            return new RadialFunction(core.Radius, _ => 0);

        var softener = new Softener(
            l: 0,
            recipe.CoreRadius,
            recipe.CoreRadius / CoreSteps,
            emphasis: 1,
            CorePolynomials
        );
        var interior = softener.Soften(r => r * core[r]);
        return OffOrigin(core.Radius, r => r < recipe.CoreRadius ? interior.Evaluate(r) / r : core[r]);
    }

    /// <summary>Holds a function whose formula is 0/0 at the origin.</summary>
    private static RadialFunction OffOrigin(double radius, Func<double, double> function) =>
        new(radius, r => function(Math.Max(r, 1e-9)));

    private static ImmutableArray<double> Tabulate(Func<double, double> function) =>
        [.. Enumerable.Range(0, GeneratedPotential.TableLength).Select(i => function(i * Projector.Step))];

    /// <summary>Tabulates a function that is even in r. At the origin it follows a parabola.</summary>
    private static ImmutableArray<double> TabulateEven(Func<double, double> function)
    {
        double atOrigin = (4 * function(Projector.Step) - function(2 * Projector.Step)) / 3;
        return Tabulate(r => r == 0 ? atOrigin : function(r));
    }
}
