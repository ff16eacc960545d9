using System.Xml;
using Dft.Numerics;
using Dft.Numerics.Potentials;

namespace Dft.Seed.Files.Potentials;

/// <summary>Quantum ESPRESSO's UPF 2: XML, in rydberg and bohr on any rising mesh, with projectors as r·β and their couplings as a matrix.</summary>
internal sealed class UpfFile
{
    private const double HartreePerRydberg = 0.5;
    private const int MostElements = 10_000;

    private readonly TextFile file;
    private readonly Dictionary<string, Part> parts = new(StringComparer.OrdinalIgnoreCase);

    private UpfFile(TextFile file)
    {
        this.file = file;
        if (!file.Text.Contains("<UPF", StringComparison.OrdinalIgnoreCase)) throw PotentialFile.Unsupported(file, "in version 1 of UPF (upfconv.x makes version 2 of it)");

        // The notes are free text, which often breaks XML's rules. Their line ends stay, for the line numbers.
        string text = file.Text.Replace('&', ' ');
        var (notes, end) = (text.IndexOf("<PP_INFO", StringComparison.OrdinalIgnoreCase), text.IndexOf("</PP_INFO>", StringComparison.OrdinalIgnoreCase));
        if (notes >= 0 && end > notes) text = string.Concat(text.AsSpan(0, notes), new string('\n', text.AsSpan(notes..end).Count('\n')), text.AsSpan(end + "</PP_INFO>".Length));
        int root = text.IndexOf("<UPF", StringComparison.OrdinalIgnoreCase);
        try
        {
            using var reader = XmlReader.Create(new StringReader(new string('\n', text.AsSpan(0, Math.Max(0, root)).Count('\n')) + text[Math.Max(0, root)..]), new() { CheckCharacters = false });
            Collect(reader);
        }
        catch (XmlException error)
        {
            throw new InputException($"{file.Path}, line {error.LineNumber}: is cut short or damaged: {error.Message[..Math.Min(200, error.Message.Length)]}");
        }
    }

    public static Pseudopotential Read(TextFile file, string symbol) => new UpfFile(file).Potential(symbol);

    private void Collect(XmlReader reader)
    {
        Part? open = null;
        for (int elements = 0; reader.Read() && reader is not { NodeType: XmlNodeType.EndElement, Depth: 0 };)
        {
            if (reader.NodeType == XmlNodeType.Text) open?.Texts.Add(reader.Value);
            if (reader.NodeType == XmlNodeType.EndElement) open = null;
            if (reader.NodeType != XmlNodeType.Element) continue;
            if (++elements > MostElements) throw new InputException($"{file.Path}: has more than the limit of {MostElements} elements");
            parts[reader.Name] = open = new(reader.Name, ((IXmlLineInfo)reader).LineNumber, new(StringComparer.OrdinalIgnoreCase), []);
            while (reader.MoveToNextAttribute()) open.Attributes[reader.Name] = reader.Value.Trim();
        }
    }

