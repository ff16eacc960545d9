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

    /// <summary>One part of Σ cχ at each point of a patch's footprint, with its phase but not the phase's slope.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(Patch patch, int index, int part, Complex4[] coefficients, Complex4[] sums)
    {
        Functions[patch][index].Combine(part, coefficients, sums);
        var own = Phases(patch, index);
        for (int row = 0; row < own.Length; row++) sums[row] = own[row] * sums[row];
    }

    /// <summary>Adds Σ cχ to a field's values, and if wanted its slopes to the field's.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Patch patch, Complex4[] coefficients, PatchField field, bool withSlopes)
    {
        var (footprints, values, sums, slopes) = (Functions[patch], field.Value, field.Spare[0], field.Spare[1]);
        for (int index = 0; index < footprints.Length; index++)
        {
            int[] points = footprints[index].Points;
            Sum(patch, index, 0, coefficients, sums);
            for (int row = 0; row < points.Length; row++) values[points[row]] += sums[row];
            for (int axis = 0; withSlopes && axis < field.Slope.Length; axis++)
            {
                var (target, k) = (field.Slope[axis], along[axis]);
                Sum(patch, index, 1 + axis, coefficients, slopes);
                for (int row = 0; row < points.Length; row++) target[points[row]] += slopes[row].MinusI(k * sums[row]);
            }
        }
    }

    /// <summary>Its adjoint: adds Σ (χ* value + ∂ₐχ* slopeₐ) to each function's load.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(Patch patch, PatchField field, Complex4[] loads)
    {
        var (footprints, values, slopes) = (Functions[patch], field.Spare[0], field.Spare[1]);
        for (int index = 0; index < footprints.Length; index++)
        {
            int[] points = footprints[index].Points;
            for (int row = 0; row < points.Length; row++) values[row] = field.Value[points[row]];
            for (int axis = 0; axis < field.Slope.Length; axis++)
            {
                var (source, k) = (field.Slope[axis], along[axis]);
                for (int row = 0; row < points.Length; row++) values[row] = values[row].PlusI(k * (slopes[row] = source[points[row]]));
                Spread(patch, index, 1 + axis, slopes, loads);
            }

            Spread(patch, index, 0, values, loads);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Spread(Patch patch, int index, int part, Complex4[] values, Complex4[] loads)
    {
        var own = Phases(patch, index);
        for (int row = 0; row < own.Length; row++) values[row] = Complex.Conjugate(own[row]) * values[row];
        Functions[patch][index].Spread(part, values, loads);
    }

    /// <summary>Those of a patch's footprint, at each of its points; none at k = 0.</summary>
    private Complex[] Phases(Patch patch, int index) => phases?[Functions.Quadrature.IndexOf(patch)][index] ?? [];
}
