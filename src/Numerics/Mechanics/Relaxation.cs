namespace Dft.Numerics.Mechanics;

/// <summary>The free atoms on their way down, and the energy that they have gained: minus the work of their forces along the path.</summary>
internal sealed record Relaxation(SpringModel Springs, QuasiNewton Search, double[] Force, double Energy, int Steps)
{
    /// <summary>In bohr along an axis. The trapezium rule for the work errs as its square.</summary>
    public double LongestStep { get; init; } = 0.08;

    public Vec3[] Displacements => Vec3.Unflatten(Search.Position);

    public Vec3[] Forces => Vec3.Unflatten(Force);

    public double LargestForce => Forces.Select(force => force.Length).DefaultIfEmpty().Max();

    public static Relaxation From(SpringModel springs, IReadOnlyList<Vec3> forces) => new(springs, QuasiNewton.At(new double[3 * forces.Count]), Vec3.Flatten(forces), 0, 0);

    /// <summary>
    /// For the same atoms in other surroundings, which change each force in proportion to the displacements. So <see cref="Feeling"/>
    /// adds half that change's work along the whole way from the start. The stiffness that has been learnt is kept.
    /// </summary>
    public Relaxation Transplanted() => this with { Search = Search with { LastPosition = new double[Force.Length], LastForce = null }, Steps = 0 };

    /// <summary>A guess at the passes over the sampling points that are still to come: two for each factor of four in the force.</summary>
    public int PassesTo(double tolerance) => Math.Max(0, 2 * (int)Math.Log(LargestForce / tolerance + 1, 4));

    /// <summary>Moves the atoms. The move's work is complete once <see cref="Feeling"/> has the forces at its end.</summary>
    public Relaxation Moved()
    {
        var next = Search.Advance(Force, Springs.Compliance, LongestStep);
        return this with { Search = next, Energy = Energy - Fields.Dot(Force, Fields.Subtract(next.Position, Search.Position)), Steps = Steps + 1 };
    }

    /// <summary>Takes new forces at the present positions.</summary>
    public Relaxation Feeling(IReadOnlyList<Vec3> forces)
    {
        var force = Vec3.Flatten(forces);
        double extra = Search.LastPosition is null ? 0 : Fields.Dot(Fields.Subtract(force, Force), Fields.Subtract(Search.Position, Search.LastPosition)) / 2;
        return this with { Force = force, Energy = Energy - extra };
    }
}
