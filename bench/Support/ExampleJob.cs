using Dft.Numerics.Problems.PointDefects;
using Dft.Seed.Jobs;

namespace Dft.Bench.Support;

/// <summary>A job from examples/, which the build copies beside the benchmarks.</summary>
internal sealed class ExampleJob(string name)
{
    /// <summary>A relaxed vacancy in 1e9 atoms of aluminium, in the ground state.</summary>
    public static ExampleJob Main { get; } = new("al-vacancy");

    /// <summary>An unrelaxed vacancy in 1e6 atoms of warm magnesium.</summary>
    public static ExampleJob Vacancy { get; } = new("mg-vacancy");

    /// <summary>The same vacancy, relaxed in 1e9 atoms.</summary>
    public static ExampleJob RelaxedVacancy { get; } = new("mg-vacancy-relaxed");

    private string FilePath => Path.Combine(AppContext.BaseDirectory, "examples", name + ".toml");

    public string Text() => File.ReadAllText(FilePath);

    public EmbeddedDefectProblem Problem() => (EmbeddedDefectProblem)JobReader.Read(FilePath).Problem;
}
