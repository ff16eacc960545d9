using System.Runtime.Intrinsics;

namespace Dft.Numerics.FiniteElements.Mesh;

/// <summary>
/// The points at which every integral over a mesh is taken. With a diagonal mass they are the nodes (the
/// paper, §4.1). Otherwise they are Gauss's, and crowd towards any nucleus that is near for the element's
/// size. A field is an array of a function's values at these points, one <see cref="Patch"/> after another.
/// </summary>
internal sealed class MeshQuadrature
{
    /// <summary>A mesh with fewer points than this is not worth a second thread.</summary>
    private const int LeastPointsForThreads = 50_000;

    /// <summary>The patches in slabs. A slab is all the elements in one interval of the first axis.</summary>
    private readonly Patch[][] slabs;

    private readonly List<SingularPatch> singularPatches = [];

    public MeshQuadrature(SpectralMesh mesh, IReadOnlyList<BareNucleus> nuclei)
    {
        Mesh = mesh;

        // Elements with no nucleus nearby share these rules, by axis and interval.
        var plainRules = new IntervalQuadrature[3][];
        for (int axis = 0; axis < 3; axis++)
            plainRules[axis] = IntervalQuadrature.ForEachInterval(mesh.Axes[axis], _ => mesh.PlainRule);

        List<Patch> patches = [];
        foreach (var element in mesh.Elements.Points())
        {
            var nuclear = new NuclearQuadrature(mesh, element, nuclei);
            var rules = new IntervalQuadrature[3];
            for (int axis = 0; axis < 3; axis++)
                rules[axis] = nuclear.GradedRule(axis) ?? plainRules[axis][element[axis]];

            var patch = new Patch(mesh, element, rules, offset: Size);
            patches.Add(patch);
            Size = checked(Size + patch.Count);
            foreach (var nucleus in nuclear.TouchingNuclei)
                singularPatches.Add(new SingularPatch(patch, nucleus, nuclear));
        }

        Patches = patches;
        slabs = [.. patches.Chunk(mesh.Elements.Y * mesh.Elements.Z)];
        LargestPatch = patches.Max(patch => patch.Count);
        Weights = Tabulate((patch, point) => patch.Weight(point));
    }

    public SpectralMesh Mesh { get; }

    /// <summary>One for each element, with the third axis running fastest.</summary>
    public IReadOnlyList<Patch> Patches { get; }

    /// <summary>The number of points, which is the length of a field.</summary>
    public int Size { get; }

    /// <summary>The most points that any patch has.</summary>
    public int LargestPatch { get; }

    /// <summary>The quadrature weights, as a field.</summary>
    public double[] Weights { get; }

    /// <summary>A patch's place in <see cref="Patches"/>.</summary>
    public int IndexOf(Patch patch) => Mesh.Elements.IndexOf(patch.Element);

    /// <summary>The periodic images of a point that may lie within a radius of an element.</summary>
    public IEnumerable<Vec3> Images(Vec3 position, Int3 element, double radius)
    {
        return new ElementBounds(Mesh, element).ImagesWithin(position, radius);
    }

    /// <summary>The field of a function that takes a patch and the number of a point within it.</summary>
    public double[] Tabulate(Func<Patch, int, double> function)
    {
        var field = new double[Size];
        void TabulatePatch(int index)
        {
            var patch = Patches[index];
            for (int point = 0; point < patch.Count; point++)
                field[patch.Offset + point] = function(patch, point);
        }

        Threads.For(Patches.Count, TabulatePatch);
        return field;
    }

    /// <summary>
    /// A potential, on the points nearest to the nuclei, that makes ∫ −Z/r exact over the elements that touch
    /// them. Without it the leading error of the nuclear attraction, which is proportional to the density at
    /// the nucleus, would be 3 mHa in neon.
    /// </summary>
    public double[] CoulombCorrection()
    {
        double[] missing = Threads.Map(singularPatches.Count, i => singularPatches[i].MissingIntegral());
        var potential = new double[Size];
        for (int i = 0; i < missing.Length; i++)
        {
            int point = singularPatches[i].NearestPoint();
            potential[point] += missing[i] / Weights[point];
        }

        return potential;
    }

    /// <summary>∫ a b over the mesh, for two fields.</summary>
    public double Integrate(double[] a, double[] b)
    {
        double sum = 0;
        for (int i = 0; i < Size; i++)
            sum += Weights[i] * a[i] * b[i];

        return sum;
    }

