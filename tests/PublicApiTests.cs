using System.Reflection;
using PublicApiGenerator;

namespace Dft.Tests;

public class PublicApiTests
{
    /// <summary>A release may add lines to PublicApi.txt. It must not change or remove one.</summary>
    [Fact]
    public void TheLibrariesPublicApiIsTheApprovedOne()
    {
        string numerics = PublicApiOf(typeof(Dft.Numerics.Material).Assembly);
        string actors = PublicApiOf(typeof(Dft.Actors.DefectSolver).Assembly);
        string found = numerics + actors;

        // This copy is there to compare with the approved file, or to replace it.
        File.WriteAllText(Path.Combine(AppContext.BaseDirectory, "PublicApi.found.txt"), found);

        string approved = File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "PublicApi.txt"));
        Assert.Equal(approved.ReplaceLineEndings("\n"), found);
    }

    private static string PublicApiOf(Assembly assembly)
    {
        var options = new ApiGeneratorOptions { IncludeAssemblyAttributes = false };
        return assembly.GeneratePublicApi(options).ReplaceLineEndings("\n").TrimEnd() + "\n";
    }
}
