namespace Dft.Numerics.Quadrature;

/// <summary>The recurrence as a textbook has it, in double precision on the whole box: the oracle for the vector kernel.</summary>
internal sealed class ScalarLanczos : LanczosKernel
{
    private readonly (int Offset, double Value)[] arms;
    private readonly Int3[] points;
    private readonly int[] inside;
    private readonly Int3 extent;

    public ScalarLanczos(QuadratureSetup setup)
        : base(setup)
    {
        var (box, couplings) = (setup.Box(), setup.Stencil().Arms().ToArray());
        extent = 2 * (box.Reach + Int3.Of(axis => couplings.Max(arm => Math.Abs(arm.Offset[axis])))) + Int3.One;
        arms = [.. couplings.Select(arm => (Index(arm.Offset) - Index(default), arm.Value))];
        points = [.. box.Points()];
        inside = Array.ConvertAll(points, Index);
    }

    public override JacobiMatrix Run(PotentialField potential, Int3 centre, IReadOnlyList<(Int3 Offset, double Value)> start)
    {
        double kineticDiagonal = -2 * arms.Sum(arm => arm.Value), norm = Math.Sqrt(start.Sum(entry => entry.Value * entry.Value));
        var diagonal = Array.ConvertAll(points, point => kineticDiagonal + potential.Values[potential.Counts.IndexOf(centre + point)]);
        double[] current = new double[extent.Product], other = new double[extent.Product];
        foreach (var (offset, value) in start) current[Index(offset)] = value / norm;

        var projectors = Projectors(potential, centre);
        List<double> alphas = [], betas = [];
        for (double beta = 0; ;)
        {
            double alpha = 0, square = 0;
            for (int p = 0; p < inside.Length; p++)
            {
                int i = inside[p];
                double sum = diagonal[p] * current[i] - beta * other[i];
                foreach (var (offset, value) in arms) sum += value * (current[i + offset] + current[i - offset]);
                other[i] = sum;
                alpha += sum * current[i];
            }

            foreach (var (energy, entries) in projectors)
            {
                double overlap = entries.Sum(entry => entry.Value * current[entry.Index]);
                foreach (var (i, value) in entries) other[i] += energy * overlap * value;
                alpha += energy * overlap * overlap;
            }

            foreach (int i in inside)
            {
                other[i] -= alpha * current[i];
                square += other[i] * other[i];
            }

            PointSteps += inside.Length;
            alphas.Add(alpha);
            beta = Math.Sqrt(square);
            if (alphas.Count == Setup.Order || beta < Exhausted * kineticDiagonal) return new([.. alphas], [.. betas]);
            betas.Add(beta);
            foreach (int i in inside) other[i] /= beta;
            (current, other) = (other, current);
        }
    }

    private (double Energy, (int Index, double Value)[] Entries)[] Projectors(PotentialField potential, Int3 centre)
    {
        var (steps, inBox) = (Setup.CellGrid.Steps, new Lazy<HashSet<Int3>>(() => [.. points]));
        return [.. from atom in potential.Nonlocal.Around(centre, Int3.Of(axis => extent[axis] / 2), potential.Counts, steps)
                   let cloud = new Grids.ProjectorCloud(potential.Nonlocal.Species[atom.Species], steps, atom.Position)
                   from p in Enumerable.Range(0, cloud.Energies.Length)
                   select (atom.Weight * cloud.Energies[p], cloud.Points.Zip(cloud.Values(p)).Where(e => inBox.Value.Contains(e.First)).Select(e => (Index(e.First), e.Second)).ToArray())];
    }

    private int Index(Int3 offset) => extent.IndexOf(offset + Int3.Of(axis => extent[axis] / 2));
}
