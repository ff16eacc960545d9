namespace Dft.Seed;

/// <summary>
/// Something that the user gave cannot be used. The message names the file, the line or key, the cause and
/// the remedy. The readers call such an exception a refusal.
/// </summary>
internal sealed class InputException(string message) : Exception(message);
