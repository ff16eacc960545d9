namespace Dft.Numerics;

/// <summary>
/// A calculation cannot go on. The message gives the cause, and the cure where there is one, in a user's
/// words.
/// </summary>
internal sealed class CalculationException(string message) : InvalidOperationException(message);
