using Dft.Numerics;
using Dft.Numerics.Algebra;
using Dft.Numerics.Grids;
using Dft.Numerics.Quadrature;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes the messages that carry a batch's potential.</summary>
internal static class PotentialCodec
{
    /// <summary>A received atom's coordinates must be smaller than this.</summary>
    private const double CoordinateLimit = 1e7;

    /// <summary>A received projector's radius must be smaller than this, in bohr.</summary>
    private const double RadiusLimit = 100;

    public static BrickRequest DecodeRequest(Wire.BatchList wire) =>
        new(new BatchId(wire.Run, wire.Batch), Require.AtMost(wire.Numbers, BrickRequest.MostBricks));

    public static Wire.Brick Encode(Brick brick)
    {
        return new Wire.Brick
        {
            Tag = CommonCodec.Encode(new WorkTag(brick.Batch, Task: brick.Index)),
            Counts = { CommonCodec.Encode(brick.Counts) },
            Values = { brick.Values },
        };
    }

    public static Brick Decode(Wire.Brick wire)
    {
        WorkTag tag = CommonCodec.Decode(wire.Tag);
        var layout = new BrickLayout(CommonCodec.DecodeCounts(wire.Counts, Limits.GridPoints));
        int index = Require.Index(tag.Task, layout.Count);
        Require.Count(wire.Values, layout.SizeOf(index));
        return new Brick(tag.Batch, layout.Counts, index, [.. wire.Values]);
    }

    public static Wire.BatchProjectors Encode(BatchProjectors projectors)
    {
        ImmutableArray<NonlocalAtom> atoms = projectors.Potential.Atoms;
        return new Wire.BatchProjectors
        {
            Tag = CommonCodec.Encode(new WorkTag(projectors.Batch, Task: 0)),
            Species = { projectors.Potential.Species.Select(EncodeSet) },
            AtomSpecies = { atoms.Select(atom => atom.Species) },
            Positions = { Vec3.Flatten(atoms.Select(atom => atom.Position)) },
            Weights = { atoms.Select(atom => atom.Weight) },
        };
    }

    public static BatchProjectors Decode(Wire.BatchProjectors wire)
    {
        int atomCount = wire.AtomSpecies.Count;
        ImmutableArray<Vec3> positions = CommonCodec.DecodeVectors(wire.Positions);
        Require.Count(positions, atomCount);
        Require.Count(wire.Weights, atomCount);
        bool positionsFit = positions.All(position => position.MaxAbs < CoordinateLimit);
        bool radiiFit = wire.Species.All(set => set.Radius is >= 0 and < RadiusLimit);
        if (!positionsFit || !radiiFit)
            throw new InvalidDataException("A projector is out of reach.");

        BatchId batch = CommonCodec.Decode(wire.Tag).Batch;
        ImmutableArray<ProjectorSet> species = [.. wire.Species.Select(DecodeSet)];
        var atoms = ImmutableArray.CreateBuilder<NonlocalAtom>(atomCount);
        for (int atom = 0; atom < atomCount; atom++)
        {
            int speciesIndex = Require.Index(wire.AtomSpecies[atom], species.Length);
            atoms.Add(new NonlocalAtom(speciesIndex, positions[atom], wire.Weights[atom]));
        }

        return new BatchProjectors(batch, new NonlocalPotential(species, atoms.MoveToImmutable()));
    }

    private static Wire.ProjectorSet EncodeSet(ProjectorSet set)
    {
        return new Wire.ProjectorSet { Radius = set.Radius, Shells = { set.Shells.Select(EncodeShell) } };
    }

    private static ProjectorSet DecodeSet(Wire.ProjectorSet wire)
    {
        var shells = Require.AtMost(wire.Shells, Limits.Projectors);
        return new ProjectorSet(wire.Radius, [.. shells.Select(DecodeShell)]);
    }

    private static Wire.Projector EncodeShell(ProjectorShell shell) =>
        CommonCodec.EncodeProjector(shell.AngularMomentum, shell.Energy, shell.Coefficients);

    private static ProjectorShell DecodeShell(Wire.Projector wire)
    {
        int angularMomentum = CommonCodec.DecodeAngularMomentum(wire);
        var coefficients = Require.AtMost(wire.Values, ProjectorSet.MostCoefficients);
        return new ProjectorShell(angularMomentum, wire.Energy, coefficients);
    }
}
