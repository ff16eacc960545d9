using Dft.Numerics.Problems;

namespace Dft.Seed.Jobs;

/// <summary>
/// Every key of a job file, by table. The readers accept no other, and a test holds the manual to this list.
/// </summary>
internal static class JobKeys
{
    /// <summary>The newest version of the job format. A job that names none is version 1.</summary>
    public const int FormatVersion = 1;

    /// <summary>A known word is near if one edit for this many of its letters reaches it.</summary>
    private const int LettersPerEdit = 3;

    /// <summary>The keys of [numerics] that only the method "finite-element" has.</summary>
    public static string[] OfFiniteElements { get; } =
    ["element_order", "element_size", "mesh_tolerance", "vacuum", "enrichment", "spectrum_splitting"];

    /// <summary>The keys of [numerics] that only the coarse-grained method has.</summary>
    public static string[] OfCorrector { get; } =
    [
        "wide_box_half_width",
        "wide_box_grid",
        "resolved_radius",
        "full_radius",
        "sampled_radius",
        "coupling_points",
        "share_elements",
    ];

    /// <summary>The top level of the file has the empty name.</summary>
    public static IReadOnlyDictionary<string, string[]> ByTable { get; } =
        new Dictionary<string, string[]>
        {
            [""] =
            [
                "format_version",
                "crystal",
                "molecule",
                "electrons",
                "domain",
                "defects",
                "task",
                "numerics",
                "sweep",
            ],
            ["crystal"] =
            [
                "lattice",
                "element",
                "a",
                "c",
                "file",
                "frame",
                "unit",
                "cell",
                "species",
                "fractional",
                "chemical_potentials",
            ],
            ["molecule"] = ["file", "frame", "unit", "species", "positions"],
            ["electrons"] = ["xc", "smearing", "accuracy", "potentials", "method"],
            ["domain"] = ["atoms", "repeat", "radius", "strain"],
            ["defects"] =
            [
                "type",
                "site",
                "shell",
                "element",
                "radius",
                "plane",
                "position",
                "burgers",
                "line",
                "splitting",
                "slip",
                "steps",
            ],
            ["task"] = ["relax", "elastic", "error_bar", "binding", "ldos_sites", "frozen_core"],
            ["numerics"] =
            [
                "grid",
                "stencil_order",
                "k_mesh",
                "box_half_width",
                "quadrature_order",
                "wide_box_half_width",
                "wide_box_grid",
                "resolved_radius",
                "full_radius",
                "sampled_radius",
                "coupling_points",
                "scf_tolerance",
                "max_scf_iterations",
                "symmetry",
                "force_tolerance",
                "max_relaxation_steps",
                "share_elements",
                .. OfFiniteElements,
            ],
        };

    /// <summary>How jobs and results spell each method.</summary>
    public static IReadOnlyDictionary<Method, string> Methods { get; } =
        new Dictionary<Method, string>
        {
            [Method.Bloch] = "bloch",
            [Method.Gauss] = "gauss",
            [Method.ClenshawCurtis] = "clenshaw-curtis",
            [Method.FiniteElement] = "finite-element",
        };

    /// <summary>The known word that a misspelt one is nearest to, if any is near.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        string? nearest = null;
        int fewestEdits = int.MaxValue;
        foreach (string candidate in known)
        {
            int edits = EditDistance(word.ToLowerInvariant(), candidate);
            bool isNear = edits <= Math.Max(1, candidate.Length / LettersPerEdit);
            if (isNear && edits < fewestEdits)
            {
                nearest = candidate;
                fewestEdits = edits;
            }
        }

        return nearest;
    }

    /// <summary>
    /// The fewest insertions, deletions and replacements of letters that turn one word into another (Wagner
    /// and Fischer, J. ACM 21, 168, 1974).
    /// </summary>
    private static int EditDistance(string from, string to)
    {
        // row[j] is the distance from the letters read so far to the first j letters of the other word.
        int[] row = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = row[0];
            row[0]++;
            for (int j = 1; j <= to.Length; j++)
            {
                int byReplacing = diagonal + (letter == to[j - 1] ? 0 : 1);
                int byInsertingOrDeleting = Math.Min(row[j], row[j - 1]) + 1;
                diagonal = row[j];
                row[j] = Math.Min(byInsertingOrDeleting, byReplacing);
            }
        }

        return row[^1];
    }
}
