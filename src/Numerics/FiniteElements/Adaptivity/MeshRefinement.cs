using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements.Adaptivity;

/// <summary>Judges a mesh by its error indicator, and chooses a finer one (the paper, §4.2).</summary>
internal sealed class MeshRefinement(MeshRule rule)
{
    /// <summary>A mesh is refined this often at most.</summary>
    public const int MostRefinements = 8;

    /// <summary>A finer mesh aims at this share of the tolerance.</summary>
    private const double Aim = 0.7;

    /// <summary>One refinement cuts an interval into this many pieces at most.</summary>
    private const double MostPieces = 3;

    private int Atoms => rule.Model.Crystal.Atoms.Length;

    /// <summary>Whether the estimated error is within some multiple of the tolerance.</summary>
    public bool Suffices(MeshDiagnostics diagnostics, double multiple = 1) =>
        diagnostics.Error <= multiple * rule.Tolerance * Atoms;

    /// <summary>
    /// Adds an error that the indicator missed to the intervals at the atoms, where it hides.
    /// </summary>
    public MeshDiagnostics WithHiddenError(
        FiniteElementSettings mesh,
        MeshDiagnostics diagnostics,
        double error
    )
    {
        List<double> isAtAtom = [];
        for (int axis = 0; axis < 3; axis++)
        {
            var faces = mesh.Breaks[axis];
            for (int i = 1; i < faces.Length; i++)
                isAtAtom.Add(TouchesAtom(mesh, axis, faces[i - 1], faces[i]) ? 1 : 0);
        }

        double[] hidden = Fields.Scale(isAtAtom.ToArray(), error / isAtAtom.Sum());
        return diagnostics with { Errors = [.. Fields.Add(diagnostics.Errors.ToArray(), hidden)] };
    }

    /// <summary>
    /// A mesh on which no interval should hold more than an equal share of the tolerance, if its error goes
    /// as h²ᵖ, with h its size and p the order (the paper, §4.1).
    /// </summary>
    public FiniteElementSettings Refined(FiniteElementSettings mesh, MeshDiagnostics diagnostics)
    {
        double share = Aim * rule.Tolerance * Atoms / diagnostics.Errors.Length;
        double Pieces(double error) => Math.Clamp(Math.Pow(error / share, 0.5 / mesh.Order), 1, MostPieces);

        ImmutableArray<double> RefinedFaces(int axis)
        {
            var faces = mesh.Breaks[axis];
            int earlierIntervals = mesh.Breaks.Take(axis).Sum(other => other.Length - 1);
            var errors = diagnostics.Errors.Slice(earlierIntervals, faces.Length - 1);

            double GradedDensity(double position)
            {
                int interval = Math.Clamp(faces.Count(face => face < position) - 1, 0, errors.Length - 1);
                return Pieces(errors[interval]) / (faces[interval + 1] - faces[interval]);
            }

            double UniformDensity(double _) => Pieces(errors.Average()) * errors.Length;

            return AxisDivision.Faces(rule.Anchors(axis), rule.IsGraded ? GradedDensity : UniformDensity);
        }

        return mesh with
        {
            Breaks = [.. Enumerable.Range(0, 3).Select(RefinedFaces)],
        };
    }

    private bool TouchesAtom(FiniteElementSettings mesh, int axis, double from, double to)
    {
        double length = rule.Model.Crystal.Cell[axis].Length;
        double Gap(Vec3 site) => (rule.Distance(site[axis], (from + to) / 2) - (to - from) / 2) * length;
        return mesh.Sites.Any(site => Gap(site) < MeshRule.CoreRadius / 4);
    }
}
