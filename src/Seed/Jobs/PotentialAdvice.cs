using Dft.Numerics;
using Dft.Numerics.Generation;
using Dft.Numerics.Grids;
using Dft.Numerics.Inputs;
using Dft.Numerics.Potentials;
using Dft.Numerics.Problems;
using Dft.Numerics.Problems.Cells;

namespace Dft.Seed.Jobs;

/// <summary>Says when it is a user's own potential file that makes a job dear, why, and what to do.</summary>
internal static class PotentialAdvice
{
    private const int StencilOrder = 12;

    /// <summary>A quadrature's cost goes as the grid's spacing to minus this power.</summary>
    private const int CostExponent = 7;

    /// <summary>A file is blamed if the standard potential would be this many times cheaper.</summary>
    private const double LeastSaving = 4;

    /// <summary>Without a standard one, it is blamed if it needs a finer grid than this, in bohr.</summary>
    private const double HardSpacing = 0.25;

    /// <summary>The advice for a job that can run. A perfect cell is cheap, and gets none.</summary>
    public static IEnumerable<string> Warnings(Problem problem, IEnumerable<PotentialSource> potentials) =>
        problem is PerfectCellProblem ? [] : For(problem, potentials);

    /// <summary>One sentence for each file that is to blame.</summary>
    public static IEnumerable<string> For(Problem problem, IEnumerable<PotentialSource> potentials)
    {
        if (problem.Method == Method.FiniteElement)
            return [];

        return potentials
            .Where(source => source.IsFile)
            .Select(file => Advice(file, problem.Model))
            .OfType<string>();
    }

    private static string? Advice(PotentialSource file, Model model)
    {
        string name = Path.GetFileName(file.Source);
        string symbol = file.Ion.Symbol;
        double spacing = Spacing(file.Ion, model);
        string needs = spacing > 0 ? $"needs a grid of {spacing:F2} bohr" : "needs too fine a grid";
        if (!StandardTable.Symbols.Contains(symbol))
        {
            return spacing >= HardSpacing
                ? null
                : $"{name} is hard, and {needs}; look for a potential for {symbol} with larger radii, "
                    + $"or with fewer than {file.Ion.Valence} electrons if those include semicore shells";
        }

        var standard = StandardTable.For(symbol, model.Functional).ToIon();
        double standardSpacing = Spacing(standard, model);
        double saving =
            Math.Pow(standardSpacing / spacing, CostExponent) * file.Ion.Valence / standard.Valence;
        if (saving < LeastSaving)
            return null;

        return $"{name} makes this job dear: it has {Cause(file.Ion, standard, model)}, and {needs}; "
            + $"use potentials = {{ {symbol} = \"standard\" }}, which has {standard.Valence} electrons "
            + $"and needs {standardSpacing:F2} bohr";
    }

    private static string Cause(Ion ion, Ion standard, Model model)
    {
        if (ion.Valence > standard.Valence)
            return $"semicore shells among its {ion.Valence} electrons";

        var withoutCore = new Ion(ion.Symbol, ion.Local) { Projectors = ion.Projectors };
        if (Math.Pow(Spacing(withoutCore, model) / Spacing(ion, model), CostExponent) >= LeastSaving)
            return "a hard model core";

        return ion.IsNonlocal ? "a hard projector" : "a hard local potential";
    }

    /// <summary>What a quadrature needs for an ion in this crystal, or zero if no grid will do.</summary>
    private static double Spacing(Ion ion, Model model)
    {
        double atomicVolume = model.Crystal.Volume / model.Crystal.Atoms.Length;
        double bound = model.Accuracy.QuadratureGridError;
        try
        {
            return GridRule.Spacing(
                ion,
                atomicVolume,
                model.Broadening.Width,
                StencilOrder,
                bound,
                GridRule.Widest(atomicVolume)
            );
        }
        catch (CalculationException)
        {
            return 0;
        }
    }
}
