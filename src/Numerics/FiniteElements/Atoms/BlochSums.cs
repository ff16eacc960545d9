using System.Numerics;
using System.Runtime.CompilerServices;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// Atomic functions at a k-point. An orbital is exp(ik·x) u(x), and a function χ enters its periodic part u
/// as Σ exp(−ik·(x − R)) χ(x − R), over the images R of its atom.
/// </summary>
internal sealed class BlochSums
{
    private readonly Complex[][][]? phases;

    /// <summary>k along each of the mesh's axes.</summary>
    private readonly double[] along;

    public BlochSums(AtomicFunctions functions, Vec3 k)
    {
        var quadrature = functions.Quadrature;
        (Functions, along) = (functions, Vec3.Flatten([k * quadrature.Mesh.Directions.Transpose]));
        phases = k == default || functions.Count == 0 ? null : [.. quadrature.Patches.Select(patch => Array.ConvertAll(functions[patch], footprint =>
        {
            var centre = footprint.Centre * quadrature.Mesh.Dual.Transpose;
            Complex[][] lines = [.. patch.Rules.Select((rule, axis) => Array.ConvertAll(rule.Points, at => Complex.FromPolarCoordinates(1, along[axis] * (centre[axis] - at))))];
            return Array.ConvertAll(footprint.Points, point => patch.Shape.PointAt(point) is var (i, j, l) ? lines[0][i] * lines[1][j] * lines[2][l] : default);
        }))];
    }

    public AtomicFunctions Functions { get; }

    /// <summary>One part of Σ cχ at one of a footprint's points, with its phase but not the phase's slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Complex4 Sum(Footprint footprint, Complex[]? phases, int part, int row, Complex4[] coefficients)
    {
        Complex4 sum = default;
        var values = footprint.Parts[part].AsSpan(row * footprint.Count, footprint.Count);
        var own = coefficients.AsSpan(footprint.First, values.Length);
        for (int f = 0; f < values.Length; f++) sum = sum.Plus(values[f], own[f]);
        return phases is null ? sum : phases[row] * sum;
    }

    /// <summary>Those of a patch's footprint, at each of its points; null at k = 0.</summary>
    public Complex[]? Phases(Patch patch, int footprint) => phases?[Functions.Quadrature.IndexOf(patch)][footprint];

    /// <summary>Adds Σ cχ to some values, and its slopes to as many as are given.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Patch patch, Complex4[] coefficients, Complex4[] values, Complex4[][] slopes)
    {
        var footprints = Functions[patch];
        for (int index = 0; index < footprints.Length; index++)
        {
            var (footprint, own) = (footprints[index], Phases(patch, index));
            for (int row = 0; row < footprint.Points.Length; row++)
            {
                int point = footprint.Points[row];
                var sum = Sum(footprint, own, 0, row, coefficients);
                values[point] += sum;
                for (int axis = 0; axis < slopes.Length; axis++) slopes[axis][point] += Sum(footprint, own, 1 + axis, row, coefficients).MinusI(along[axis] * sum);
            }
        }
    }

    /// <summary>Its adjoint: adds Σ (χ* value + ∂ₐχ* slopeₐ) to each function's load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(Patch patch, Complex4[] values, Complex4[][] slopes, Complex4[] loads)
    {
        var footprints = Functions[patch];
        for (int index = 0; index < footprints.Length; index++)
        {
            var (footprint, own) = (footprints[index], Phases(patch, index));
            for (int row = 0; row < footprint.Points.Length; row++)
            {
                int point = footprint.Points[row];
                var value = values[point];
                for (int axis = 0; axis < slopes.Length; axis++)
                {
                    value = value.PlusI(along[axis] * slopes[axis][point]);
                    Spread(footprint, own, 1 + axis, row, slopes[axis][point], loads);
                }

                Spread(footprint, own, 0, row, value, loads);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Spread(Footprint footprint, Complex[]? phases, int part, int row, Complex4 value, Complex4[] loads)
    {
        if (phases is not null) value = Complex.Conjugate(phases[row]) * value;
        var values = footprint.Parts[part].AsSpan(row * footprint.Count, footprint.Count);
        var own = loads.AsSpan(footprint.First, values.Length);
        for (int f = 0; f < values.Length; f++) own[f] = own[f].Plus(values[f], value);
    }
}
