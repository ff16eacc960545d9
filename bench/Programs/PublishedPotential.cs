namespace Dft.Bench.Programs;

/// <summary>The published pseudopotentials, in the folder that QCDFT_POTENTIALS names.</summary>
internal static class PublishedPotential
{
    public const string Aluminium = "spms/Al.psp8";

    /// <summary>The path of one of them. If it is absent, this says so and returns null.</summary>
    public static string? Find(string name)
    {
        string folder = Environment.GetEnvironmentVariable("QCDFT_POTENTIALS") ?? "";
        string path = Path.GetFullPath(Path.Combine(folder, name));
        if (File.Exists(path))
            return path;

        Console.WriteLine($"absent: QCDFT_POTENTIALS does not name a folder with {name}");
        return null;
    }
}
