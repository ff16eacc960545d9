using Dft.Numerics.Crystals;

namespace Dft.Numerics.UnitCell;

/// <summary>What a calculation by finite elements needs beside the settings of any unit cell.</summary>
/// <param name="Order">The degree of the elements' polynomials.</param>
/// <param name="Breaks">The faces of the elements along each vector of the cell, in units of it. In a crystal the last is the first plus one.</param>
/// <param name="Sites">The atoms' fractional positions when the mesh was made.</param>
/// <param name="Isolated">Whether the atoms are a molecule, for which the cell is only a frame.</param>
internal sealed record FiniteElementSettings(int Order, ImmutableArray<ImmutableArray<double>> Breaks, ImmutableArray<Vec3> Sites, bool Isolated)
{
    /// <summary>A job may ask for this order, and a mesh is checked at one that is higher by the step. Symmetry can make a step of one useless.</summary>
    public const int HighestOrder = 8, OrderStep = 2;

    /// <summary>Whether all-electron atoms add their orbitals to the basis.</summary>
    public bool Enriched { get; init; } = true;

    /// <summary>Whether a Fermi-operator expansion takes the place of diagonalisation.</summary>
    public bool SpectrumSplitting { get; init; }

    /// <summary>Whether the solution is compared with that for frozen cores.</summary>
    public bool FrozenCore { get; init; }

    public Int3 Elements => Int3.Of(axis => Breaks[axis].Length - 1);

    /// <summary>Those of one orbital, without the enrichments.</summary>
    public long Unknowns => Int3.Of(axis => Elements[axis] * Order - (Isolated ? 1 : 0)).Product;

    /// <summary>The mesh's lowest corner, in units of the cell.</summary>
    public Vec3 Corner => Vec3.Of(axis => Breaks[axis][0]);

    /// <summary>Its size, likewise.</summary>
    public Vec3 Extent => Vec3.Of(axis => Breaks[axis][^1]) - Corner;

    public FiniteElementSettings Raised() => this with { Order = Order + OrderStep };

    /// <summary>The edges of the element that holds a point, in units of the cell.</summary>
    public Vec3 EdgesAt(Vec3 fractional) => Vec3.Of(axis =>
    {
        var breaks = Breaks[axis];
        int next = Math.Clamp(breaks.Count(end => end <= fractional[axis] - (Isolated ? 0 : Math.Floor(fractional[axis] - breaks[0]))), 1, breaks.Length - 1);
        return breaks[next] - breaks[next - 1];
    });

    /// <summary>
    /// The faces for atoms that have moved. Each nucleus drags the face nearest to it, and the others stretch in between, so that
    /// the energy is a smooth function of the positions. An axis that this would crush stays as it is.
    /// </summary>
    public ImmutableArray<double> BreaksFor(Crystal crystal, int axis)
    {
        var breaks = Breaks[axis];
        double Apart(double a, double b) => Math.Abs(a - b - (Isolated ? 0 : Math.Round(a - b)));
        var pins = crystal.Atoms.Zip(Sites).Where(pair => pair.First.Ion.IsAllElectron)
            .GroupBy(pair => breaks.SkipLast(1).MinBy(end => Apart(end, pair.Second[axis])), pair => pair.First.Fractional[axis] - pair.Second[axis])
            .SelectMany(pin => new[] { -1, 0, 1 }.Where(image => image == 0 || !Isolated).Select(image => (At: pin.Key + image, Move: pin.Average()))).OrderBy(pin => pin.At).ToList();
        if (pins.Count == 0) return breaks;
        double Move(double end) => pins.FindIndex(pin => pin.At >= end) switch
        {
            0 => pins[0].Move,
            < 0 => pins[^1].Move,
            var next => double.Lerp(pins[next - 1].Move, pins[next].Move, (end - pins[next - 1].At) / (pins[next].At - pins[next - 1].At)),
        };
        ImmutableArray<double> moved = [.. breaks.Select(end => end + Move(end))];
        return Enumerable.Range(1, breaks.Length - 1).All(i => moved[i] - moved[i - 1] > (breaks[i] - breaks[i - 1]) / 3) ? moved : breaks;
    }
}
