using Dft.Numerics.Algebra;
using Dft.Numerics.Energies;
using Dft.Numerics.Mechanics;
using Dft.Numerics.UnitCell;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes an <see cref="ElementSolution"/>, for messages and for checkpoints.</summary>
internal static class ElementSolutionCodec
{
    public static Wire.ElementSolution Encode(ElementSolution solution)
    {
        UnitCellSolution electrons = solution.Electrons;
        return new Wire.ElementSolution
        {
            Converged = electrons.Converged,
            Iterations = electrons.Iterations,
            Residuals = { electrons.Residuals },
            FreeEnergy = electrons.FreeEnergy,
            Entropy = electrons.Entropy,
            FermiLevel = electrons.FermiLevel,
            LowestLevel = electrons.LowestLevel,
            Gap = electrons.Gap,
            Forces = { Vec3.Flatten(electrons.Forces) },
            Stress = { CommonCodec.Encode(electrons.Stress) },
            Density = { electrons.Density },
            Potential = { electrons.Potential },
            Compressibility = { electrons.Compressibility },
            SmearingDerivative = { electrons.SmearingDerivative },
            ProjectorForces = { Vec3.Flatten(electrons.ProjectorForces) },
            ExchangedIonEnergies = { electrons.ExchangedIonEnergies.SelectMany(EncodeEnergy) },
            Mesh = electrons.Mesh is { } mesh ? EncodeDiagnostics(mesh) : null,
            Shuffle = { Vec3.Flatten(solution.Shuffle) },
            Path = { Vec3.Flatten(solution.Path.SelectMany(step => step.Shuffle.Concat(step.Forces))) },
            Steps = solution.Steps,
            RelaxationEnergy = solution.RelaxationEnergy,
        };
    }

    public static ElementSolution Decode(Wire.ElementSolution wire)
    {
        UnitCellSolution electrons = DecodeElectrons(wire);
        ImmutableArray<Vec3> shuffle = CommonCodec.DecodeVectors(wire.Shuffle);
        ImmutableArray<RelaxationStep> path = DecodePath(wire.Path, atomCount: shuffle.Length);
        return new ElementSolution(electrons, shuffle, wire.Steps, wire.RelaxationEnergy, path);
    }

    private static UnitCellSolution DecodeElectrons(Wire.ElementSolution wire)
    {
        return new UnitCellSolution
        {
            Converged = wire.Converged,
            Iterations = wire.Iterations,
            Residuals = [.. wire.Residuals.DefaultIfEmpty(double.NaN)],
            FreeEnergy = wire.FreeEnergy,
            Entropy = wire.Entropy,
            FermiLevel = wire.FermiLevel,
            LowestLevel = wire.LowestLevel,
            Gap = wire.Gap,
            Forces = CommonCodec.DecodeVectors(wire.Forces),
            Stress = CommonCodec.DecodeMatrix(wire.Stress),
            Density = [.. wire.Density],
            Potential = [.. wire.Potential],
            Compressibility = [.. wire.Compressibility],
            SmearingDerivative = [.. wire.SmearingDerivative],
            ProjectorForces = CommonCodec.DecodeVectors(wire.ProjectorForces),
            ExchangedIonEnergies = [.. wire.ExchangedIonEnergies.Chunk(2).Select(DecodeEnergy)],
            Mesh = wire.Mesh is { } mesh ? DecodeDiagnostics(mesh) : null,
        };
    }

    /// <summary>Each step of a relaxation holds every atom's shuffle, and then every atom's force.</summary>
    private static ImmutableArray<RelaxationStep> DecodePath(IReadOnlyList<double> components, int atomCount)
    {
        int vectorsPerStep = Math.Max(1, 2 * atomCount);
        var path = ImmutableArray.CreateBuilder<RelaxationStep>();
        foreach (Vec3[] step in CommonCodec.DecodeVectors(components).Chunk(vectorsPerStep))
        {
            int half = step.Length / 2;
            path.Add(new RelaxationStep([.. step[..half]], [.. step[half..]]));
        }

        return path.DrainToImmutable();
    }

    private static double[] EncodeEnergy(Thermal energy) => [energy.Value, energy.Slope];

    private static Thermal DecodeEnergy(double[] valueAndSlope) => new(valueAndSlope[0], valueAndSlope[^1]);

    private static Wire.MeshDiagnostics EncodeDiagnostics(MeshDiagnostics diagnostics)
    {
        var wire = new Wire.MeshDiagnostics
        {
            Errors = { diagnostics.Errors },
            Enrichments = diagnostics.Enrichments,
            Levels = { diagnostics.Levels },
            ExpansionDegree = diagnostics.ExpansionDegree,
        };
        if (diagnostics.FrozenCore is { } errors)
            wire.FrozenCore.AddRange([errors.CoreDensityError, errors.DensityError, errors.EnergyError]);
        return wire;
    }

    private static MeshDiagnostics DecodeDiagnostics(Wire.MeshDiagnostics wire)
    {
        FrozenCoreErrors? frozenCore = null;
        if (wire.FrozenCore is [double coreDensityError, double densityError, double energyError])
            frozenCore = new FrozenCoreErrors(coreDensityError, densityError, energyError);
        return new MeshDiagnostics(
            [.. wire.Errors],
            wire.Enrichments,
            [.. wire.Levels],
            wire.ExpansionDegree,
            frozenCore
        );
    }
}
