using Dft.Numerics.Inputs;
using Dft.Numerics.Relaxations;

namespace Dft.Numerics.Problems;

/// <summary>How the electrons are solved.</summary>
internal enum Method
{
    /// <summary>Orbitals at k-points.</summary>
    Bloch,

    /// <summary>Spectral quadrature at sampling points, by Lanczos steps.</summary>
    Gauss,

    /// <summary>The same by Chebyshev steps.</summary>
    ClenshawCurtis,

    /// <summary>Orbitals on spectral finite elements.</summary>
    FiniteElement,
}

/// <summary>
/// One calculation that a user asked for. Each kind derives from this in a folder of its own, with its own
/// <see cref="Problems.Plan"/> and <see cref="Result"/>. docs/code.md says how to add one.
/// </summary>
internal abstract record Problem(Model Model)
{
    public abstract Method Method { get; }

    /// <summary>Whether the atoms move to rest.</summary>
    public virtual bool Relax { get; init; }

    /// <summary>The tolerance and the limit of that relaxation.</summary>
    public virtual Relaxer Relaxer => Relaxer.For(Model);

    /// <summary>
    /// A measure of the specimen's size, if a solution can serve as the start for another size.
    /// </summary>
    public virtual double? SpecimenSize => null;

    /// <summary>Whether another run of the same job differs in <see cref="SpecimenSize"/> at most.</summary>
    public virtual bool IsResized(Problem other) => false;

    /// <summary>What a user must know before trusting the result of these settings.</summary>
    public virtual IEnumerable<string> Warnings() => [];

    /// <summary>
    /// The peak memory of the calculation. It is estimated from counts alone, so that a job that is far too
    /// large can be refused before it is planned.
    /// </summary>
    public abstract double PeakBytes();

    /// <summary>
    /// The settings, geometry and work of the calculation, found without solving any electrons.
    /// </summary>
    /// <exception cref="CalculationException">The calculation cannot be made as it was asked for.</exception>
    public abstract Plan Plan();

    /// <exception cref="Workflows.NotConvergedException">A loop reached its limit.</exception>
    public abstract Task<Result> Solve(Workspace workspace);
}
