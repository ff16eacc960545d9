using Dft.Numerics.UnitCell;

namespace Dft.Numerics.Studies;

/// <summary>One source of error in a formation energy.</summary>
/// <param name="Name">The setting that was raised.</param>
/// <param name="Change">What that did to the energy.</param>
/// <param name="Error">The error that the change points to, the relaxation energy's included.</param>
internal sealed record ErrorSource(string Name, double Change, double Error);

/// <summary>Estimates the error of a formation energy by raising one setting at a time, and adding the sizes of the changes.</summary>
internal sealed record ErrorBar(ImmutableArray<ErrorSource> Sources)
{
    /// <summary>Raising a setting is taken to remove at least half of its error.</summary>
    private const double ErrorPerChange = 2;

    public double Total => Sources.Sum(source => source.Error);

    public ErrorSource Largest => Sources.MaxBy(source => source.Error)!;

    /// <summary>The unrelaxed studies to compare with one that was run with these settings.</summary>
    public static IEnumerable<(string Name, Study Study)> Variations(Study study, UnitCellSettings cell, DefectSettings settings)
    {
        var (box, order) = (settings.Quadrature.BoxHalfWidth, settings.Quadrature.Order);
        var same = study.Overrides with { Grid = cell.Grid, StencilOrder = cell.StencilOrder, KMesh = cell.KMesh };
        (string, Study) Raised(string name, Overrides overrides) => (name, study with { Overrides = overrides });
        yield return Raised("grid", same with
        {
            Grid = GridRule.Counts(study.Crystal, study.Crystal.Cell.RowLengths.Over(cell.Grid).MaxAbs / 1.15),
            StencilOrder = Math.Min(cell.StencilOrder + 2, Limits.StencilOrder),
            KMesh = (1.25 * (Vec3)cell.KMesh).Ceiling(),
            QuadratureOrder = null,
            WideBoxGrid = settings.FermiSurface is { } wide ? (1.15 * (Vec3)wide.CellGrid.Counts).Ceiling() : null,
        });
        yield return Raised("box", same with { BoxHalfWidth = 1.25 * box, QuadratureOrder = (int)Math.Round(1.25 * order), WideBoxHalfWidth = 1.25 * settings.FermiSurface?.BoxHalfWidth });
        yield return Raised("order", same with { QuadratureOrder = (int)Math.Round(1.15 * order) });
        yield return Raised("sampling", double.IsFinite(settings.FullRadius)
            ? same with { ResolvedRadius = settings.ResolvedRadius, FullRadius = 1.15 * settings.FullRadius, SampledRadius = 1.25 * settings.SampledRadius, CouplingPoints = settings.CouplingPoints + 1 }
            : same with { CouplingPoints = settings.CouplingPoints + 1 });
    }

    /// <summary>The relaxation energy is quadratic in the unrelaxed forces, so its relative error is twice theirs.</summary>
    public static ErrorSource Compare(string name, double change, IReadOnlyList<Vec3> forces, IReadOnlyList<Vec3> raisedForces, double relaxationEnergy)
    {
        double size = Math.Sqrt(forces.Sum(force => force.LengthSquared)), moved = Math.Sqrt(forces.Zip(raisedForces, (a, b) => (a - b).LengthSquared).Sum());
        return new(name, change, ErrorPerChange * (Math.Abs(change) + (size > 0 ? 2 * Math.Abs(relaxationEnergy) * moved / size : 0)));
    }

    /// <summary>A held surface costs an energy that falls as 1/N. So the rest of it follows from the change on going to a larger specimen.</summary>
    public static ErrorSource Size(double change, long atoms, long moreAtoms) => new("size", change, Math.Abs(change) / (1 - (double)atoms / moreAtoms));
}
