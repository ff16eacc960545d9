using Dft.Seed;
using MathNet.Numerics;

namespace Dft.Bench.Scaling;

/// <summary>
/// The text of a valid file of each input format, at any size. The structures are of magnesium in a cube of
/// 40 Å. The tabulated potentials are that of a Gaussian charge of 2.
/// </summary>
internal static class InputFiles
{
    /// <summary>Atoms and defects fill a cubic lattice with this many points along an edge.</summary>
    private const int PointsPerEdge = 13;

    private const int AtomsPerFrame = 32;

    /// <summary>Where the radial tables end, in bohr.</summary>
    private const double LastRadius = 10;

    /// <summary>Where the table in reciprocal space ends, in 1/Å.</summary>
    private const double LastWavenumber = 30;

    public static string Job(int defects)
    {
        static string Vacancy(int index) => $"[[defects]]\ntype = 'vacancy'\nsite = {LatticePoint(index)}";

        return $"""
            [crystal]
            lattice = 'fcc'
            element = 'Al'
            a = '7.7 bohr'
            [electrons]
            smearing = '0.8 eV'
            [domain]
            atoms = 1e6
            {Lines(defects, Vacancy)}

            """;
    }

    public static string Poscar(int atoms)
    {
        return $"""
            a crystal
            1
            40 0 0
            0 40 0
            0 0 40
            Mg
            {atoms}
            Direct
            {Lines(atoms, atom => Position(atom, edge: 1))}

            """;
    }

    public static string Xyz(int atoms)
    {
        return $"""
            {atoms}
            Lattice="40 0 0 0 40 0 0 0 40" Properties=species:S:1:pos:R:3
            {Lines(atoms, atom => "Mg " + Position(atom, edge: 40))}

            """;
    }

    public static string XyzTrajectory(int frames) =>
        string.Concat(Enumerable.Repeat(Xyz(AtomsPerFrame), frames));

    public static string Cif(int atoms)
    {
        return $"""
            data_crystal
            _cell_length_a 40
            _cell_length_b 40
            _cell_length_c 40
            _cell_angle_alpha 90
            _cell_angle_beta 90
            _cell_angle_gamma 90
            loop_
            _atom_site_label
            _atom_site_fract_x
            _atom_site_fract_y
            _atom_site_fract_z
            {Lines(atoms, atom => "Mg " + Position(atom, edge: 1))}

            """;
    }

    public static string Psp8(int rows)
    {
        double Radius(int row) => LastRadius * row / rows;

        return $"""
            a model
            12 2 260101
            8 7 0 0 {rows} 0
            0 0 0
            0
            0
            0
            {Lines(rows, row => $"{row + 1} {Radius(row)} {Potential(Radius(row))}")}

            """;
    }

    public static string Upf(int rows)
    {
        const double RydbergPerHartree = 2;
        double Radius(int row) => LastRadius * row / rows;

        string header =
            "element='Mg' pseudo_type='NC' core_correction='F' functional='PW' z_valence='2' "
            + $"mesh_size='{rows}' number_of_proj='0'";
        return $"""
            <UPF>
            <PP_HEADER {header}/>
            <PP_R>
            {Lines(rows, row => $"{Radius(row)}")}
            </PP_R>
            <PP_LOCAL>
            {Lines(rows, row => $"{RydbergPerHartree * Potential(Radius(row))}")}
            </PP_LOCAL>
            </UPF>

            """;
    }

    /// <summary>The table is in eV Å³.</summary>
    public static string Recpot(int rows)
    {
        string Row(int row)
        {
            double wavenumber = LastWavenumber * row / (rows - 1) * Units.AngstromPerBohr;
            return $"{Transform(wavenumber) * Units.EvPerHartree * Math.Pow(Units.AngstromPerBohr, 3)}";
        }

        return $"""
            END COMMENT
            3 5
            {LastWavenumber}
            {Lines(rows, Row)}
            1000

            """;
    }

    /// <summary>Only the first entry is for magnesium.</summary>
    public static string Cp2k(int entries)
    {
        static string Entry(int index) => $"{(index == 0 ? "Mg" : "Ca")} GTH-PADE-q2\n2\n0.8 1 -1.5\n0";

        return Lines(entries, Entry) + "\n";
    }

    private static string Lines(int count, Func<int, string> line) =>
        string.Join('\n', Enumerable.Range(0, count).Select(line));

    private static Int3 LatticePoint(int index) => (PointsPerEdge * Int3.One).PointAt(index);

    /// <summary>An atom's three coordinates, in a cube with a given edge.</summary>
    private static string Position(int atom, double edge)
    {
        string Coordinate(int axis) => $"{edge * LatticePoint(atom)[axis] / PointsPerEdge:F8}";

        return $"{Coordinate(0)} {Coordinate(1)} {Coordinate(2)}";
    }

    /// <summary>V(r) = −2 erf(r) / r, in atomic units.</summary>
    private static double Potential(double radius)
    {
        double offOrigin = Math.Max(radius, 1e-9);
        return -2 * SpecialFunctions.Erf(offOrigin) / offOrigin;
    }

    /// <summary>V(q) = −8π exp(−q²/4) / q². At q = 0 it is what is left without the Coulomb term.</summary>
    private static double Transform(double q) =>
        q == 0 ? 2 * Math.PI : -8 * Math.PI / (q * q) * Math.Exp(-q * q / 4);
}
