using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Dft.Tests.Support;

/// <summary>A scratch folder in which to run the real program. It ends whatever it started.</summary>
internal sealed class Sandbox : IDisposable
{
    /// <summary>A vacancy in hot magnesium on a coarse grid: a few seconds of work, in about ten batches.</summary>
    public const string QuickJob = """
        [crystal]
        lattice = "hcp"
        element = "Mg"
        a = "6.175 bohr"
        c = "10.068 bohr"

        [electrons]
        smearing = "2 eV"
        accuracy = "draft"

        [domain]
        atoms = 1e4

        [[defects]]
        type = "vacancy"
        site = [0, 0, 0]

        [numerics]
        grid = [6, 6, 10]
        stencil_order = 6

        """;

    private readonly List<Qcdft> started = [];

    public string Folder { get; } = Directory.CreateTempSubdirectory("qcdft-").FullName;

    /// <summary>A loopback address that nothing listens on.</summary>
    public static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return listener.LocalEndpoint.ToString()!;
    }

    public string PathOf(string name) => Path.Combine(Folder, name);

    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    public JsonNode Result(string folder = "job.out") => JsonNode.Parse(File.ReadAllText(PathOf($"{folder}/result.json")))!;

    /// <summary>Every digit of a run's energy and forces.</summary>
    public string Bits(string folder = "job.out") => $"{Result(folder)["formationEnergyEv"]!.ToJsonString()} {Result(folder)["resolvedAtoms"]!.ToJsonString()}";

    public Qcdft Start(string arguments, params (string Name, string Value)[] environment) => StartFrom(AppContext.BaseDirectory, arguments, environment);

    public Qcdft StartFrom(string binaries, string arguments, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo("dotnet", [Path.Combine(binaries, "qcdft.dll"), .. arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries)]) { WorkingDirectory = Folder };
        foreach (var (name, value) in environment) start.Environment[name] = value;
        started.Add(new(start));
        return started[^1];
    }

    public void Dispose()
    {
        foreach (var program in started) program.Dispose();
        Directory.Delete(Folder, recursive: true);
    }
}
