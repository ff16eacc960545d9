using Dft.Numerics.Energies;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements;

/// <summary>The end of a self-consistency loop on a mesh. The free energy is F = Σ ω(ε) + μN − ∫ ρV + E_interaction[ρ].</summary>
internal sealed record MeshGroundState(bool Converged, ImmutableArray<double> Residuals, MeshBands Bands, double[][] Density, Response Response, double FreeEnergy)
{
    /// <summary>The share of a molecule's residual that is taken as a step. A crystal's is screened by its electron gas.</summary>
    private const double MolecularStep = 0.6;

    /// <summary>Keeps the mixer's weights from vanishing in the vacuum.</summary>
    private const double LeastDensity = 1e-10;

    /// <summary>With this many points, each iteration's spent arrays are collected. Left alone, they grow to several times the live ones.</summary>
    private const int LargeMesh = 300_000;

    public static MeshGroundState Find(
        MeshedAtoms system, MeshInteraction interaction, MeshSymmetry symmetry, UnitCellSettings settings, bool freezeCores, Action<int, double>? onIteration)
    {
        var (quadrature, crystal) = (system.Quadrature, system.Crystal);
        var bands = new MeshBands(system, settings, KMesh.Irreducible(settings.KMesh, symmetry.Group), interaction.Clouds[0], freezeCores);
        double[]? screening = !system.Mesh.Periodic ? null : Array.ConvertAll(
            new ElectronGas(FrozenCore.Valence(crystal).MeanDensity, settings.Smearing).Preconditioner([.. system.Mesh.Kinetic(default).Select(energy => Math.Sqrt(2 * energy))]), gain => gain == 0 ? 0 : gain - 1);
        double[][] Step(double[][] change) => screening is null ? Array.ConvertAll(change, part => Fields.Scale(part, MolecularStep))
            : [Fields.Add(change[0], quadrature.Sample(quadrature.Project(change[0], screening))[0]), .. change[1..]];

        var potential = interaction.To(interaction.Clouds).Potential;
        var (mixer, residual, residuals) = (PulayMixer.Empty, 1e-2, ImmutableArray<double>.Empty);
        double[]? weights = null;
        while (true)
        {
            if (quadrature.Size > LargeMesh) GC.Collect();
            bands.Solve(potential, Math.Max(residual, settings.Tolerance));
            var density = symmetry.Symmetrise(bands.Density(withSlopes: potential.Length > 1));
            var response = interaction.To(density);

            // Potentials are compared where the electrons are: the length of a weighted one is its root mean square over them.
            weights ??= [.. density[0].Zip(quadrature.Weights, (value, weight) => Math.Sqrt(weight * (value + LeastDensity) / crystal.Electrons))];
            double[] Weighted(double[][] field) => [.. field.SelectMany(part => Fields.Multiply(part, weights))];
            var step = Weighted(Step([.. response.Potential.Zip(potential, (output, input) => Fields.Subtract(output, input))]));
            residual = Math.Sqrt(Fields.Dot(step, step));
            residuals = residuals.Add(residual);
            onIteration?.Invoke(residuals.Length, residual);

            bool converged = residual < settings.Tolerance && bands.Residual < 10 * settings.Tolerance;
            if (converged || residuals.Length >= settings.MaxIterations)
                return new(converged, residuals, bands, density, response, bands.BandEnergy - density.Zip(potential, quadrature.Integrate).Sum() + response.Energy);
            mixer = mixer.With(Weighted(potential), step);
            potential = [.. mixer.NextInput().Chunk(weights.Length).Select(part => Fields.Divide(part, weights))];
        }
    }
}
