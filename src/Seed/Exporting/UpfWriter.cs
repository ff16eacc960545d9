using System.Xml.Linq;
using Dft.Numerics.Energies;
using Dft.Numerics.Generation;
using Dft.Numerics.Potentials;

namespace Dft.Seed.Exporting;

/// <summary>Writes a potential in version 2 of the Unified Pseudopotential Format, in rydberg.</summary>
internal static class UpfWriter
{
    private const double RydbergPerHartree = 2;
    private const int Columns = 4;
    private const int Points = GeneratedPotential.TableLength;

    /// <summary>Quantum ESPRESSO integrates by Simpson's rule, which needs zeros after a projector.</summary>
    private const int ZerosAfterProjector = 4;

    /// <param name="potential">The potential.</param>
    /// <param name="origin">Says what made it.</param>
    public static string Text(GeneratedPotential potential, string origin)
    {
        var radii = Enumerable.Range(0, Points).Select(i => i * Projector.Step);
        var document = new XElement(
            "UPF",
            new XAttribute("version", "2.0.1"),
            new XElement("PP_INFO", $"\n{origin}\n"),
            Header(potential),
            new XElement("PP_MESH", Table("PP_R", radii), Table("PP_RAB", radii.Select(_ => Projector.Step))),
            potential.Core.IsEmpty ? null : Table("PP_NLCC", potential.Core),
            Table("PP_LOCAL", potential.Local.Select(value => RydbergPerHartree * value)),
            new XElement("PP_NONLOCAL", potential.Projectors.Select(Beta), Coupling(potential.Projectors)),
            new XElement("PP_PSWFC", potential.Orbitals.Select((_, index) => Orbital(potential, index))),
            Table("PP_RHOATOM", Enumerable.Range(0, Points).Select(i => RadialDensity(potential, i)))
        );

        // Quantum ESPRESSO reads lines of limited length, so each attribute of the header gets its own.
        string text = document.ToString().ReplaceLineEndings("\n");
        int headerStart = text.IndexOf("<PP_HEADER", StringComparison.Ordinal);
        int headerEnd = text.IndexOf(" />", headerStart, StringComparison.Ordinal);
        string header = text[headerStart..headerEnd].Replace("\" ", "\"\n    ", StringComparison.Ordinal);
        return $"{text[..headerStart]}{header}{text[(headerEnd + 1)..]}\n";
    }

    private static XElement Header(GeneratedPotential potential)
    {
        var recipe = potential.Recipe;
        return new XElement(
            "PP_HEADER",
            new XAttribute("generated", "qcdft"),
            new XAttribute("element", recipe.Symbol),
            new XAttribute("pseudo_type", "NC"),
            new XAttribute("relativistic", "scalar"),
            new XAttribute("is_ultrasoft", "F"),
            new XAttribute("is_paw", "F"),
            new XAttribute("is_coulomb", "F"),
            new XAttribute("has_so", "F"),
            new XAttribute("has_wfc", "F"),
            new XAttribute("has_gipaw", "F"),
            new XAttribute("core_correction", potential.Core.IsEmpty ? "F" : "T"),
            new XAttribute("functional", potential.Functional == Functional.Pbe ? "PBE" : "SLA PW NOGX NOGC"),
            new XAttribute("z_valence", recipe.ValenceElectrons),
            new XAttribute("l_max", recipe.Channels.Length - 1),
            new XAttribute("l_local", -1),
            new XAttribute("mesh_size", Points),
            new XAttribute("number_of_wfc", potential.Orbitals.Length),
            new XAttribute("number_of_proj", potential.Projectors.Length)
        );
    }

    private static XElement Beta(Projector projector, int index)
    {
        int length = projector.Values.Length + ZerosAfterProjector;
        return Table(
            $"PP_BETA.{index + 1}",
            Enumerable.Range(0, Points).Select(i => projector.Values.ElementAtOrDefault(i)),
            new XAttribute("index", index + 1),
            new XAttribute("angular_momentum", projector.AngularMomentum),
            new XAttribute("cutoff_radius_index", length),
            new XAttribute("cutoff_radius", $"{(length - 1) * Projector.Step:F2}")
        );
    }

    /// <summary>The matrix D, which is diagonal.</summary>
    private static XElement Coupling(ImmutableArray<Projector> projectors)
    {
        int count = projectors.Length;
        var entries = new double[count * count];
        for (int i = 0; i < count; i++)
            entries[i * count + i] = RydbergPerHartree * projectors[i].Energy;

        return Table("PP_DIJ", entries);
    }

    private static XElement Orbital(GeneratedPotential potential, int index)
    {
        var (n, l, electrons) = potential.Recipe.Valence[index];
        return Table(
            $"PP_CHI.{index + 1}",
            potential.Orbitals[index],
            new XAttribute("index", index + 1),
            new XAttribute("label", Recipe.ShellName(n, l).ToUpperInvariant()),
            new XAttribute("l", l),
            new XAttribute("occupation", electrons)
        );
    }

    /// <summary>4πr²ρ of the valence electrons.</summary>
    private static double RadialDensity(GeneratedPotential potential, int point)
    {
        var shells = potential.Recipe.Valence.Zip(potential.Orbitals);
        return shells.Sum(shell => shell.First.Electrons * Math.Pow(shell.Second[point], 2));
    }

    private static XElement Table(string name, IEnumerable<double> values, params XAttribute[] attributes)
    {
        string[] numbers = [.. values.Select(value => $"{value, 21:0.000000000000E+00}")];
        var lines = numbers.Chunk(Columns).Select(line => string.Concat(line));
        return new XElement(
            name,
            new XAttribute("type", "real"),
            new XAttribute("size", numbers.Length),
            new XAttribute("columns", Columns),
            attributes,
            $"\n{string.Join('\n', lines)}\n"
        );
    }
}
