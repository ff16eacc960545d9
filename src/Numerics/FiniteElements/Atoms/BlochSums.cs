using System.Numerics;
using System.Runtime.CompilerServices;
using Dft.Numerics.FiniteElements.Mesh;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>
/// Atomic functions at a k-point. An orbital is exp(ik·x) u(x), where u is periodic. An atom's function χ
/// enters u as the Bloch sum Σ exp(−ik·(x − R)) χ(x − R), over the periodic images R of the atom. Each term
/// of that sum is a <see cref="AtomicFunctionTable"/> times a phase.
/// </summary>
internal sealed class BlochSums
{
    /// <summary>
    /// exp(−ik·(x − R)) by patch, table and row. It is null if there is no phase to apply.
    /// </summary>
    private readonly Complex[][][]? phases;

    /// <summary>The component kₐ of k along each of the mesh's axes.</summary>
    private readonly double[] kAlongAxes;

    public BlochSums(AtomicFunctions functions, Vec3 k)
    {
        Functions = functions;
        var quadrature = functions.Quadrature;
        var components = k * quadrature.Mesh.Directions.Transpose;
        kAlongAxes = [components.X, components.Y, components.Z];

        Complex[][] PhasesOn(Patch patch) =>
            Array.ConvertAll(functions[patch], table => TabulatePhases(patch, table));

        if (k != default && functions.Count > 0)
            phases = [.. quadrature.Patches.Select(PhasesOn)];
    }

    public AtomicFunctions Functions { get; }

    /// <summary>
    /// Evaluates Σ cχ over one table's functions, times the phase, at each of its points.
    /// </summary>
    /// <param name="patch">The patch.</param>
    /// <param name="index">Which of the patch's tables.</param>
    /// <param name="part">
    /// 0 for the values of χ, or 1 + an axis for its slopes along that axis. The phase's slope is left out.
    /// </param>
    /// <param name="coefficients">The c of all the atoms' functions.</param>
    /// <param name="sums">Receives the sum for each of the table's rows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Sum(Patch patch, int index, int part, Complex4[] coefficients, Complex4[] sums)
    {
        Functions[patch][index].Combine(part, coefficients, sums);
        var rowPhases = Phases(patch, index);
        for (int row = 0; row < rowPhases.Length; row++)
            sums[row] = rowPhases[row] * sums[row];
    }

    /// <summary>
    /// Adds the Bloch sums, times their coefficients, to a field, and if wanted to its slopes.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(Patch patch, Complex4[] coefficients, PatchField field, bool withSlopes)
    {
        var tables = Functions[patch];
        var fieldValues = field.Value;
        var values = field.Spare[0];
        var slopes = field.Spare[1];
        int axes = withSlopes ? field.Slope.Length : 0;
        for (int index = 0; index < tables.Length; index++)
        {
            int[] points = tables[index].Points;
            Sum(patch, index, part: 0, coefficients, values);
            for (int row = 0; row < points.Length; row++)
                fieldValues[points[row]] += values[row];

            // ∂ₐ(phase · χ) = phase · (∂ₐχ − i kₐ χ).
            for (int axis = 0; axis < axes; axis++)
            {
                var fieldSlopes = field.Slope[axis];
                double k = kAlongAxes[axis];
                Sum(patch, index, part: 1 + axis, coefficients, slopes);
                for (int row = 0; row < points.Length; row++)
                    fieldSlopes[points[row]] += slopes[row].MinusI(k * values[row]);
            }
        }
    }

    /// <summary>
    /// The adjoint of <see cref="AddTo"/>. For each Bloch sum b, it adds Σ (b* value + ∂ₐb* slopeₐ), over the
    /// patch's points and the axes a, to b's load.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Integrate(Patch patch, PatchField field, Complex4[] loads)
    {
        var tables = Functions[patch];
        var values = field.Spare[0];
        var slopes = field.Spare[1];
        for (int index = 0; index < tables.Length; index++)
        {
            int[] points = tables[index].Points;
            for (int row = 0; row < points.Length; row++)
                values[row] = field.Value[points[row]];

            // ∂ₐ(phase · χ)* = phase* · (∂ₐχ + i kₐ χ), so i kₐ slopeₐ joins the values, which multiply χ.
            for (int axis = 0; axis < field.Slope.Length; axis++)
            {
                var fieldSlopes = field.Slope[axis];
                double k = kAlongAxes[axis];
                for (int row = 0; row < points.Length; row++)
                {
                    Complex4 slope = fieldSlopes[points[row]];
                    slopes[row] = slope;
                    values[row] = values[row].PlusI(k * slope);
                }

                AddToLoads(patch, index, part: 1 + axis, slopes, loads);
            }

            AddToLoads(patch, index, part: 0, values, loads);
        }
    }

    /// <summary>The adjoint of <see cref="Sum"/>. It overwrites the values.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddToLoads(Patch patch, int index, int part, Complex4[] values, Complex4[] loads)
    {
        var rowPhases = Phases(patch, index);
        for (int row = 0; row < rowPhases.Length; row++)
            values[row] = Complex.Conjugate(rowPhases[row]) * values[row];

        Functions[patch][index].AddToLoads(part, values, loads);
    }

    /// <summary>The phase at each row of one of a patch's tables. At k = 0 the array is empty.</summary>
    private Complex[] Phases(Patch patch, int index) =>
        phases?[Functions.Quadrature.IndexOf(patch)][index] ?? [];

    /// <summary>
    /// exp(−ik·(x − R)) at a table's points, as the product of one factor for each axis.
    /// </summary>
    private Complex[] TabulatePhases(Patch patch, AtomicFunctionTable table)
    {
        var centre = table.Centre * Functions.Quadrature.Mesh.Dual.Transpose;
        Complex[] FactorsAlong(int axis)
        {
            double Angle(double coordinate) => kAlongAxes[axis] * (centre[axis] - coordinate);
            return Array.ConvertAll(patch.Rules[axis].Points, x => Complex.FromPolarCoordinates(1, Angle(x)));
        }

        var alongX = FactorsAlong(0);
        var alongY = FactorsAlong(1);
        var alongZ = FactorsAlong(2);
        var rowPhases = new Complex[table.Points.Length];
        for (int row = 0; row < rowPhases.Length; row++)
        {
            var point = patch.Shape.PointAt(table.Points[row]);
            rowPhases[row] = alongX[point.X] * alongY[point.Y] * alongZ[point.Z];
        }

        return rowPhases;
    }
}
