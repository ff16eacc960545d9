using MathNet.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.RootFinding;

namespace Dft.Numerics.Potentials;

/// <summary>
/// A model of one atom in a solid, from which <see cref="Scattering"/> takes its states. The ion and a fixed
/// cloud that screens it sit at the centre of a spherical container with a hard wall. The states are expanded
/// in the container's free waves, the spherical Bessel functions jₗ(qr) that vanish at the wall.
/// </summary>
internal sealed class ScreenedIon
{
    /// <summary>The radius of the container, in Wigner-Seitz radii.</summary>
    private const double ContainerInCellRadii = 3;

    /// <summary>In bohr.</summary>
    private const double RadialStep = 0.025;

    /// <summary>The free waves reach about this wavenumber, in 1/bohr.</summary>
    private const double LargestWavenumber = 30;

    /// <summary>Of each angular momentum, the lowest states are kept: one for this many free waves.</summary>
    private const int WavesPerState = 4;

    /// <summary>The Fermi level is sought between minus this and this, in hartree.</summary>
    private const double FermiLevelBound = 1e5;

    private const double FermiLevelTolerance = 1e-7;
    private const double BesselZeroTolerance = 1e-10;
    private const int AngularMomenta = Spherical.LargestAngularMomentum + 1;

    private readonly Ion ion;
    private readonly double cellRadius;

    /// <summary>The points of a midpoint rule from the centre to the wall.</summary>
    private readonly double[] radii;

    /// <summary>The screened local potential at the <see cref="radii"/>.</summary>
    private readonly double[] potential;

    /// <param name="ion">The ion.</param>
    /// <param name="cellRadius">The Wigner-Seitz radius: that of a sphere with one atom's volume.</param>
    public ScreenedIon(Ion ion, double cellRadius)
    {
        this.ion = ion;
        this.cellRadius = cellRadius;
        radii = Midpoints((int)(ContainerInCellRadii * cellRadius / RadialStep), RadialStep);
        potential = ScreenedPotential();
    }

    private double WallRadius => radii.Length * RadialStep;

    /// <summary>The free waves of one angular momentum are about this far apart in q.</summary>
    private double WaveSpacing => Math.PI / WallRadius;

    /// <summary>The number of free waves of each angular momentum.</summary>
    private int WaveCount => (int)(LargestWavenumber / WaveSpacing);

    /// <summary>
    /// Σ |⟨q|V|ψ⟩|² over the filled states ψ, per unit of q. It depends on the smearing, because hot
    /// electrons reach deeper into the ion, and scatter more.
    /// </summary>
    public Func<double, double> ScatteringStrength(double smearing)
    {
        State[] states = [.. Enumerable.Range(0, AngularMomenta).SelectMany(StatesOf)];
        double fermiLevel = FermiLevel(states, smearing);

        double spacing = WaveSpacing;
        var strengths = new double[AngularMomenta, WaveCount];
        foreach (var state in states)
        {
            double electrons = state.Electrons(fermiLevel, smearing);
            for (int n = 0; n < state.Scattered.Length; n++)
                strengths[state.AngularMomentum, n] += electrons * state.Scattered[n] / spacing;
        }

        return q => SumOverNearestWaves(strengths, q / spacing);
    }

    /// <summary>
    /// Adds the strength of the nearest free wave of each angular momentum. Wave n, counted from 0, has a
    /// wavenumber of about n + 1 + l/2 spacings.
    /// </summary>
    private static double SumOverNearestWaves(double[,] strengths, double spacings)
    {
        double sum = 0;
        for (int l = 0; l < AngularMomenta; l++)
        {
            int n = (int)Math.Round(spacings - 1 - l / 2.0);
            if (n >= 0 && n < strengths.GetLength(1))
                sum += strengths[l, n];
        }

        return sum;
    }

    private static double[] Midpoints(int count, double step) =>
        [.. Enumerable.Range(0, count).Select(i => (i + 0.5) * step)];

    /// <summary>
    /// V(r) = ∫ q² V(q) j₀(qr) dq / 2π². The screening cloud is a Gaussian with the charge and the second
    /// moment of a uniform cloud that fills the cell, so V(q) = v(q) + 4πZ exp(−q² R²/10)/q².
    /// </summary>
    private double[] ScreenedPotential()
    {
        const double Step = 2 * FormFactor.TableStep;
        double[] wavenumbers = Midpoints(FormFactor.TableLength / 2, Step);
        var amplitudes = new double[wavenumbers.Length];
        for (int j = 0; j < wavenumbers.Length; j++)
        {
            double q = wavenumbers[j];
            double bare = q * q * ion.Local.At(q);
            double screening = 4 * Math.PI * ion.Valence * Math.Exp(-q * q * cellRadius * cellRadius / 10);
            amplitudes[j] = (bare + screening) * Step / (2 * Math.PI * Math.PI);
        }

        var values = new double[radii.Length];
        for (int i = 0; i < radii.Length; i++)
        {
            for (int j = 0; j < wavenumbers.Length; j++)
                values[i] += amplitudes[j] * Spherical.Bessel(0, wavenumbers[j] * radii[i]);
        }

        return values;
    }

