using System.Xml;

namespace Dft.Seed.Files.Potentials;

/// <summary>The XML elements of a UPF 2 file, by name. Their nesting is not kept.</summary>
internal sealed class UpfDocument
{
    private const string RootStart = "<UPF";
    private const string NotesStart = "<PP_INFO";
    private const string NotesEnd = "</PP_INFO>";

    private const int MostElements = 10_000;

    /// <summary>The XML parser's messages are cut to this many characters.</summary>
    private const int LongestMessage = 200;

    private readonly TextFile file;
    private readonly Dictionary<string, UpfElement> elements = new(StringComparer.OrdinalIgnoreCase);

    private UpfDocument(TextFile file) => this.file = file;

    public static UpfDocument Parse(TextFile file)
    {
        if (!file.Text.Contains(RootStart, StringComparison.OrdinalIgnoreCase))
        {
            throw PotentialFile.Unsupported(file, "in version 1 of UPF (upfconv.x makes version 2 of it)");
        }

        var document = new UpfDocument(file);
        var text = new StringReader(WithoutFreeText(file.Text));
        try
        {
            using var reader = XmlReader.Create(text, new XmlReaderSettings { CheckCharacters = false });
            document.ReadElements(reader);
        }
        catch (XmlException error)
        {
            string message = error.Message[..Math.Min(LongestMessage, error.Message.Length)];
            throw file.Refusal(error.LineNumber, $"is cut short or damaged: {message}");
        }

        return document;
    }

    /// <summary>The last element with this name, which must exist.</summary>
    public UpfElement Element(string name) =>
        elements.GetValueOrDefault(name) ?? throw file.Refusal($"has no {name}; the file is damaged");

    /// <summary>
    /// The notes in PP_INFO are free text, which often breaks XML's rules. They are removed, along with all
    /// ampersands and anything before the root element. Line ends stay, so that line numbers are right.
    /// </summary>
    private static string WithoutFreeText(string original)
    {
        string text = original.Replace('&', ' ');
        int notesStart = text.IndexOf(NotesStart, StringComparison.OrdinalIgnoreCase);
        int notesEnd = text.IndexOf(NotesEnd, StringComparison.OrdinalIgnoreCase);
        if (notesStart >= 0 && notesEnd > notesStart)
        {
            text = KeepOnlyLineEnds(text, notesStart, notesEnd + NotesEnd.Length);
        }

        int rootStart = text.IndexOf(RootStart, StringComparison.OrdinalIgnoreCase);
        return KeepOnlyLineEnds(text, 0, Math.Max(0, rootStart));
    }

    private static string KeepOnlyLineEnds(string text, int start, int end)
    {
        var lineEnds = new string('\n', text.AsSpan(start..end).Count('\n'));
        return string.Concat(text.AsSpan(0, start), lineEnds, text.AsSpan(end));
    }

    /// <summary>Reads to the end of the root element. Whatever follows it is ignored.</summary>
    private void ReadElements(XmlReader reader)
    {
        UpfElement? current = null;
        int count = 0;
        while (reader.Read())
        {
            switch (reader.NodeType)
            {
                case XmlNodeType.Element:
                    count++;
                    if (count > MostElements)
                    {
                        throw file.Refusal($"has more than the limit of {MostElements} elements");
                    }

                    current = AddElement(reader);
                    break;
                case XmlNodeType.Text:
                    current?.Content.Add(reader.Value);
                    break;
                case XmlNodeType.EndElement when reader.Depth == 0:
                    return;
                case XmlNodeType.EndElement:
                    current = null;
                    break;
            }
        }
    }

    private UpfElement AddElement(XmlReader reader)
    {
        var element = new UpfElement(file, reader.Name, ((IXmlLineInfo)reader).LineNumber);
        elements[reader.Name] = element;
        while (reader.MoveToNextAttribute())
        {
            element.Attributes[reader.Name] = reader.Value.Trim();
        }

        return element;
    }
}
