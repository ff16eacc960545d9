using System.Text;

namespace Dft.Seed.Files;

/// <summary>The one place where a user's file becomes text.</summary>
internal sealed record TextFile(string Path, string Text, string Sha256)
{
    public const int LargestBytes = 64 << 20;

    public static TextFile Read(string path)
    {
        byte[] bytes;
        try
        {
            if (Directory.Exists(path)) throw new InputException($"{path}: is a folder, not a file");
            using var stream = File.OpenRead(path);
            using var copy = new MemoryStream();
            var buffer = new byte[1 << 16];
            for (int read; copy.Length <= LargestBytes && (read = stream.Read(buffer)) > 0;) copy.Write(buffer, 0, read);
            bytes = copy.Length <= LargestBytes ? copy.ToArray() : throw new InputException($"{path}: is larger than the limit of {LargestBytes >> 20} MB");
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: no such file");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: cannot be read: {error.Message}");
        }

        return new(path, Decode(path, bytes), Convert.ToHexStringLower(System.Security.Cryptography.SHA256.HashData(bytes)));
    }

    /// <summary>UTF-8, or whatever a byte-order mark says, with plain line ends, spaces and minus signs.</summary>
    private static string Decode(string path, byte[] bytes)
    {
        using var reader = new StreamReader(new MemoryStream(bytes), Encoding.UTF8, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        if (text.Contains('\0', StringComparison.Ordinal))
            throw new InputException($"{path}: is not text, or is UTF-16 without a byte-order mark; save it as UTF-8");
        return text.ReplaceLineEndings("\n").Replace('\u2212', '-').Replace('\u00A0', ' ').TrimEnd('\u001A');
    }
}
