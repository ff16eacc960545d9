using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Crystals;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.Grids;
using Dft.Numerics.Mechanics;
using Dft.Numerics.Potentials;
using Dft.Numerics.UnitCell;

namespace Dft.Actors.Protocol;

/// <summary>
/// Encodes and decodes an <see cref="ElementProblem"/>. Each species of ion is sent once, and the atoms name
/// theirs by its index.
/// </summary>
internal static class ElementProblemCodec
{
    private const int MostExchangedIons = 2 * Limits.Defects;
    private const int HighestMeshOrder = FiniteElementSettings.HighestOrder + FiniteElementSettings.OrderStep;

    /// <summary>A mesh's interval must be shorter than this, in units of the cell's vector.</summary>
    private const double IntervalLimit = 2;

    public static Wire.ElementProblem Encode(ElementProblem problem)
    {
        UnitCellProblem cell = problem.Cell;
        Crystal crystal = cell.Reference;
        UnitCellSettings settings = cell.Settings;
        List<Ion> species = [.. crystal.Species.Union(cell.ExchangedIons.Select(exchanged => exchanged.Ion))];
        return new Wire.ElementProblem
        {
            Grid = CommonCodec.Encode(cell.Grid),
            Species = { species.Select(IonCodec.Encode) },
            AtomSpecies = { crystal.Atoms.Select(atom => species.IndexOf(atom.Ion)) },
            Fractional = { Vec3.Flatten(crystal.Atoms.Select(atom => atom.Fractional)) },
            StencilOrder = settings.StencilOrder,
            KMesh = { CommonCodec.Encode(settings.KMesh) },
            Smearing = settings.Smearing,
            StepShape = (int)settings.StepShape,
            Tolerance = settings.Tolerance,
            MaxIterations = settings.MaxIterations,
            UseSymmetry = settings.UseSymmetry,
            StartingPotential = { cell.StartingPotential },
            ForceTolerance = problem.ForceTolerance,
            MaxSteps = problem.MaxSteps,
            Functional = (int)settings.Functional,
            FiniteElements = settings.FiniteElements is { } mesh ? EncodeMesh(mesh) : null,
            ExchangedIons = { cell.ExchangedIons.Select(ion => EncodeExchangedIon(ion, species)) },
        };
    }

    public static ElementProblem Decode(Wire.ElementProblem wire)
    {
        Ion[] species = [.. wire.Species.Select(IonCodec.Decode)];
        Grid grid = CommonCodec.Decode(wire.Grid);
        var crystal = new Crystal(grid.ReferenceCell, DecodeAtoms(wire, species));
        int atomCount = crystal.Atoms.Length;
        UnitCellSettings settings = DecodeSettings(wire, grid, atomCount);

        bool isSolvable = settings.Smearing > 0 && grid.Volume > 0;
        if (!isSolvable || OrbitalValues(crystal, grid, settings) > Limits.OrbitalValues)
            throw new InvalidDataException("The element's orbitals are too large.");
        if (wire.StartingPotential.Count > 0)
            Require.Count(wire.StartingPotential, grid.Size);

        var exchangedIons = Require.AtMost(wire.ExchangedIons, MostExchangedIons);
        var cell = new UnitCellProblem(crystal, grid.Deformation, settings)
        {
            StartingPotential = [.. wire.StartingPotential],
            ExchangedIons = [.. exchangedIons.Select(ion => DecodeExchangedIon(ion, species, atomCount))],
        };
        return new ElementProblem(cell, wire.ForceTolerance, wire.MaxSteps);
    }

    private static ImmutableArray<Atom> DecodeAtoms(Wire.ElementProblem wire, Ion[] species)
    {
        int atomCount = Require.InRange(wire.AtomSpecies.Count, 1, Limits.CellAtoms);
        var positions = CommonCodec.DecodeVectors(Require.Count(wire.Fractional, 3 * atomCount));
        var ions = wire.AtomSpecies.Select(index => species[Require.Index(index, species.Length)]);
        return [.. ions.Zip(positions, (ion, position) => new Atom(ion, position))];
    }

