using System.Runtime.InteropServices;
using Dft.Numerics.Corrector;
using Dft.Numerics.LowRank;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Numerics.CoarseGraining;

/// <summary>
/// The outcome of one pass of <see cref="LowRankQuadratures"/>, in a form that can be stored.
/// </summary>
/// <param name="Seen">The bounds on the spectrum, widened if it passed them.</param>
/// <param name="Sample">Null if it did pass them.</param>
/// <param name="Basis">The basis for the next pass. It is empty once no pass needs it.</param>
internal sealed record LowRankPass(SpectralBounds Seen, LowRankSample? Sample, ImmutableArray<Bundle> Basis)
{
    public const string Kind = "low-rank pass 1";

    public static LowRankPass Restore(SavedState state, string name)
    {
        var sample = state.NumbersIfAny($"{name} density") is { } density
            ? new LowRankSample(density, state.Number($"{name} energy"), state.Vectors($"{name} forces"))
            : null;
        var bundles = state
            .List($"{name} basis")
            .Select(bits => Bundle.FromBytes(MemoryMarshal.AsBytes<double>(bits)));
        return new LowRankPass(state.Bounds($"{name} bounds"), sample, [.. bundles]);
    }

    public void Save(SavedState state, string name)
    {
        state.PutBounds($"{name} bounds", Seen);
        if (Sample is not null)
        {
            state.Put($"{name} density", Sample.Density);
            state.Put($"{name} energy", Sample.ProjectorEnergy);
            state.PutVectors($"{name} forces", Sample.ProjectorForces);
        }

        // A state holds doubles, so each takes the bits of two floats.
        state.PutList(
            $"{name} basis",
            Basis.Select(u => MemoryMarshal.Cast<byte, double>(u.Bytes).ToArray())
        );
    }
}
