namespace Dft.Actors.Protocol;

/// <summary>Names a batch, which is one iteration's quadratures or one set of unit cells.</summary>
/// <param name="Run">A random number that each coordinator draws afresh.</param>
/// <param name="Number">Counts that coordinator's batches.</param>
internal readonly record struct BatchId(long Run, int Number);

/// <summary>Names one task of a batch. The order for that task carries it, and so does the result.</summary>
internal readonly record struct WorkTag(BatchId Batch, int Task);
