using System.Reflection;

namespace Dft.Actors;

/// <summary>This build of qcdft, as results and logs name it.</summary>
internal static class Build
{
    /// <summary>The release, and the commit if the build knew it.</summary>
    public static string Version { get; } =
        typeof(Build)
            .Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!
            .InformationalVersion;
}
