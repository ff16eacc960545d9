using Dft.Numerics.Studies;

namespace Dft.Actors.Studies;

/// <summary>The last few solved studies of a job, kept so that the same one in a specimen of another size can go on from it.</summary>
/// <param name="wanted">Whether the job has more than one size. If not, nothing is kept.</param>
internal sealed class Precedents<TSolved>(bool wanted)
    where TSolved : class
{
    /// <summary>A pair of unlike defects, and each of them alone.</summary>
    private const int Kept = 3;

    private readonly List<(Study Study, TSolved Solved)> latest = [];

    public TSolved? Find(Study study) => latest.Find(known => known.Study.IsResized(study)).Solved;

    public void Keep(Study study, TSolved solved)
    {
        if (!wanted) return;
        latest.RemoveAll(known => known.Study.IsResized(study));
        latest.Add((study, solved));
        if (latest.Count > Kept) latest.RemoveAt(0);
    }
}
