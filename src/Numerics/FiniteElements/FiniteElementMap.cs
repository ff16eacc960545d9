using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Scf;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// A potential, the density of its orbitals, and what that density gives. A field on a mesh has parts: its
/// values, and with a gradient functional one more part for each axis.
/// </summary>
internal sealed record FiniteElementState(
    double[][] Potential,
    double[][] Density,
    InteractionTerms InteractionTerms
);

/// <summary>The Kohn-Sham map on finite elements. It improves the orbitals that it is given.</summary>
internal sealed class FiniteElementMap(
    MeshedAtoms system,
    MeshInteraction interaction,
    MeshSymmetry symmetry,
    MeshBands bands,
    UnitCellSettings settings
) : IKohnShamMap<FiniteElementState>
{
    /// <summary>The share of a molecule's residual that is taken as a step.</summary>
    private const double MolecularStep = 0.6;

    /// <summary>Keeps the mixer's weights from vanishing in the vacuum.</summary>
    private const double LeastDensity = 1e-10;

    /// <summary>How far the first orbitals are converged, in hartree.</summary>
    private const double FirstResidual = 1e-2;

    /// <summary>The orbitals' residual may be this many times the tolerance.</summary>
    private const double OrbitalSlack = 10;

    /// <summary>
    /// With this many points, each iteration's spent arrays are collected. Left alone, they grow to several
    /// times the live ones.
    /// </summary>
    private const int LargeMesh = 300_000;

    /// <summary>1/ε − 1 of a crystal's valence gas, for each mode of the mesh. Null for a molecule.</summary>
    private readonly double[]? screening = system.Mesh.Periodic ? Screening(system, settings) : null;

    /// <summary>
    /// Potentials are compared where the electrons are. Times these weights, which the first density fixes, a
    /// potential's length is its root mean square over the electrons.
    /// </summary>
    private double[]? weights;

    private double lastResidual = FirstResidual;

    /// <summary>The first guess is the potential of the free atoms' densities.</summary>
    public Task<ScfIterate<FiniteElementState>> ApplyToFirstGuess() =>
        Task.FromResult(Iterate(interaction.Evaluate(interaction.Clouds).Potential));

    public Task<ScfIterate<FiniteElementState>> Apply(SpinField potential)
    {
        var weightedParts = potential.Unpolarised.Chunk(weights!.Length);
        return Task.FromResult(Iterate([.. weightedParts.Select(part => Fields.Divide(part, weights))]));
    }

    private static double[] Screening(MeshedAtoms system, UnitCellSettings settings)
    {
        var gas = new ElectronGas(FrozenCore.Valence(system.Crystal).MeanDensity, settings.Smearing);
        double[] wavenumbers = [.. system.Mesh.Kinetic(default).Select(energy => Math.Sqrt(2 * energy))];
        return Array.ConvertAll(gas.Preconditioner(wavenumbers), gain => gain == 0 ? 0 : gain - 1);
    }

    private ScfIterate<FiniteElementState> Iterate(double[][] potential)
    {
        if (system.Quadrature.Size > LargeMesh)
            GC.Collect();

        // The orbitals need be no better than the potential that they are found in.
        bands.Solve(potential, Math.Max(lastResidual, settings.Tolerance));
        var density = symmetry.Symmetrise(bands.Density(withSlopes: potential.Length > 1));
        var terms = interaction.Evaluate(density);

        weights ??= WeightsFor(density[0]);
        var change = terms.Potential.Zip(potential, (output, input) => Fields.Subtract(output, input));
        var step = Weighted(Preconditioned([.. change]));
        lastResidual = Math.Sqrt(Fields.Dot(step.Unpolarised, step.Unpolarised));

        var state = new FiniteElementState(potential, density, terms);
        return new ScfIterate<FiniteElementState>(Weighted(potential), step, lastResidual, state)
        {
            StatesAreConverged = bands.Residual < OrbitalSlack * settings.Tolerance,
        };
    }

    private double[][] Preconditioned(double[][] change)
    {
        if (screening is null)
            return Array.ConvertAll(change, part => Fields.Scale(part, MolecularStep));

        var quadrature = system.Quadrature;
        double[] induced = quadrature.Sample(quadrature.Project(change[0], screening))[0];
        return [Fields.Add(change[0], induced), .. change[1..]];
    }

    private double[] WeightsFor(double[] density)
    {
        double electrons = system.Crystal.Electrons;
        double Weight(double value, double volume) => Math.Sqrt(volume * (value + LeastDensity) / electrons);
        return [.. density.Zip(system.Quadrature.Weights, Weight)];
    }

    private SpinField Weighted(double[][] parts) =>
        SpinField.WithoutSpin([.. parts.SelectMany(part => Fields.Multiply(part, weights))]);
}
