namespace Dft.Numerics.Relaxations;

/// <summary>Stores a relaxation between its steps, so that another process can go on with it.</summary>
internal interface IRelaxationCheckpoint<TWarmStart>
{
    /// <summary>The relaxation as it was last stored, or else as it starts.</summary>
    Relaxation<TWarmStart> Resume(Relaxation<TWarmStart> start);

    /// <summary>
    /// Is given an unfinished relaxation after each evaluation, and returns it to go on from.
    /// </summary>
    /// <param name="relaxation">Where it has got to.</param>
    /// <param name="stepWith">
    /// Makes one step, to an optimizer's positions. With it a checkpoint can bring the atoms to stored ones.
    /// </param>
    Task<Relaxation<TWarmStart>> Keep(
        Relaxation<TWarmStart> relaxation,
        Func<Relaxation<TWarmStart>, Optimizer, Task<Relaxation<TWarmStart>>> stepWith
    );
}
