using Dft.Numerics.Studies;

namespace Dft.Seed.Jobs;

/// <summary>Every key of a job file, by table. The reader accepts no other, and a test holds the manual to this list.</summary>
internal static class JobKeys
{
    /// <summary>The newest version of the job format. A job that names none is version 1.</summary>
    public const int FormatVersion = 1;

    /// <summary>Those of [numerics] that only the method "finite-element" has.</summary>
    public static string[] OfFiniteElements { get; } = ["element_order", "element_size", "mesh_tolerance", "vacuum", "enrichment", "spectrum_splitting"];

    public static IReadOnlyDictionary<string, string[]> ByTable { get; } = new Dictionary<string, string[]>
    {
        [""] = ["format_version", "crystal", "molecule", "electrons", "domain", "defects", "task", "numerics", "sweep"],
        ["crystal"] = ["lattice", "element", "a", "c", "file", "frame", "unit", "cell", "species", "fractional", "chemical_potentials"],
        ["molecule"] = ["file", "frame", "unit", "species", "positions"],
        ["electrons"] = ["xc", "smearing", "accuracy", "potentials", "method"],
        ["domain"] = ["atoms", "repeat", "radius", "strain"],
        ["defects"] = ["type", "site", "shell", "element", "radius", "plane", "position", "burgers", "line", "splitting", "slip", "steps"],
        ["task"] = ["relax", "elastic", "error_bar", "binding", "ldos_sites", "frozen_core"],
        ["numerics"] =
        [
            "grid", "stencil_order", "k_mesh", "box_half_width", "quadrature_order", "wide_box_half_width", "wide_box_grid", "resolved_radius", "full_radius",
            "sampled_radius", "coupling_points", "scf_tolerance", "max_scf_iterations", "symmetry", "force_tolerance", "max_relaxation_steps", "share_elements",
            .. OfFiniteElements,
        ],
    };

    /// <summary>How jobs and results spell each method.</summary>
    public static IReadOnlyDictionary<Method, string> Methods { get; } =
        new Dictionary<Method, string> { [Method.Bloch] = "bloch", [Method.Gauss] = "gauss", [Method.ClenshawCurtis] = "clenshaw-curtis", [Method.FiniteElement] = "finite-element" };

    /// <summary>The known word that a misspelt one is nearest to, if any is near.</summary>
    public static string? Nearest(string word, IEnumerable<string> known) =>
        known.Select(candidate => (candidate, Edits: EditDistance(word.ToLowerInvariant(), candidate))).Where(pair => pair.Edits <= Math.Max(1, pair.candidate.Length / 3))
            .OrderBy(pair => pair.Edits).Select(pair => pair.candidate).FirstOrDefault();

    private static int EditDistance(string a, string b)
    {
        int[] row = [.. Enumerable.Range(0, b.Length + 1)];
        foreach (char letter in a)
        {
            int diagonal = row[0]++;
            for (int j = 1; j <= b.Length; j++) (diagonal, row[j]) = (row[j], Math.Min(Math.Min(row[j], row[j - 1]) + 1, diagonal + (letter == b[j - 1] ? 0 : 1)));
        }

        return row[^1];
    }
}
