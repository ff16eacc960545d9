using System.Diagnostics;
using Dft.Bench.Support;
using Dft.Numerics.Energies;
using Dft.Seed.Files;
using Dft.Seed.Files.Potentials;
using Dft.Seed.Files.Structures;
using Dft.Seed.Jobs;

namespace Dft.Bench.Scaling;

/// <summary>Reads each input format at a usual size and at ten times that, and compares the costs.</summary>
internal static class ReadingBench
{
    /// <summary>The fastest of this many readings counts.</summary>
    private const int Trials = 30;

    public static void Run()
    {
        Compare("job", "defects", 100, InputFiles.Job, ReadJob);
        Compare("POSCAR", "atoms", 200, InputFiles.Poscar, ReadStructure);
        Compare("extended XYZ", "atoms", 200, InputFiles.Xyz, ReadStructure);
        Compare("extended XYZ", "frames", 100, InputFiles.XyzTrajectory, ReadStructure);
        Compare("CIF", "atoms", 200, InputFiles.Cif, ReadStructure);
        Compare("psp8", "rows", 1000, InputFiles.Psp8, ReadPotential);
        Compare("UPF", "rows", 1000, InputFiles.Upf, ReadPotential);
        Compare("recpot", "rows", 3000, InputFiles.Recpot, ReadPotential);
        Compare("CP2K", "entries", 400, InputFiles.Cp2k, ReadPotential);
    }

    private static void ReadJob(string path) => JobReader.Read(path);

    private static void ReadStructure(string path) => StructureFile.Read(TextFile.Read(path));

    private static void ReadPotential(string path) =>
        PotentialFile.Read(TextFile.Read(path), "Mg", Functional.Lda);

    /// <param name="format">The format's name.</param>
    /// <param name="unit">What its size counts.</param>
    /// <param name="usualSize">How many of those a usual file has.</param>
    /// <param name="textOfSize">Makes the text of a file of any size.</param>
    /// <param name="read">Reads the file at a path.</param>
    private static void Compare(
        string format,
        string unit,
        int usualSize,
        Func<int, string> textOfSize,
        Action<string> read
    )
    {
        using var folder = new ScratchFolder();

        ReadingCost CostAt(int size)
        {
            folder.Write("input", textOfSize(size));
            var trials = Enumerable.Range(0, Trials).Select(_ => Measure(read, folder.PathOf("input")));
            return trials.MinBy(cost => cost.Seconds);
        }

        // The first readings only warm up the reader.
        int largeSize = 10 * usualSize;
        CostAt(largeSize);
        var usual = CostAt(usualSize);
        var large = CostAt(largeSize);
        Console.WriteLine(
            $"{format}, {largeSize} {unit} against {usualSize}: "
                + $"{large.Seconds / usual.Seconds:F1} times the time "
                + $"and {large.Bytes / usual.Bytes:F1} times the bytes allocated"
        );
    }

    private static ReadingCost Measure(Action<string> read, string path)
    {
        long bytesBefore = GC.GetTotalAllocatedBytes(precise: true);
        var clock = Stopwatch.StartNew();
        read(path);
        double seconds = clock.Elapsed.TotalSeconds;
        return new ReadingCost(seconds, GC.GetTotalAllocatedBytes(precise: true) - bytesBefore);
    }

    private readonly record struct ReadingCost(double Seconds, double Bytes);
}
