using Dft.Numerics.Potentials;

namespace Dft.Numerics.Workflows;

/// <summary>What a <see cref="RelaxationCheckpoint{TWarmStart}"/> needs to know of one force model.</summary>
internal interface IWarmStartStore<TWarmStart>
{
    /// <inheritdoc cref="SavedState.Kind"/>
    string Kind { get; }

    /// <summary>The model's settings. A state that was saved with others is not used.</summary>
    IEnumerable<double> Settings { get; }

    IEnumerable<Ion> Species { get; }

    /// <inheritdoc cref="RestartPoint.Sites"/>
    Vec3[] Sites { get; }

    /// <inheritdoc cref="RestartPoint.Grid"/>
    Int3 Grid { get; }

    /// <summary>Saves a warm start, and all else that the model's next evaluation depends on.</summary>
    void Save(TWarmStart warmStart, SavedState state);

    /// <summary>Puts the model back as it was, to the bit, and returns the warm start.</summary>
    TWarmStart Restore(SavedState state, Vec3[] displacements);

    /// <summary>The <see cref="RestartPoint.Potential"/> that came out of its last iteration.</summary>
    double[] LatestPotential(TWarmStart warmStart);

    /// <summary>The same warm start, except that the next evaluation begins with another potential.</summary>
    TWarmStart StartingFrom(TWarmStart warmStart, double[] potential);
}
