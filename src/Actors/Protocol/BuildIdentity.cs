using System.Reflection;
using Dft.Numerics;

namespace Dft.Actors.Protocol;

/// <summary>
/// A name that differs whenever the compiled numerics or protocol do. Nodes work together only if theirs
/// are equal.
/// </summary>
internal static class BuildIdentity
{
    private const int DigitsPerModule = 8;

    public static string Current { get; } =
        $"{Release()}-{ModuleId(typeof(Limits))}{ModuleId(typeof(BuildIdentity))}";

    /// <summary>The version, without the commit that follows its plus sign.</summary>
    private static string Release()
    {
        Assembly assembly = typeof(BuildIdentity).Assembly;
        var version = assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!;
        return version.InformationalVersion.Split('+')[0];
    }

    /// <summary>The first digits of the identifier that the compiler gave a type's module.</summary>
    private static string ModuleId(Type type) => type.Module.ModuleVersionId.ToString("N")[..DigitsPerModule];
}
