using Dft.Numerics.Grids;

namespace Dft.Numerics.Quadrature;

/// <summary>
/// The Lanczos recurrence as a textbook has it, in double precision on the whole box. It is the reference
/// that the vector kernels are tested against.
/// </summary>
internal sealed class ScalarLanczos : LanczosKernel
{
    /// <summary>
    /// The vectors are stored on a block of this extent, which holds the box and enough zeros around it for
    /// the stencil's arms.
    /// </summary>
    private readonly Int3 extent;

    /// <summary>The position of the box's centre in that block.</summary>
    private readonly Int3 middle;

    private readonly Arm[] arms;
    private readonly Int3[] points;

    /// <summary>The index of each of the box's points in the block.</summary>
    private readonly int[] indices;

    public ScalarLanczos(QuadratureSetup setup)
        : base(setup)
    {
        QuadratureBox box = setup.Box();
        Stencil stencil = setup.Stencil();
        middle = box.Reach + StencilArms.Reach(stencil);
        extent = 2 * middle + Int3.One;
        arms = [.. stencil.Arms().Select(arm => new Arm(Index(arm.Offset) - Index(default), arm.Value))];
        points = [.. box.Points()];
        indices = Array.ConvertAll(points, Index);
    }

    public override JacobiMatrix Run(PotentialField potential, Int3 centre, IReadOnlyList<VectorEntry> start)
    {
        double kineticDiagonal = -2 * arms.Sum(arm => arm.Value);
        var diagonal = new double[points.Length];
        for (int p = 0; p < points.Length; p++)
            diagonal[p] = kineticDiagonal + potential.Values[potential.Counts.IndexOf(centre + points[p])];
        List<BoxProjector> projectors = ProjectorsAround(potential, centre);

        // At step k, current is vₖ. The other vector is vₖ₋₁, and is overwritten by vₖ₊₁.
        var current = new double[extent.Product];
        var other = new double[extent.Product];
        double norm = VectorEntry.Norm(start);
        foreach (VectorEntry entry in start)
            current[Index(entry.Offset)] = entry.Value / norm;

        List<double> alphas = [];
        List<double> betas = [];
        double beta = 0;
        while (true)
        {
            double alpha = ApplyLocal(diagonal, current, other, beta);
            foreach (BoxProjector projector in projectors)
                alpha += projector.Apply(current, other);
            beta = Orthogonalise(current, other, alpha);
            PointSteps += indices.Length;

            alphas.Add(alpha);
            if (alphas.Count == Setup.Order || beta < BreakdownThreshold * kineticDiagonal)
                return new JacobiMatrix([.. alphas], [.. betas]);
            betas.Add(beta);

            foreach (int i in indices)
                other[i] /= beta;
            (current, other) = (other, current);
        }
    }

    /// <summary>w ← H u − β w, with the local part of H. Returns u·w.</summary>
    private double ApplyLocal(double[] diagonal, double[] u, double[] w, double beta)
    {
        double dot = 0;
        for (int p = 0; p < indices.Length; p++)
        {
            int i = indices[p];
            double sum = diagonal[p] * u[i] - beta * w[i];
            foreach (var (distance, value) in arms)
                sum += value * (u[i + distance] + u[i - distance]);
            w[i] = sum;
            dot += sum * u[i];
        }

        return dot;
    }

    /// <summary>w ← w − α u. Returns the length of w.</summary>
    private double Orthogonalise(double[] u, double[] w, double alpha)
    {
        double square = 0;
        foreach (int i in indices)
        {
            w[i] -= alpha * u[i];
            square += w[i] * w[i];
        }

        return Math.Sqrt(square);
    }

    private List<BoxProjector> ProjectorsAround(PotentialField potential, Int3 centre)
    {
        Mat3 steps = Setup.CellGrid.Steps;
        HashSet<Int3>? inBox = null;
        var projectors = new List<BoxProjector>();
        foreach (NonlocalAtom atom in potential.Nonlocal.Around(centre, middle, potential.Counts, steps))
        {
            inBox ??= [.. points];
            var cloud = new ProjectorCloud(potential.Nonlocal.Species[atom.Species], steps, atom.Position);
            for (int p = 0; p < cloud.Energies.Length; p++)
            {
                var entries = new List<(int Index, double Value)>();
                foreach (var (point, value) in cloud.Points.Zip(cloud.Values(p)))
                {
                    if (inBox.Contains(point))
                        entries.Add((Index(point), value));
                }

                projectors.Add(new BoxProjector(atom.Weight * cloud.Energies[p], entries));
            }
        }

        return projectors;
    }

    private int Index(Int3 offset) => extent.IndexOf(offset + middle);

    /// <summary>An entry of the kinetic operator, which couples points a distance apart in storage.</summary>
    private readonly record struct Arm(int Distance, double Value);

    /// <summary>One term e |p⟩⟨p| of the non-local potential, with p cut to the box.</summary>
    private sealed class BoxProjector(double energy, List<(int Index, double Value)> entries)
    {
        /// <summary>w ← w + e p (p·u). Returns what that adds to u·w.</summary>
        public double Apply(double[] u, double[] w)
        {
            double overlap = 0;
            foreach (var (index, value) in entries)
                overlap += value * u[index];
            foreach (var (index, value) in entries)
                w[index] += energy * overlap * value;
            return energy * overlap * overlap;
        }
    }
}
