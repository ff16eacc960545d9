using System.Security.Cryptography;
using System.Text;

namespace Dft.Seed.Files;

/// <summary>A user's file as text. Every input is read through this type.</summary>
/// <param name="Path">As it appears in messages.</param>
/// <param name="Text">With plain line ends, spaces and minus signs.</param>
/// <param name="Sha256">The hash of the file's bytes, in hexadecimal.</param>
internal sealed record TextFile(string Path, string Text, string Sha256)
{
    private const int LargestMegabytes = 64;
    private const int LargestBytes = LargestMegabytes << 20;
    private const int BufferBytes = 1 << 16;

    private const char UnicodeMinus = '\u2212';
    private const char NoBreakSpace = '\u00A0';
    private const char DosEndOfFile = '\u001A';

    public static TextFile Read(string path)
    {
        byte[] bytes;
        try
        {
            bytes = ReadBytes(path);
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: no such file");
        }
        catch (Exception error)
            when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: cannot be read: {error.Message}");
        }

        string hash = Convert.ToHexStringLower(SHA256.HashData(bytes));
        return new TextFile(path, Decode(path, bytes), hash);
    }

    /// <summary>An error that names this file.</summary>
    public InputException Refusal(string cause) => new($"{Path}: {cause}");

    /// <summary>An error that names this file and a line of it, counted from one.</summary>
    public InputException Refusal(int line, string cause) => new($"{Path}, line {line}: {cause}");

    /// <summary>Reads in pieces, and stops as soon as the limit on the size is passed.</summary>
    private static byte[] ReadBytes(string path)
    {
        if (Directory.Exists(path))
        {
            throw new InputException($"{path}: is a folder, not a file");
        }

        using var stream = File.OpenRead(path);
        using var copy = new MemoryStream();
        var buffer = new byte[BufferBytes];
        while (copy.Length <= LargestBytes)
        {
            int count = stream.Read(buffer);
            if (count == 0)
            {
                return copy.ToArray();
            }

            copy.Write(buffer, 0, count);
        }

        throw new InputException($"{path}: is larger than the limit of {LargestMegabytes} MB");
    }

    /// <summary>The encoding is UTF-8, unless a byte-order mark names another.</summary>
    private static string Decode(string path, byte[] bytes)
    {
        using var stream = new MemoryStream(bytes);
        using var reader = new StreamReader(stream, Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        if (text.Contains('\0', StringComparison.Ordinal))
        {
            throw new InputException(
                $"{path}: is not text, or is UTF-16 without a byte-order mark; save it as UTF-8"
            );
        }

        return text.ReplaceLineEndings("\n")
            .Replace(UnicodeMinus, '-')
            .Replace(NoBreakSpace, ' ')
            .TrimEnd(DosEndOfFile);
    }
}