    private static UnitCellSettings DecodeSettings(Wire.ElementProblem wire, Grid grid, int atomCount)
    {
        return new UnitCellSettings(
            grid.Counts,
            Require.InRange(wire.StencilOrder, 2, Limits.StencilOrder),
            CommonCodec.DecodeCounts(wire.KMesh, Limits.KPoints),
            wire.Smearing,
            wire.Tolerance,
            wire.MaxIterations,
            wire.UseSymmetry,
            Require.EnumMember<Functional>(wire.Functional)
        )
        {
            StepShape = Require.EnumMember<StepShape>(wire.StepShape),
            FiniteElements = wire.FiniteElements is { } mesh ? DecodeMesh(mesh, atomCount) : null,
        };
    }

    /// <summary>The number of bands times the number of values in each, at one k-point.</summary>
    private static double OrbitalValues(Crystal crystal, Grid grid, UnitCellSettings settings)
    {
        if (settings.FiniteElements is { } mesh)
            return (double)MeshBands.BandsFor(crystal, settings) * mesh.Unknowns;
        return (double)BandStructure.BandsFor(crystal, settings.Broadening) * grid.Size;
    }

    private static Wire.ExchangedIon EncodeExchangedIon(ExchangedIon exchanged, List<Ion> species)
    {
        return new Wire.ExchangedIon
        {
            Species = species.IndexOf(exchanged.Ion),
            Atom = exchanged.Atom,
            Offset = { Vec3.Flatten([exchanged.Offset]) },
        };
    }

    private static ExchangedIon DecodeExchangedIon(Wire.ExchangedIon wire, Ion[] species, int atomCount)
    {
        ImmutableArray<Vec3> offsets = CommonCodec.DecodeVectors(wire.Offset);
        bool hasPlace = offsets.Length == 1 && offsets[0].MaxAbs < Limits.AxisPoints;
        if (!hasPlace)
            throw new InvalidDataException("An exchanged ion has no place.");

        Ion ion = species[Require.Index(wire.Species, species.Length)];
        return new ExchangedIon(ion, Require.Index(wire.Atom, atomCount), offsets[0]);
    }

    private static Wire.FiniteElements EncodeMesh(FiniteElementSettings mesh)
    {
        return new Wire.FiniteElements
        {
            Order = mesh.Order,
            Breaks = { mesh.Breaks.Select(breaks => new Wire.Series { Coefficients = { breaks } }) },
            Sites = { Vec3.Flatten(mesh.Sites) },
            Isolated = mesh.Isolated,
            Enriched = mesh.Enriched,
            SpectrumSplitting = mesh.SpectrumSplitting,
            FrozenCore = mesh.FrozenCore,
        };
    }

    private static FiniteElementSettings DecodeMesh(Wire.FiniteElements wire, int atomCount)
    {
        int order = Require.InRange(wire.Order, 1, HighestMeshOrder);
        int[] nodesPerAxis = [.. wire.Breaks.Select(axis => order * (axis.Coefficients.Count - 1))];
        CommonCodec.DecodeCounts(nodesPerAxis, Limits.GridPoints);
        Require.Count(wire.Sites, 3 * atomCount);

        var breaks = wire.Breaks.Select(axis => axis.Coefficients.ToImmutableArray()).ToImmutableArray();
        if (!breaks.All(Ascends))
            throw new InvalidDataException("A mesh's faces do not ascend.");
        return new FiniteElementSettings(order, breaks, CommonCodec.DecodeVectors(wire.Sites), wire.Isolated)
        {
            Enriched = wire.Enriched,
            SpectrumSplitting = wire.SpectrumSplitting,
            FrozenCore = wire.FrozenCore,
        };
    }

    private static bool Ascends(ImmutableArray<double> breaks)
    {
        var intervals = breaks.Zip(breaks.Skip(1), (start, end) => end - start);
        return intervals.All(length => length is > 0 and < IntervalLimit);
    }
}
