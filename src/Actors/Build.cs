using System.Reflection;
using Dft.Numerics;

namespace Dft.Actors;

internal static class Build
{
    /// <summary>The release, and the commit if the build knew it.</summary>
    public static string Version { get; } = typeof(Build).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;

    /// <summary>Differs whenever the compiled numerics or protocol do. Nodes work together only if theirs are equal.</summary>
    public static string Identity { get; } =
        $"{Version.Split('+')[0]}-{typeof(Limits).Module.ModuleVersionId.ToString("N")[..8]}{typeof(Build).Module.ModuleVersionId.ToString("N")[..8]}";
}
