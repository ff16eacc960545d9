namespace Dft.Bench.Programs;

/// <summary>A relaxation by pw.x in the ground state, and what it took.</summary>
/// <param name="Seconds">Its processor time.</param>
/// <param name="Iterations">Its self-consistency iterations, over all steps.</param>
/// <param name="KPoints">Those that were left after symmetry.</param>
internal sealed record EspressoRelaxation(double Seconds, int Iterations, int KPoints)
{
    /// <summary>Nearly all of an iteration's time is in proportion to the k-points.</summary>
    public double SecondsWith(int kPoints) => Seconds * kPoints / KPoints;

    /// <param name="cell">It gets its element's standard potential.</param>
    /// <param name="cutoff">Of the orbitals' plane waves, in hartree.</param>
    /// <param name="kMesh">The points along each axis of a mesh that is shifted by half a step.</param>
    public static async Task<EspressoRelaxation> Of(PeriodicCell cell, double cutoff, int kMesh)
    {
        var sites = cell.Sites.Select(site => $"{cell.Symbol} {site.X} {site.Y} {site.Z}");
        string input = $"""
            &control calculation='relax' pseudo_dir='.' outdir='.' disk_io='nowf'
              forc_conv_thr=2e-4 etot_conv_thr=1e-3 /
            &system ibrav=0 nat={cell.Sites.Length} ntyp=1 ecutwfc={2 * cutoff}
              occupations='smearing' smearing='mp' degauss=0.02 /
            &electrons conv_thr={1e-7 * cell.Sites.Length:0.0e0} mixing_mode='TF' /
            &ions upscale=10 /
            ATOMIC_SPECIES
            {cell.Symbol} 1 ion.upf
            CELL_PARAMETERS bohr
            {PeriodicCell.Lines(cell.VectorRows)}
            ATOMIC_POSITIONS crystal
            {string.Join('\n', sites)}
            K_POINTS automatic
            {kMesh} {kMesh} {kMesh} 1 1 1

            """;
        string[] lines = (await Espresso.Output(cell, input)).Split('\n');
        string[] LinesWith(string words) =>
            Array.FindAll(lines, line => line.Contains(words, StringComparison.Ordinal));

        double NumberAfter(string words)
        {
            string rest = LinesWith(words)[^1].Split(words)[1];
            return double.Parse(rest.Split(' ', StringSplitOptions.RemoveEmptyEntries)[0], null);
        }

        if (LinesWith("bfgs converged").Length == 0)
            throw new InvalidOperationException("Quantum ESPRESSO's atoms did not come to rest.");

        return new EspressoRelaxation(
            NumberAfter("total cpu time spent up to now is"),
            LinesWith("iteration #").Length,
            (int)NumberAfter("number of k points=")
        );
    }
}
