namespace Dft.Tests.Support;

/// <summary>
/// One crystal in each format, written as untidily as real files are. It is B2 MgAl, stretched to
/// 3 × 3 × 3.6 Å, with Mg at the corner and Al at the centre.
/// </summary>
internal static class StructureTexts
{
    /// <summary>A POSCAR with one scale and fractional positions.</summary>
    private const string DirectPoscar = """
        B2
        1.5
        2 0 0
        0 2 0
        0 0 2.4
        Mg Al
        1 1
        Direct
        0 0 0
        0.5 0.5 0.5

        """;

    /// <summary>A number for a title, a volume for a scale, comments, and suffixes on the elements.</summary>
    private const string PoscarWithVolume = """
        12
        -32.4 ! a volume
        1 0 0
        0 1 0
        0 0 1.2 # c
        Mg_pv/4a1b Al1
        1 1
        cartesian
        0 0 0 Mg
        0.5 0.5 0.6 ! centre

        """;

    /// <summary>A blank title, three scales, selective dynamics, and velocities.</summary>
    private const string PoscarWithThreeScales = """

        3 1.5 1.8
        1 0 0
        0 2 0
        0 0 2
        Mg Al
        1 1
        Selective dynamics
        Kartesisch
        0 0 0 T T T
        0.5 1 1 T T T

        0.01 0 0
        0 0.02 0

        """;

    /// <summary>A blank line in place of Direct.</summary>
    private const string PoscarWithBlankMode = """
        B2
        3
        1 0 0
        0 1 0
        0 0 1.2
        Mg Al
        1 1

        0 0 0
        0.5 0.5 0.5

        """;

    /// <summary>A false Lattice inside a quoted value, a key with no value, and extra columns.</summary>
    private const string Xyz = $"""
        2
        note="Lattice=1 \" x" pbc="T T T" Properties={XyzProperties} flag Lattice = "3 0 0 0 3 0 0 0 3.6"
        1 0 0 0 "a b" Mg
        2 1.5 1.5 1.8 c Al

        """;

    private const string XyzProperties = "id:I:1:pos:R:3:name:S:1:species:S:1";

    /// <summary>Keys in lower case, a nested list for the cell, and atomic numbers as elements.</summary>
    private const string XyzByAtomicNumber = """
        2
        lattice=[[3, 0, 0], [0, 3, 0], [0, 0, 3.6]] properties=Z:I:1:pos:R:3
        12 0 0 0
        13 1.5 1.5 1.8

        """;

    /// <summary>Two blocks, a tag in a text field, uncertainties, and a site just off its axis.</summary>
    private const string Cif = """
        # a comment
        data_global
        _publ_section_title
        ;
        _cell_length_a 9 is only text
        ;
        data_MgAl
        _chemical_formula_sum 'Al Mg'
        _cell_length_a 3.000(2)
        _cell_length_b 3.000(2)
        _cell_length_c 3.6
        _cell_angle_alpha 90
        _cell_angle_beta 90
        _cell_angle_gamma 90.00(1)
        _symmetry_space_group_name_H-M 'P 4'
        loop_
        _symmetry_equiv_pos_site_id
        _symmetry_equiv_pos_as_xyz
        1 x,y,z
        2 '-X, 1-y, +z'
        3 "-y+1/1,x,z"
        4 y,1.0-x,z
        loop_
        _atom_site_label
        _atom_site_occupancy
        _atom_site_fract_x
        _atom_site_fract_y
        _atom_site_fract_z
        MG1 1.0 0 0 0
        Al2a ? 0.5001(3) 0.4999 0.5

        """;

    public static IReadOnlyDictionary<string, string> ByFormat { get; } =
        new Dictionary<string, string>
        {
            ["direct"] = DirectPoscar,
            ["volume"] = PoscarWithVolume,
            ["three scales"] = PoscarWithThreeScales,
            ["blank mode"] = PoscarWithBlankMode,
            ["xyz"] = Xyz,
            ["xyz by number"] = XyzByAtomicNumber,
            ["cif"] = Cif,
        };
}
