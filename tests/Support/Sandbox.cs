using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Dft.Tests.Support;

/// <summary>A scratch folder in which to run the real program. It ends whatever it started.</summary>
internal sealed class Sandbox : IDisposable
{
    /// <summary>
    /// A vacancy in hot magnesium on a coarse grid: a few seconds of work, in about ten batches.
    /// </summary>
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

    /// <summary>Writes a file in the folder, and returns its path.</summary>
    public string Write(string name, string text)
    {
        File.WriteAllText(PathOf(name), text);
        return PathOf(name);
    }

    /// <summary>The result.json of a finished run.</summary>
    public JsonNode Result(string folder = "job.out") =>
        JsonNode.Parse(File.ReadAllText(PathOf($"{folder}/result.json")))!;

    /// <summary>Every digit of a run's energy and forces.</summary>
    public string Bits(string folder = "job.out")
    {
        JsonNode result = Result(folder);
        string energy = result["formationEnergyEv"]!.ToJsonString();
        string atoms = result["resolvedAtoms"]!.ToJsonString();
        return $"{energy} {atoms}";
    }

    /// <summary>Starts the program in this folder. The arguments are separated by spaces.</summary>
    public Qcdft Start(string arguments, params (string Name, string Value)[] environment) =>
        StartFrom(AppContext.BaseDirectory, arguments, environment);

    /// <summary>Starts the copy of the program whose binaries are in a given folder.</summary>
    public Qcdft StartFrom(
        string binaries,
        string arguments,
        params (string Name, string Value)[] environment
    )
    {
        string assembly = Path.Combine(binaries, "qcdft.dll");
        string[] words = arguments.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var start = new ProcessStartInfo("dotnet", [assembly, .. words]) { WorkingDirectory = Folder };
        foreach (var (name, value) in environment)
            start.Environment[name] = value;

        return Start(start);
    }

    /// <summary>Starts the program in a shell's process, after a command of that shell.</summary>
    public Qcdft StartInShell(string preparation, string arguments)
    {
        string assembly = Path.Combine(AppContext.BaseDirectory, "qcdft.dll");
        string script = $"{preparation}; exec dotnet '{assembly}' {arguments}";
        return Start(new ProcessStartInfo("sh", ["-c", script]) { WorkingDirectory = Folder });
    }

    /// <summary>Starts any program, which is ended with the rest.</summary>
    public Qcdft Start(ProcessStartInfo start)
    {
        var program = new Qcdft(start);
        started.Add(program);
        return program;
    }

    public void Dispose()
    {
        foreach (Qcdft program in started)
            program.Dispose();
        Directory.Delete(Folder, recursive: true);
    }
}
