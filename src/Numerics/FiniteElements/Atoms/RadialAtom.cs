using System.Collections.Concurrent;
using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Mesh;
using MathNet.Numerics.LinearAlgebra;

namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>The 2l + 1 orbitals R(r) Yₗₘ of one n and l, and the electrons in them. A core shell is one of the last noble gas's.</summary>
internal sealed record Shell(int N, int L, double Electrons, bool IsCore, double Level, RadialFunction Radial);

/// <summary>
/// A neutral, spherical atom with all its electrons, filled by Madelung's rule, without spin or relativity. With P = rR,
/// −½P″ + (l(l+1)/2r² + V) P = εP is solved on spectral elements that grow geometrically.
/// </summary>
internal sealed class RadialAtom
{
    private const int Order = 9, Intervals = 10, MostIterations = 200;
    private const double Wall = 24, Tolerance = 1e-8;

    private static readonly ConcurrentDictionary<(int, Functional), Lazy<RadialAtom>> Known = new();

    private static readonly (int N, int L)[] FillingOrder = [.. (from n in Enumerable.Range(1, 8)
                                                                 from l in Enumerable.Range(0, Math.Min(n, 4))
                                                                 orderby n + l, n
                                                                 select (n, l))];

    private readonly int charge;
    private readonly Functional functional;
    private readonly MeshAxis axis;

    /// <summary>Each interval's own nodes, where the potential is held: the node, its radius, its weight, and the slopes there of the interval's polynomials.</summary>
    private readonly (int Node, double R, double Weight, (int Node, double Slope)[] Slopes)[] points;

    private RadialAtom(int charge, Functional functional)
    {
        (this.charge, this.functional) = (charge, functional);
        double inner = 0.35 / charge;
        axis = new([.. Enumerable.Range(0, Intervals + 1).Select(i => inner * (Math.Pow(1 + Wall / inner, (double)i / Intervals) - 1))], Order, periodic: false, LineRule.Lobatto(Order));
        points = [.. from interval in Enumerable.Range(0, Intervals)
                     from local in Enumerable.Range(0, Order + 1)
                     let node = axis.Node(interval, local)
                     where node > 0 && node < axis.Nodes - 1
                     select (node, axis.Position(node), axis.Length(interval) * axis.Reference.Weights[local], Enumerable.Range(0, Order + 1)
                         .Select(other => (axis.Node(interval, other), axis.Reference.Lagrange(other, axis.Reference.Points[local]).Slope / axis.Length(interval))).ToArray())];
        var shells = Configuration(charge);

        // The screening is mixed, with the flux of a gradient functional after it. It starts as a fit to Thomas and Fermi's.
        double[] screening = [.. points.Select(p => (charge - 1) * (1 - Math.Pow(1 + 0.6057 * Math.Cbrt(charge) * p.R, -2)) / p.R), .. new double[points.Length]];
        double[] scale = [.. points.Concat(points).Select(p => Math.Sqrt(p.Weight) * Math.Exp(-p.R / 3))];
        var mixer = PulayMixer.Empty;
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            var spectra = Threads.Map(shells.Max(shell => shell.L) + 1, l => Spectrum(l, screening));
            var states = Array.ConvertAll(shells, shell => (shell.Electrons, Level: spectra[shell.L].Levels[shell.N - shell.L - 1], P: spectra[shell.L].Vectors.Column(shell.N - shell.L - 1)));
            var (output, energy) = Screen(states, screening);
            var residual = Fields.Multiply(Fields.Subtract(output, screening), scale);
            if (Fields.RootMeanSquare(residual) < Tolerance)
            {
                Energy = energy;
                int period = shells.Max(shell => shell.N), core = Array.FindIndex(shells, shell => shell.N == period);
                Shells = [.. shells.Select((shell, i) => new Shell(shell.N, shell.L, shell.Electrons, i < core, states[i].Level, Tabulate(states[i].P)))];
                return;
            }

            mixer = (iteration < 6 || iteration % 40 == 0 ? PulayMixer.Empty : mixer).With(Fields.Multiply(screening, scale), Fields.Scale(residual, 0.3));
            screening = Fields.Divide(mixer.NextInput(), scale);
        }

