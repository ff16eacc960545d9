namespace Dft.Bench.Support;

/// <summary>A temporary folder, which is deleted when disposed.</summary>
internal sealed class ScratchFolder : IDisposable
{
    public string FullName { get; } = Directory.CreateTempSubdirectory("qcdft-bench-").FullName;

    public string PathOf(string name) => Path.Combine(FullName, name);

    public void Write(string name, string text) => File.WriteAllText(PathOf(name), text);

    public string Read(string name) => File.ReadAllText(PathOf(name));

    public void Dispose() => Directory.Delete(FullName, recursive: true);
}
