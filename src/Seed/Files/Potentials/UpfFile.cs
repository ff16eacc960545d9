using Dft.Numerics;
using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>
/// Version 2 of the Unified Pseudopotential Format, as Quantum ESPRESSO specifies it. It is XML, in rydberg
/// and bohr, on any rising mesh of radii. The non-local part is Σ Dᵢⱼ |βᵢ⟩⟨βⱼ|, where PP_BETA.i holds r·βᵢ(r)
/// and PP_DIJ holds the matrix D.
/// </summary>
/// <param name="document">The file's elements.</param>
/// <param name="radii">The mesh that all of its tables share.</param>
internal sealed class UpfFile(UpfDocument document, double[] radii)
{
    private const double HartreePerRydberg = 0.5;

    public static Pseudopotential Read(TextFile file, string symbol)
    {
        var document = UpfDocument.Parse(file);
        var header = document.Element("PP_HEADER");
        CheckSupported(file, header);

        double valence = header.Number("z_valence");
        PotentialFile.CheckElement(ChemicalElements.Symbol(header.Text("element")), symbol, header.Refusal);
        PotentialFile.CheckValence(valence, symbol, header.Refusal);

        double[] radii = ReadRadii(document, header);
        var ion = new UpfFile(document, radii).ReadIon(header, symbol, valence);
        return new Pseudopotential(ion, FunctionalName(header.Text("functional")));
    }

    /// <summary>The supported types are NC, for norm-conserving, and SL, for its semilocal form.</summary>
    private static void CheckSupported(TextFile file, UpfElement header)
    {
        string type = header.Text("pseudo_type").ToUpperInvariant();
        if (type == "PAW" || header.OptionalFlag("is_paw"))
        {
            throw PotentialFile.Unsupported(file, "a PAW dataset");
        }

        if (type is "US" or "USPP" || header.OptionalFlag("is_ultrasoft"))
        {
            throw PotentialFile.Unsupported(file, "an ultrasoft potential");
        }

        if (header.OptionalFlag("has_so"))
        {
            throw PotentialFile.Unsupported(file, "a potential with spin-orbit terms");
        }

        if (type is not ("NC" or "SL"))
        {
            throw PotentialFile.Unsupported(file, $"a potential of type {type}");
        }
    }

    private static double[] ReadRadii(UpfDocument document, UpfElement header)
    {
        int count = header.WholeNumber("mesh_size", RadialTable.FewestRows, RadialTable.MostRows);
        var mesh = document.Element("PP_R");
        double[] radii = mesh.Numbers(count);
        bool isRising = Enumerable.Range(1, count - 1).All(i => radii[i] > radii[i - 1]);
        if (radii[0] < 0 || !isRising)
        {
            throw mesh.Refusal("the radii must rise");
        }

        return radii;
    }

    /// <summary>
    /// A file gives either a functional's short name or its four terms: local exchange, local correlation,
    /// and the gradient correction to each. Slater's exchange and absent corrections tell nothing apart.
    /// </summary>
    private static string FunctionalName(string name)
    {
        char[] separators = [' ', '-', '+', '\t'];
        string[] terms = name.ToUpperInvariant().Split(separators, StringSplitOptions.RemoveEmptyEntries);
        var distinctiveTerms = terms.Where(term => term is not ("SLA" or "NOGX" or "NOGC"));
        return string.Join(' ', distinctiveTerms) switch
        {
            "LDA" or "PZ" or "PW" => "LDA",
            "PBE" or "PW PBX PBC" or "PW PBE PBE" => "PBE",
            _ => name,
        };
    }

    private Ion ReadIon(UpfElement header, string symbol, double valence)
    {
        int betaCount = header.WholeNumber("number_of_proj", 0, Limits.Projectors);
        var betaNames = Enumerable.Range(1, betaCount).Select(number => $"PP_BETA.{number}");
        UpfElement[] betas = [.. betaNames.Select(document.Element)];
        double[] coupling = betaCount == 0 ? [] : ReadCoupling(betaCount);

        var localTable = ReadTable(document.Element("PP_LOCAL"), radii.Length, HartreePerRydberg);
        var local = localTable.AsPotential(valence);
        var core = header.Flag("core_correction")
            ? ReadTable(document.Element("PP_NLCC"), radii.Length).AsDensity()
            : null;
        return new Ion(symbol, local) { Core = core, Projectors = [.. ReadProjectors(betas, coupling)] };
    }

    /// <summary>The matrix D by rows, in rydberg.</summary>
    private double[] ReadCoupling(int betaCount)
    {
        var element = document.Element("PP_DIJ");
        double[] coupling = element.Numbers(betaCount * betaCount);
        if (coupling.Any(value => Math.Abs(value) > RadialTable.LargestValue))
        {
            throw element.Refusal("its values are out of all range; the file is damaged");
        }

        return coupling;
    }

    /// <summary>D couples only functions of one angular momentum, so each l is diagonalised alone.</summary>
    private List<Projector> ReadProjectors(UpfElement[] betas, double[] coupling)
    {
        int AngularMomentum(int index) =>
            betas[index].WholeNumber("angular_momentum", 0, Spherical.LargestAngularMomentum);

        List<Projector> projectors = [];
        foreach (var channel in Enumerable.Range(0, betas.Length).GroupBy(AngularMomentum))
        {
            int[] indices = [.. channel];
            double[][] functions = Array.ConvertAll(indices, index => ReadBeta(betas[index]));

            // D is symmetric, and only its upper triangle is used.
            double CouplingInHartree(int i, int j)
            {
                int row = indices[Math.Min(i, j)];
                int column = indices[Math.Max(i, j)];
                return HartreePerRydberg * coupling[row * betas.Length + column];
            }

            projectors.AddRange(Projector.Separate(channel.Key, functions, CouplingInHartree));
        }

        return projectors;
    }

    /// <summary>r·β on the even mesh. With a size attribute, it may end before the file's mesh.</summary>
    private double[] ReadBeta(UpfElement beta)
    {
        bool statesSize = beta.Attributes.ContainsKey("size");
        int size = statesSize ? beta.WholeNumber("size", 1, radii.Length) : radii.Length;
        return ReadTable(beta, size).AsShortRangeFunction();
    }

    /// <summary>An element's numbers times their unit, padded with zeros to the mesh's length.</summary>
    private RadialTable ReadTable(UpfElement element, int fewestValues, double unit = 1)
    {
        double[] numbers = element.Numbers(fewestValues, radii.Length);
        var values = new double[radii.Length];
        for (int i = 0; i < numbers.Length; i++)
        {
            values[i] = unit * numbers[i];
        }

        return new RadialTable(radii, values, element.Refusal);
    }
}
