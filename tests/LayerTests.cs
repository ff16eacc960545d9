namespace Dft.Tests;

/// <summary>
/// Holds the layers of the code. Each folder is a namespace and a layer, and may use only the layers below
/// it. A project's root namespace holds two layers: its public types, in the folder Api, are the top one, and
/// its internal types are the bottom one.
/// </summary>
public class LayerTests
{
    private const string Api = "Api";
    private const string Root = "(root)";

    /// <summary>Stands for every subfolder of Problems. They may use each other, short of a cycle.</summary>
    private const string KindsOfProblem = "Problems.*";

    /// <summary>From the top down. A new folder must be given its place here.</summary>
    private static readonly string[] NumericsOrder =
    [
        Api,
        KindsOfProblem,
        "Problems",
        "CoarseGraining",
        "FullResolution",
        "Bulk",
        "Workflows",
        "Extended",
        "Mechanics",
        "Corrector",
        "FiniteElements.Adaptivity",
        "FiniteElements",
        "FiniteElements.Electrons",
        "Generation",
        "FiniteElements.Atoms",
        "FiniteElements.Mesh",
        "UnitCell",
        "LowRank",
        "Quadrature",
        "Relaxations",
        "Scf",
        "Inputs",
        "Energies",
        "Grids",
        "Crystals",
        "Potentials",
        "Algebra",
        Root,
    ];

    /// <summary>From the top down. Wire is the code that is generated from the .proto files.</summary>
    private static readonly string[] ActorsOrder =
    [
        Api,
        "Hosting",
        "Coordination",
        "Workers",
        "Checkpoints",
        "Protocol",
        "Wire",
        Root,
    ];

    private static readonly Project Numerics = new("Dft.Numerics", TypeUse.InAssemblyOf<Vec3>());
    private static readonly Project Actors = new(
        "Dft.Actors",
        TypeUse.InAssemblyOf<Dft.Actors.DefectResult>()
    );
    private static readonly Project Seed = new("Dft.Seed", TypeUse.InAssemblyOf<Dft.Seed.InputException>());

    [Fact]
    public void NumericsUsesNoActorsConsoleOrFiles()
    {
        static bool IsForbidden(TypeName type) =>
            type.IsWithin("Akka")
            || type.IsWithin("System.IO")
            || type is { Namespace: "System", Name: "Console" };

        AssertNone("Numerics must only compute", Numerics.Uses.Where(use => IsForbidden(use.Used)));
    }

    [Fact]
    public void NoFolderDependsOnItselfThroughOthers()
    {
        Project[] projects = [Numerics, Actors, Seed];
        Assert.All(projects, project => AssertNone("These uses form a cycle", project.FindCycle()));
    }

    [Fact]
    public void TheNumericsFoldersKeepTheirOrder() => AssertOrder(Numerics, NumericsOrder);

    [Fact]
    public void TheActorsFoldersKeepTheirOrder() => AssertOrder(Actors, ActorsOrder);

    [Fact]
    public void ACycleIsFoundAndTwoRoutesToOneFolderAreNoCycle()
    {
        static TypeUse Use(string user, string used) =>
            new(new TypeName($"Toy.{user}", "User"), new TypeName($"Toy.{used}", "Used"));

        List<TypeUse> diamond = [Use("A", "B"), Use("A", "C"), Use("B", "D"), Use("C", "D"), Use("D", "D")];
        Assert.Empty(new Project("Toy", diamond).FindCycle());

        var cyclic = new Project("Toy", [.. diamond, Use("D", "E"), Use("E", "B")]);
        Assert.Equal([Use("B", "D"), Use("D", "E"), Use("E", "B")], cyclic.FindCycle());
        Assert.Equal("Toy.B.User uses Toy.D.Used", cyclic.FindCycle()[0].ToString());
    }

    [Theory]
    [InlineData(nameof(Console))]
    [InlineData(nameof(Directory))]
    [InlineData(nameof(Uri))]
    public void UsesInsideLambdasAsyncMethodsAndTypeArgumentsAreSeen(string used)
    {
        var uses = TypeUse.InAssemblyOf<LayerTests>();

        Assert.Contains(uses, use => use.User.Name == nameof(LayerTests) && use.Used.Name == used);
    }

    private static void AssertOrder(Project project, string[] order)
    {
        int Depth(TypeName type)
        {
            string layer = project.LayerOf(type);
            bool isKindOfProblem = layer.StartsWith("Problems.", StringComparison.Ordinal);
            return Array.IndexOf(order, isKindOfProblem ? KindsOfProblem : layer);
        }

        var types = project.Uses.Select(use => use.User).Where(project.Holds).Distinct();
        AssertNone("Give these types' folders a place in LayerTests", types.Where(type => Depth(type) < 0));

        var upwardUses = project.UsesBetweenLayers().Where(use => Depth(use.Used) < Depth(use.User));
        AssertNone("A layer may use only those below it", upwardUses);
    }

    private static void AssertNone<T>(string rule, IEnumerable<T> violations)
    {
        string lines = string.Join('\n', violations);
        Assert.True(lines.Length == 0, $"{rule}:\n{lines}");
    }

    /// <summary>A project's root namespace, and all that its types use.</summary>
    private sealed record Project(string Namespace, List<TypeUse> Uses)
    {
        public bool Holds(TypeName type) => type.IsWithin(Namespace);

        public string LayerOf(TypeName type)
        {
            if (type.Namespace == Namespace)
                return type.IsPublic ? Api : Root;

            return type.Namespace[(Namespace.Length + 1)..];
        }

        public IEnumerable<TypeUse> UsesBetweenLayers() =>
            Uses.Where(use => Holds(use.User) && Holds(use.Used) && LayerOf(use.User) != LayerOf(use.Used));

        /// <summary>Searches depth first for uses that lead from a layer back to itself, if any do.</summary>
        public List<TypeUse> FindCycle()
        {
            var usesByLayer = UsesBetweenLayers().ToLookup(use => LayerOf(use.User));
            HashSet<string> visited = [];

            List<TypeUse> Search(string layer, List<TypeUse> route)
            {
                int earlierVisit = route.FindIndex(use => LayerOf(use.User) == layer);
                if (earlierVisit >= 0)
                    return route[earlierVisit..];
                if (!visited.Add(layer))
                    return [];

                foreach (TypeUse use in usesByLayer[layer])
                {
                    var cycle = Search(LayerOf(use.Used), [.. route, use]);
                    if (cycle.Count > 0)
                        return cycle;
                }

                return [];
            }

            return usesByLayer.Select(uses => Search(uses.Key, [])).FirstOrDefault(cycle => cycle.Count > 0)
                ?? [];
        }
    }

    /// <summary>Never run. Each body uses a type that nothing else in this file uses.</summary>
    internal static class HiddenUses
    {
        public static Action InALambda() => () => Console.WriteLine();

        public static async Task<bool> InAnAsyncMethod()
        {
            await Task.Yield();
            return Directory.Exists(".");
        }

        public static object InATypeArgument() => Array.Empty<List<Uri[]>>();
    }
}