    private Pseudopotential Potential(string symbol)
    {
        var header = Find("PP_HEADER");
        string kind = Text(header, "pseudo_type").ToUpperInvariant();
        if (kind == "PAW" || Flag(header, "is_paw")) throw PotentialFile.Unsupported(file, "a PAW dataset");
        if (kind is "US" or "USPP" || Flag(header, "is_ultrasoft")) throw PotentialFile.Unsupported(file, "an ultrasoft potential");
        if (Flag(header, "has_so")) throw PotentialFile.Unsupported(file, "a potential with spin-orbit terms");
        if (kind is not ("NC" or "SL")) throw PotentialFile.Unsupported(file, $"a potential of type {kind}");
        double valence = Number(header, "z_valence");
        if (PotentialFile.Mismatch(ChemicalElements.Symbol(Text(header, "element")), valence, symbol) is { } mismatch) throw Refusal(header, mismatch);

        int rows = Count(header, "mesh_size", 10, RadialTable.MostRows);
        double[] radii = Numbers(Find("PP_R"), rows, rows);
        if (radii[0] < 0 || radii.Skip(1).Zip(radii).Any(pair => pair.First <= pair.Second)) throw Refusal(Find("PP_R"), "the radii must rise");
        RadialTable Table(Part part, double unit, int least) => new(radii, [.. Numbers(part, least, rows).Select(value => unit * value).Concat(new double[rows]).Take(rows)], cause => Refusal(part, cause));

        Part[] betas = [.. Enumerable.Range(1, Count(header, "number_of_proj", 0, Limits.Projectors)).Select(number => Find($"PP_BETA.{number}"))];
        double[] coupling = betas.Length == 0 ? [] : Numbers(Find("PP_DIJ"), betas.Length * betas.Length, betas.Length * betas.Length);
        if (coupling.Any(value => Math.Abs(value) > 1e6)) throw Refusal(Find("PP_DIJ"), "its values are out of all range; the file is damaged");
        var channels = Enumerable.Range(0, betas.Length).GroupBy(b => Count(betas[b], "angular_momentum", 0, Spherical.LargestAngularMomentum), (l, members) => (l, Members: members.ToArray()));
        var ion = new Ion(symbol, Table(Find("PP_LOCAL"), HartreePerRydberg, rows).AsPotential(valence))
        {
            Core = Flag(header, "core_correction") ? Table(Find("PP_NLCC"), 1, rows).AsDensity() : null,
            Projectors = [.. channels.SelectMany(channel => Projector.Separate(
                channel.l, Array.ConvertAll(channel.Members, b => Table(betas[b], 1, betas[b].Attributes.ContainsKey("size") ? Count(betas[b], "size", 1, rows) : rows).Confined()),
                (i, j) => HartreePerRydberg * coupling[channel.Members[Math.Min(i, j)] * betas.Length + channel.Members[Math.Max(i, j)]]))],
        };
        return new(ion, MadeFor(Text(header, "functional")));
    }

    /// <summary>A functional has a short name, or is spelt as its four terms.</summary>
    private static string MadeFor(string name) => string.Join(' ', name.ToUpperInvariant().Split([' ', '-', '+', '\t'], StringSplitOptions.RemoveEmptyEntries).Where(term => term is not ("SLA" or "NOGX" or "NOGC"))) switch
    {
        "LDA" or "PZ" or "PW" => "LDA",
        "PBE" or "PW PBX PBC" or "PW PBE PBE" => "PBE",
        _ => name,
    };

    private InputException Refusal(Part part, string cause) => new($"{file.Path}, line {part.Line}: {part.Name}: {cause}");

    private Part Find(string name) => parts.GetValueOrDefault(name) ?? throw new InputException($"{file.Path}: has no {name}; the file is damaged");

    private string Text(Part part, string name) => part.Attributes.GetValueOrDefault(name) ?? throw Refusal(part, $"{name} is missing");

    private bool Flag(Part part, string name) => (name == "core_correction" ? Text(part, name) : part.Attributes.GetValueOrDefault(name, "F")).Trim('.').ToUpperInvariant() switch
    {
        "T" or "TRUE" => true,
        "F" or "FALSE" => false,
        _ => throw Refusal(part, $"{name} is neither true nor false"),
    };

    private double Number(Part part, string name) => NumberLines.Number(Text(part, name)) ?? throw Refusal(part, $"{name} is not a number");

    private int Count(Part part, string name, int least, int most) =>
        Number(part, name) is var value && value % 1 == 0 && value >= least && value <= most ? (int)value : throw Refusal(part, $"{name} is {value}, not a whole number from {least} to {most}");

    private double[] Numbers(Part part, int least, int most)
    {
        string[] words = string.Join(' ', part.Texts).Split([' ', '\t', '\n', ','], most + 1, StringSplitOptions.RemoveEmptyEntries);
        return words.Length >= least && words.Length <= most ? Array.ConvertAll(words, word => NumberLines.Number(word) ?? throw Refusal(part, "it holds something that is not a number"))
            : throw Refusal(part, $"it should hold {least} numbers, and has {(words.Length > most ? "more" : "fewer")}; the file is damaged");
    }

    private sealed record Part(string Name, int Line, Dictionary<string, string> Attributes, List<string> Texts);
}
