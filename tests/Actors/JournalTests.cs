using System.Security.Cryptography;
using Dft.Actors.Checkpoints;
using Dft.Actors.Protocol;
using Dft.Numerics.Workflows;

namespace Dft.Tests.Actors;

/// <summary>The checkpoint file by itself: its size, its damage, and its copy on a standby.</summary>
public sealed class JournalTests : IDisposable
{
    private static readonly Dictionary<string, string> Fingerprint = new() { ["job"] = "this one" };

    private readonly Sandbox sandbox = new();
    private readonly List<string> warnings = [];
    private readonly CheckpointPaths paths;

    public JournalTests() => paths = PathsIn("run");

    private static CancellationToken Term => TestContext.Current.CancellationToken;

    /// <summary>
    /// Each member of this sweep has 128 kB of answers while it runs, and a result of 3 kB.
    /// </summary>
    [Fact]
    public void TenTimesTheStepsWriteAtMostTwelveTimesTheBytes()
    {
        var (few, _) = WriteSteps("few", steps: 20, keepsResults: true);
        var (many, _) = WriteSteps("many", steps: 200, keepsResults: true);
        Assert.InRange(many, 9 * few, 12 * few);
    }

    [Fact]
    public void ALoopsFileDoesNotGrowWithItsSteps()
    {
        var (_, largestOfFew) = WriteSteps("few", steps: 20, keepsResults: false);
        var (_, largestOfMany) = WriteSteps("many", steps: 200, keepsResults: false);
        Assert.InRange(largestOfMany, largestOfFew, 1.01 * largestOfFew);
    }

    [Fact]
    public void AFileThatIsCutAnywhereKeepsItsWholeRecordsAndTakesMore()
    {
        long[] ends = WriteThreeRecords();
        byte[] whole = File.ReadAllBytes(paths.Newest);
        for (long length = ends[0]; length < whole.Length; length += 7)
        {
            File.WriteAllBytes(paths.Newest, whole[..(int)length]);
            Open(paths).Write([ChangeAt(9, numbers: 3)], Term);
            int kept = ends.Count(end => end <= length);
            Assert.Equal([.. Enumerable.Range(0, kept), 9], StoredPositions(Open(paths)));
        }

        Assert.Empty(warnings);
    }

    [Fact]
    public void AFlippedBitAnywhereCostsAtMostItsOwnRecord()
    {
        WriteThreeRecords();
        byte[] whole = File.ReadAllBytes(paths.Newest);
        for (int place = 0; place < whole.Length; place++)
        {
            byte[] damaged = [.. whole];
            damaged[place] ^= 1;
            File.WriteAllBytes(paths.Newest, damaged);
            Assert.InRange(StoredPositions(Open(paths)).Length, 2, 3);
        }

        Assert.All(warnings, warning => Assert.Contains("is damaged", warning));
    }

    [Fact]
    public void AWreckedFileGivesWayToTheOneBeforeIt()
    {
        WriteThreeRecords();
        File.Copy(paths.Newest, paths.Previous);
        File.WriteAllBytes(paths.Newest, new byte[500]);
        Assert.Equal([0, 1, 2], StoredPositions(Open(paths)));
        Assert.Contains("going on from the checkpoint before it", Assert.Single(warnings));
    }

    [Fact]
    public void ANewerFormatOrAWreckIsRefusedNotReplaced()
    {
        string RefusalOf(byte[] contents)
        {
            File.WriteAllBytes(paths.Newest, contents);
            string refusal = Assert.Throws<CheckpointException>(() => Open(paths)).Message;
            Assert.Equal(contents, File.ReadAllBytes(paths.Newest));
            return refusal;
        }

        byte[] headerOfVersion3 = [.. "QCDFTCKP"u8, 3, 0, 0, 0];
        Assert.Contains(
            "newer qcdft",
            RefusalOf([.. headerOfVersion3, .. SHA256.HashData(headerOfVersion3)])
        );
        Assert.Contains("is damaged", RefusalOf(headerOfVersion3));
    }