    /// <summary>
    /// Visits every patch, on several threads. Each thread takes a slab, which is all the elements in one
    /// interval of the first axis. Slabs that run at once share no node, so a visit may add to nodal loads.
    /// </summary>
    /// <param name="withSlopes">Whether the scratch field has room for slopes.</param>
    /// <param name="start">Makes the accumulator that the visits of one slab share.</param>
    /// <param name="visit">Takes a patch, a scratch field, and its slab's accumulator.</param>
    /// <returns>Each slab's accumulator.</returns>
    public T[] Sweep<T>(bool withSlopes, Func<T> start, Action<Patch, PatchField, T> visit)
    {
        var accumulators = new T[slabs.Length];
        void VisitSlab(int slab)
        {
            using var field = new PatchField(LargestPatch, withSlopes);
            accumulators[slab] = start();
            foreach (var patch in slabs[slab])
                visit(patch, field, accumulators[slab]);
        }

        // The even slabs run together, and then the odd ones. If a periodic mesh has an odd number of slabs,
        // the last is even and touches the first, so it runs alone at the end.
        bool lastRunsAlone = Mesh.Periodic && slabs.Length % 2 == 1;
        int alternating = lastRunsAlone ? slabs.Length - 1 : slabs.Length;
        for (int parity = 0; parity < 2; parity++)
        {
            void VisitRange(int first, int end)
            {
                for (int i = first; i < end; i++)
                    VisitSlab(2 * i + parity);
            }

            int count = (alternating + 1 - parity) / 2;
            int slabsPerTask = Size < LeastPointsForThreads ? Math.Max(1, count) : 1;
            Threads.ForRanges(count, slabsPerTask, VisitRange);
        }

        if (lastRunsAlone)
            VisitSlab(slabs.Length - 1);

        return accumulators;
    }

    /// <summary>Visits every patch in the same way, without accumulators.</summary>
    public void Sweep(bool withSlopes, Action<Patch, PatchField> visit)
    {
        Sweep(withSlopes, () => 0, (patch, field, _) => visit(patch, field));
    }

    /// <summary>
    /// The loads of a field f, which are ∫ N f for each node's polynomial N. Each is the real part of the
    /// first of a <see cref="Complex4"/>'s four lanes.
    /// </summary>
    public Complex4[] Loads(double[] field)
    {
        var loads = new Complex4[Mesh.NodeCount];
        void AddPatch(Patch patch, PatchField scratch)
        {
            for (int point = 0; point < patch.Count; point++)
            {
                int index = patch.Offset + point;
                scratch.Value[point] = Complex4.Scalar(Weights[index] * field[index]);
            }

            patch.Integrate(scratch, loads);
        }

        Sweep(withSlopes: false, AddPatch);
        return loads;
    }

    /// <summary>
    /// Evaluates the real function whose nodal values are in the first lane. The result is its field,
    /// followed if wanted by the field of its slope along each axis.
    /// </summary>
    public double[][] Sample(Complex4[] nodal, bool withSlopes = false)
    {
        var fields = new double[withSlopes ? 4 : 1][];
        for (int part = 0; part < fields.Length; part++)
            fields[part] = new double[Size];

        void SamplePatch(Patch patch, PatchField scratch)
        {
            patch.Evaluate(nodal, scratch);
            for (int part = 0; part < fields.Length; part++)
            {
                var source = part == 0 ? scratch.Value : scratch.Slope[part - 1];
                for (int point = 0; point < patch.Count; point++)
                    fields[part][patch.Offset + point] = source[point].Re.ToScalar();
            }
        }

        Sweep(withSlopes, SamplePatch);
        return fields;
    }

    /// <summary>The nodal values of a field's projection on the mesh's modes.</summary>
    /// <param name="field">The field.</param>
    /// <param name="gains">If given, a factor on each mode's coefficient.</param>
    public Complex4[] Project(double[] field, double[]? gains = null)
    {
        // One array holds the loads, then the modes' coefficients, and at last the nodal values.
        var values = Loads(field);
        Mesh.Analyse(values, values);
        if (gains is not null)
        {
            for (int mode = 0; mode < gains.Length; mode++)
                values[mode] = gains[mode] * values[mode];
        }

        Mesh.Synthesise(values, values);
        return values;
    }

    /// <summary>A patch, and one nucleus that touches its element.</summary>
    private sealed record SingularPatch(Patch Patch, BareNucleus Nucleus, NuclearQuadrature Quadrature)
    {
        public double MissingIntegral() => Quadrature.MissingCoulombIntegral(Patch, Nucleus);

        /// <summary>The place in a field of the patch's point that is nearest to the nucleus.</summary>
        public int NearestPoint()
        {
            double Distance(int point) => (Patch.Position(point) - Nucleus.Position).Length;
            return Patch.Offset + Enumerable.Range(0, Patch.Count).MinBy(Distance);
        }
    }
}
