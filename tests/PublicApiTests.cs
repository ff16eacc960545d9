using PublicApiGenerator;

namespace Dft.Tests;

public class PublicApiTests
{
    /// <summary>A release may add lines to PublicApi.txt. It must not change or remove one.</summary>
    [Fact]
    public void TheLibrariesPublicApiIsTheApprovedOne()
    {
        var options = new ApiGeneratorOptions { IncludeAssemblyAttributes = false };
        string api = string.Concat(new[] { typeof(Dft.Numerics.Material), typeof(Dft.Actors.DefectSolver) }.Select(type => type.Assembly.GeneratePublicApi(options).ReplaceLineEndings("\n").TrimEnd() + "\n"));
        File.WriteAllText(Path.Combine(AppContext.BaseDirectory, "PublicApi.found.txt"), api);
        Assert.Equal(File.ReadAllText(Path.Combine(AppContext.BaseDirectory, "PublicApi.txt")).ReplaceLineEndings("\n"), api);
    }
}