        throw new CalculationException($"the free atom of charge {charge} did not converge; use a pseudopotential for it");
    }

    /// <summary>The occupied shells, and the outermost p shell even if it is empty, since it is the first to polarise.</summary>
    public ImmutableArray<Shell> Shells { get; }

    public double Energy { get; }

    public static RadialAtom Of(int charge, Functional functional) => Known.GetOrAdd((charge, functional), _ => new(() => new(charge, functional))).Value;

    /// <summary>The shells of an atom in the order of filling.</summary>
    public static (int N, int L, double Electrons)[] Configuration(int charge)
    {
        List<(int N, int L, double Electrons)> shells = [];
        foreach (var (n, l) in FillingOrder)
        {
            int placed = Math.Min(charge, 2 * (2 * l + 1));
            if (placed > 0 || (l == 1 && shells.Exists(shell => shell.N == n))) shells.Add((n, l, placed));
            charge -= placed;
        }

        return [.. shells];
    }

    private (double[] Levels, Matrix<double> Vectors) Spectrum(int l, double[] screening)
    {
        var hamiltonian = axis.Stiffness / 2;
        foreach (var (i, (node, r, weight, slopes)) in points.Index())
        {
            // The flux multiplies ρ′, and 4πr²ρ′ = 2PP′ − 2P²/r.
            double flux = weight * screening[points.Length + i];
            hamiltonian[node, node] += weight * (l * (l + 1) / (2 * r * r) - charge / r + screening[i]) - 2 * flux / r;
            foreach (var (other, slope) in slopes)
            {
                hamiltonian[node, other] += flux * slope;
                hamiltonian[other, node] += flux * slope;
            }
        }

        int inner = axis.Nodes - 2;
        var (levels, vectors) = DenseAlgebra.Eigenpairs(hamiltonian.SubMatrix(1, inner, 1, inner), axis.Mass.SubMatrix(1, inner, 1, inner));
        var zero = Vector<double>.Build.Dense(inner);
        return (levels, vectors.InsertRow(inner, zero).InsertRow(0, zero));
    }

    private (double[] Screening, double Energy) Screen((double Electrons, double Level, Vector<double> P)[] states, double[] input)
    {
        // (rV)″ = −4πrρ, with rV rising to Z at the wall.
        var perRadius = states.Select(state => state.Electrons * state.P.PointwisePower(2)).Aggregate((sum, term) => sum + term);
        var modes = axis.ToModes.Matrix * axis.Mass * perRadius.MapIndexed((node, value) => node == 0 ? 0 : value / axis.Position(node));
        var field = axis.ToNodes.Matrix * modes.MapIndexed((mode, value) => value / axis.Eigenvalues[mode]);
        var output = new double[input.Length];
        double energy = states.Sum(state => state.Electrons * state.Level);
        foreach (var (i, (node, r, weight, slopes)) in points.Index())
        {
            double area = 4 * Math.PI * r * r, density = perRadius[node] / area, hartree = field[node] / r + charge / Wall;
            double gradient = states.Sum(state => 2 * state.Electrons * state.P[node] * (slopes.Sum(term => term.Slope * state.P[term.Node]) - state.P[node] / r)) / area;
            var (exchangeCorrelation, byDensity, byGradient) = functional.At(density, gradient * gradient);
            (output[i], output[points.Length + i]) = (hartree + byDensity, 2 * byGradient * gradient);
            energy += weight * area * (exchangeCorrelation + density * (hartree / 2 - input[i]) - gradient * input[points.Length + i]);
        }

        return (output, energy);
    }

    private RadialFunction Tabulate(Vector<double> p) => new(Wall, r =>
    {
        double at = Math.Max(r, 1e-9);
        return (axis.Interpolation([at]) * p)[0] / at;
    });
}
