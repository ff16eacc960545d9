namespace Dft.Numerics.Quadrature;

/// <summary>
/// The tiles of a box that each Lanczos step must visit. In a local potential, a vector that starts on one
/// point spreads at a finite speed, so the early steps can skip the tiles that its front has not reached. The
/// front is recorded once, from the Lanczos vectors of a free electron.
/// </summary>
internal sealed unsafe class LanczosFront
{
    /// <summary>
    /// A tile is reached once it has held this share of the square of a Lanczos vector. At 1e-9, energies
    /// moved by 1 meV.
    /// </summary>
    private const double Threshold = 1e-12;

    private readonly BoxLayout layout;
    private readonly bool[] isReached;
    private readonly int[][] tilesByStep;

    public LanczosFront(BoxLayout layout, int steps)
    {
        this.layout = layout;
        isReached = new bool[layout.Tiles.Length];

        // A step that is never recorded, because the free electron's recurrence ends early, takes every tile.
        tilesByStep = new int[steps][];
        Array.Fill(tilesByStep, layout.Tiles);
    }

    public int[] TilesAt(int step) => tilesByStep[step];

    /// <summary>Notes the vector that a step has made, whose squared length is given.</summary>
    public void Record(int step, float* vector, double square)
    {
        for (int t = 0; t < isReached.Length; t++)
        {
            if (!isReached[t])
                isReached[t] = SquareOnTile(vector + layout.Tiles[t]) >= Threshold * square;
        }

        tilesByStep[step] = [.. layout.Tiles.Where((_, t) => isReached[t])];
    }

    private double SquareOnTile(float* tile)
    {
        double square = 0;
        foreach (Int3 offset in layout.TileVectors)
        {
            float* values = tile + layout.Distance(offset);
            for (int lane = 0; lane < layout.Lanes; lane++)
                square += values[lane] * values[lane];
        }

        return square;
    }
}