    [Fact]
    public void AWorkflowWhoseTermIsOverWritesNothing()
    {
        Journal journal = Open(paths);
        Assert.Throws<OperationCanceledException>(() =>
            journal.Write([ChangeAt(0, 1)], new CancellationToken(true))
        );
        Assert.False(journal.IsSaved);
    }

    [Fact]
    public void AStandbyCopiesInPiecesAndKeepsItsOwnFileUntilTheCopyHasGotAsFar()
    {
        CheckpointPaths standbyPaths = PathsIn("standby");
        Open(standbyPaths).Write([ChangeAt(0, 1), ChangeAt(1, 1), ChangeAt(2, 1)], Term);
        byte[] own = File.ReadAllBytes(standbyPaths.Newest);
        var copy = new JournalCopy(
            new Journal(standbyPaths, Fingerprint, StoredCheckpoint.Find(standbyPaths, Assert.Fail))
        );
        Journal coordinator = Open(paths);
        int CatchUp()
        {
            int pieces = 1;
            while (coordinator.PieceFor(copy.NextRequest()) is CheckpointPiece piece && copy.Store(piece))
                pieces++;
            return pieces;
        }

        coordinator.Write([ChangeAt(0, numbers: 400_000)], Term);
        Assert.Equal(4, CatchUp());
        Assert.Equal(own, File.ReadAllBytes(standbyPaths.Newest));

        // The second of these changes makes the coordinator compact its file.
        foreach (
            Change[] changes in (Change[][])
                [
                    [ChangeAt(1, 1), ChangeAt(2, 1)],
                    [ChangeAt(0, 1)],
                ]
        )
        {
            coordinator.Write(changes, Term);
            CatchUp();
            Assert.Equal(File.ReadAllBytes(paths.Newest), File.ReadAllBytes(standbyPaths.Newest));
        }
    }

    public void Dispose() => sandbox.Dispose();

    /// <summary>A state of some numbers that depend on its position.</summary>
    private static Change ChangeAt(int position, int numbers)
    {
        var state = new SavedState("noise");
        state.Put("values", Models.Noise(numbers, seed: position));
        return new Change(JournalAddress.Root.At(position), Entry.Of(state));
    }

    /// <summary>The positions that hold a state. Each must have the right numbers.</summary>
    private static int[] StoredPositions(Journal journal)
    {
        int[] positions = journal.PositionsIn(JournalAddress.Root, Term);
        foreach (int position in positions)
        {
            double[] values = journal
                .Read(JournalAddress.Root.At(position), Term)!
                .ToState()!
                .Numbers("values");
            Assert.Equal(Models.Noise(values.Length, seed: position), values);
        }

        return positions;
    }

    private CheckpointPaths PathsIn(string folder) =>
        new(Directory.CreateDirectory(sandbox.PathOf(folder)).FullName);

    private Journal Open(CheckpointPaths files)
    {
        var journal = new Journal(files, Fingerprint, StoredCheckpoint.Find(files, warnings.Add));
        journal.BeginTerm(Term);
        return journal;
    }

    /// <summary>Returns the file's length after each.</summary>
    private long[] WriteThreeRecords()
    {
        Journal journal = Open(paths);
        long WriteAt(int position)
        {
            journal.Write([ChangeAt(position, numbers: 5)], Term);
            return new FileInfo(paths.Newest).Length;
        }

        return [WriteAt(0), WriteAt(1), WriteAt(2)];
    }

    /// <summary>Each step's answers are replaced by a result, or else by the next step's answers.</summary>
    private (long Written, long Largest) WriteSteps(string folder, int steps, bool keepsResults)
    {
        var file = new CheckpointFile(PathsIn(folder), Fingerprint);
        long written = 0;
        long largest = 0;
        void Write(Change change)
        {
            int compactionsBefore = file.Compactions;
            long lengthBefore = file.Length;
            file.Write([change]);
            written += file.Length - (file.Compactions == compactionsBefore ? lengthBefore : 0);
            largest = Math.Max(largest, file.Length);
        }

        for (int step = 0; step < steps; step++)
        {
            Write(ChangeAt(keepsResults ? step : 0, numbers: 16_000));
            if (keepsResults)
                Write(ChangeAt(step, numbers: 400));
        }

        return (written, largest);
    }
}
