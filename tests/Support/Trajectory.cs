using System.Globalization;

namespace Dft.Tests.Support;

/// <summary>The steps of a relaxation, as trajectory.xyz gives them: in ångström and eV.</summary>
internal sealed record Trajectory(IReadOnlyList<Trajectory.Frame> Frames)
{
    public Frame First => Frames[0];

    public Frame Last => Frames[^1];

    public static Trajectory Read(string path)
    {
        // A frame is the number of atoms, a comment, and then a line for each atom.
        const int HeaderLines = 2;
        string[] lines = File.ReadAllLines(path);
        int atoms = int.Parse(lines[0], CultureInfo.InvariantCulture);
        List<Frame> frames = [];
        foreach (string[] frame in lines.Chunk(HeaderLines + atoms))
        {
            string[] atomLines = frame[HeaderLines..];
            Vec3[] positions = Array.ConvertAll(atomLines, line => VectorAt(line, firstColumn: 1));
            Vec3[] forces = Array.ConvertAll(atomLines, line => VectorAt(line, firstColumn: 4));
            frames.Add(new Frame(positions, forces));
        }

        return new Trajectory(frames);
    }

    /// <summary>The work of the forces along the path, ∫ f · dx, by the trapezium rule.</summary>
    public double Work()
    {
        double work = 0;
        foreach (var (before, after) in Frames.Zip(Frames.Skip(1)))
        {
            for (int atom = 0; atom < before.Positions.Length; atom++)
            {
                Vec3 meanForce = (before.Forces[atom] + after.Forces[atom]) / 2;
                work += meanForce.Dot(after.Positions[atom] - before.Positions[atom]);
            }
        }

        return work;
    }

    private static Vec3 VectorAt(string line, int firstColumn)
    {
        string[] columns = line.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Vec3.Of(axis => double.Parse(columns[firstColumn + axis], CultureInfo.InvariantCulture));
    }

    /// <summary>The resolved atoms at one step.</summary>
    internal sealed record Frame(Vec3[] Positions, Vec3[] Forces)
    {
        public double LargestForce => Forces.Max(force => force.Length);
    }
}
