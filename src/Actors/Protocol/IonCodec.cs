using Dft.Numerics;
using Dft.Numerics.Potentials;

namespace Dft.Actors.Protocol;

/// <summary>Encodes and decodes an ion with its whole potential, so that a worker needs no files.</summary>
internal static class IonCodec
{
    public static Wire.Ion Encode(Ion ion)
    {
        return new Wire.Ion
        {
            Symbol = ion.Symbol,
            Valence = ion.Valence,
            AllElectron = ion.IsAllElectron,
            Table = { ion.Local.Table },
            Core = { ion.Core?.Table ?? [] },
            Projectors = { ion.Projectors.Select(EncodeProjector) },
        };
    }

    public static Ion Decode(Wire.Ion wire)
    {
        FormFactor local = DecodeFormFactor(wire.Valence, wire.Table);
        if (wire.AllElectron)
            Require.InRange((int)wire.Valence, 1, Limits.NuclearCharge);
        return new Ion(wire.Symbol, local)
        {
            IsAllElectron = wire.AllElectron,
            Core = wire.Core.Count == 0 ? null : DecodeFormFactor(charge: 0, wire.Core),
            Projectors = [.. Require.AtMost(wire.Projectors, Limits.Projectors).Select(DecodeProjector)],
        };
    }

    private static FormFactor DecodeFormFactor(double charge, IReadOnlyList<double> table)
    {
        return new FormFactor(charge, [.. Require.Count(table, FormFactor.TableLength)]);
    }

    private static Wire.Projector EncodeProjector(Projector projector) =>
        CommonCodec.EncodeProjector(projector.AngularMomentum, projector.Energy, projector.Values);

    private static Projector DecodeProjector(Wire.Projector wire)
    {
        int angularMomentum = CommonCodec.DecodeAngularMomentum(wire);
        var values = Require.AtMost(wire.Values, Projector.MostValues);
        return new Projector(angularMomentum, wire.Energy, values);
    }
}
