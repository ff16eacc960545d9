using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.Scf;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// The end of a self-consistency loop on a mesh. Mermin's free energy (the paper, §2.6) is
/// F = Σ ω(ε) + μN − ∫ ρV + E_interaction[ρ].
/// </summary>
internal sealed record MeshGroundState(
    bool Converged,
    ImmutableArray<double> Residuals,
    MeshBands Bands,
    double[][] Density,
    InteractionTerms InteractionTerms,
    double FreeEnergy
)
{
    public static MeshGroundState Find(
        MeshedAtoms system,
        MeshInteraction interaction,
        MeshSymmetry symmetry,
        UnitCellSettings settings,
        bool freezeCores,
        Action<int, double>? onIteration
    )
    {
        var kPoints = KMesh.Irreducible(settings.KMesh, symmetry.Group);
        var bands = new MeshBands(system, settings, kPoints, interaction.Clouds[0], freezeCores);
        var map = new FiniteElementMap(system, interaction, symmetry, bands, settings);
        var loop = new ScfLoop(settings.Tolerance, settings.MaxIterations);
        var scf = Synchronous.Result(loop.Converge(map, PulayMixer.Empty, onIteration));

        var (potential, density, terms) = scf.State;
        double doubleCounting = density.Zip(potential, system.Quadrature.Integrate).Sum();
        double freeEnergy = bands.BandEnergy - doubleCounting + terms.Energy;
        return new MeshGroundState(scf.Converged, scf.Residuals, bands, density, terms, freeEnergy);
    }
}