    /// <summary>The level to which the states fill when the ion's own cell is neutral.</summary>
    private double FermiLevel(State[] states, double smearing)
    {
        double ExcessElectrons(double level)
        {
            double inCell = states.Sum(state => state.Electrons(level, smearing) * state.ShareInCell);
            return inCell - ion.Valence;
        }

        return Bisection.FindRoot(ExcessElectrons, -FermiLevelBound, FermiLevelBound, FermiLevelTolerance);
    }

    /// <summary>The lowest states with angular momentum l.</summary>
    private IEnumerable<State> StatesOf(int l)
    {
        double[] wavenumbers = [.. Enumerable.Range(1, WaveCount).Select(n => BesselZero(l, n) / WallRadius)];

        // Each column holds r jₗ(qr) for one free wave.
        double FreeWave(int i, int n) => radii[i] * Spherical.Bessel(l, wavenumbers[n] * radii[i]);
        var freeWaves = Matrix<double>.Build.Dense(radii.Length, WaveCount, FreeWave);
        var basis = freeWaves.NormalizeColumns(2);

        var local = basis.TransposeThisAndMultiply(basis.MapIndexed((i, _, value) => potential[i] * value));
        var potentialMatrix = AddProjectors(local, l, wavenumbers, freeWaves.ColumnNorms(2));
        double[] kineticEnergies = Array.ConvertAll(wavenumbers, q => q * q / 2);
        var hamiltonian = potentialMatrix + Matrix<double>.Build.DenseOfDiagonalArray(kineticEnergies);
        var decomposition = hamiltonian.Evd(Symmetricity.Symmetric);

        for (int level = 0; level < WaveCount / WavesPerState; level++)
        {
            double energy = decomposition.EigenValues[level].Real;
            var coefficients = decomposition.EigenVectors.Column(level);
            double shareInCell = NormInCell(basis * coefficients);
            double[] scattered =
            [
                .. (potentialMatrix * coefficients).Select(amplitude => amplitude * amplitude),
            ];
            yield return new State(l, energy, shareInCell, scattered);
        }
    }

    /// <summary>Zero n of jₗ, counted from 1. It lies at (n + l/2)π or a little below.</summary>
    private static double BesselZero(int l, int n)
    {
        double below = (n + l / 2.0 - 0.45) * Math.PI;
        double above = (n + l / 2.0 + 0.1) * Math.PI;
        return Bisection.FindRoot(x => Spherical.Bessel(l, x), below, above, BesselZeroTolerance);
    }

    /// <summary>
    /// Adds e |β⟩⟨β| for each projector with angular momentum l to a matrix between free waves.
    /// </summary>
    private Matrix<double> AddProjectors(
        Matrix<double> matrix,
        int l,
        double[] wavenumbers,
        Vector<double> norms
    )
    {
        foreach (var projector in ion.Projectors.Where(projector => projector.AngularMomentum == l))
        {
            double Overlap(int n) => projector.Transform(wavenumbers[n]) / (norms[n] * Math.Sqrt(RadialStep));
            var overlaps = Vector<double>.Build.Dense(wavenumbers.Length, Overlap);
            matrix += projector.Energy * overlaps.OuterProduct(overlaps);
        }

        return matrix;
    }

    /// <summary>The sum of the squares of a radial function's values inside the ion's own cell.</summary>
    private double NormInCell(Vector<double> values)
    {
        double norm = 0;
        for (int i = 0; i < radii.Length; i++)
        {
            if (radii[i] < cellRadius)
                norm += values[i] * values[i];
        }

        return norm;
    }

    /// <summary>The 2l + 1 orbitals ψ that share one radial function.</summary>
    /// <param name="AngularMomentum">l.</param>
    /// <param name="Energy">Their level.</param>
    /// <param name="ShareInCell">The share of an orbital's norm inside the ion's own cell.</param>
    /// <param name="Scattered">|⟨q|V|ψ⟩|² for each free wave q.</param>
    private sealed record State(int AngularMomentum, double Energy, double ShareInCell, double[] Scattered)
    {
        /// <summary>The electrons in all these orbitals, of both spins, by Fermi-Dirac statistics.</summary>
        public double Electrons(double fermiLevel, double smearing)
        {
            int capacity = 2 * (2 * AngularMomentum + 1);
            return capacity * SpecialFunctions.Logistic((fermiLevel - Energy) / smearing);
        }
    }
}
