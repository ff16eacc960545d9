namespace Dft.Seed.Files.Structures;

/// <summary>A tag, a keyword or a value of a CIF file.</summary>
/// <param name="Text">Without any quotes.</param>
/// <param name="Line">The line on which it starts.</param>
/// <param name="IsQuoted">Whether it stood in quotes or a text field, and so can only be a value.</param>
internal readonly record struct CifToken(string Text, int Line, bool IsQuoted)
{
    /// <summary>Whether it is CIF's mark for a value that is unknown (?) or does not apply (.).</summary>
    public bool IsPlaceholder => Text is "?" or ".";

    public bool IsTag => IsBareWordStarting("_");

    public bool StartsBlock => IsBareWordStarting("data_");

    public bool StartsLoop => IsBareWordStarting("loop_");

    private bool IsBareWordStarting(string prefix) =>
        !IsQuoted && Text.StartsWith(prefix, StringComparison.OrdinalIgnoreCase);
}

/// <summary>Splits a CIF file into tokens in one pass, by the syntax of the IUCr's CIF 1.1.</summary>
internal sealed class CifTokenizer(TextFile file)
{
    private readonly string text = file.Text;
    private int position;
    private int line = 1;

    /// <summary>The next token, or null at the end of the file.</summary>
    public CifToken? Next()
    {
        SkipSpaceAndComments();
        if (position == text.Length)
        {
            return null;
        }

        bool startsLine = position == 0 || text[position - 1] == '\n';
        return text[position] switch
        {
            ';' when startsLine => ReadTextField(),
            '\'' or '"' => ReadQuoted(),
            _ => ReadBareWord(),
        };
    }

    private void SkipSpaceAndComments()
    {
        while (position < text.Length)
        {
            char character = text[position];
            if (character == '#')
            {
                int lineEnd = text.IndexOf('\n', position);
                position = lineEnd >= 0 ? lineEnd : text.Length;
                continue;
            }

            if (!char.IsWhiteSpace(character))
            {
                return;
            }

            if (character == '\n')
            {
                line++;
            }

            position++;
        }
    }

    /// <summary>A text field runs from one semicolon at the start of a line to the next.</summary>
    private CifToken ReadTextField()
    {
        int lastLineEnd = text.IndexOf("\n;", position, StringComparison.Ordinal);
        if (lastLineEnd < 0)
        {
            throw file.Refusal(line, "this text field is never closed");
        }

        int closingSemicolon = lastLineEnd + 1;
        string content = text[(position + 1)..closingSemicolon];
        var token = new CifToken(content.Trim(), line, IsQuoted: true);
        line += content.AsSpan().Count('\n');
        position = closingSemicolon + 1;
        return token;
    }

    /// <summary>A quote closes a value only if white space follows. The value cannot span lines.</summary>
    private CifToken ReadQuoted()
    {
        char quote = text[position];
        int start = position + 1;
        for (int end = start; end < text.Length && text[end] != '\n'; end++)
        {
            if (text[end] == quote && IsSpaceOrEnd(end + 1))
            {
                position = end + 1;
                return new CifToken(text[start..end], line, IsQuoted: true);
            }
        }

        throw file.Refusal(line, "a quote is never closed");
    }

    private CifToken ReadBareWord()
    {
        int start = position;
        while (!IsSpaceOrEnd(position))
        {
            position++;
        }

        return new CifToken(text[start..position], line, IsQuoted: false);
    }

    private bool IsSpaceOrEnd(int index) => index >= text.Length || char.IsWhiteSpace(text[index]);
}
