namespace Dft.Tests.Support;

/// <summary>One crystal in each format, as untidy as such files are: B2 MgAl, stretched to 3 × 3 × 3.6 Å, with Al at the centre.</summary>
internal static class StructureTexts
{
    public static IReadOnlyDictionary<string, string> ByFormat { get; } = new Dictionary<string, string>
    {
        ["direct"] = "B2\n1.5\n2 0 0\n0 2 0\n0 0 2.4\nMg Al\n1 1\nDirect\n0 0 0\n0.5 0.5 0.5\n",
        ["volume"] = "12\n-32.4 ! a volume\n1 0 0\n0 1 0\n0 0 1.2 # c\nMg_pv/4a1b Al1\n1 1\ncartesian\n0 0 0 Mg\n0.5 0.5 0.6 ! centre\n",
        ["three scales"] = "\n3 1.5 1.8\n1 0 0\n0 2 0\n0 0 2\nMg Al\n1 1\nSelective dynamics\nKartesisch\n0 0 0 T T T\n0.5 1 1 T T T\n\n0.01 0 0\n0 0.02 0\n",
        ["blank mode"] = "B2\n3\n1 0 0\n0 1 0\n0 0 1.2\nMg Al\n1 1\n\n0 0 0\n0.5 0.5 0.5\n",
        ["xyz"] = "2\nnote=\"Lattice=1 \\\" x\" pbc=\"T T T\" Properties=id:I:1:pos:R:3:name:S:1:species:S:1 flag Lattice = \"3 0 0 0 3 0 0 0 3.6\"\n1 0 0 0 \"a b\" Mg\n2 1.5 1.5 1.8 c Al\n",
        ["xyz by number"] = "2\nlattice=[[3, 0, 0], [0, 3, 0], [0, 0, 3.6]] properties=Z:I:1:pos:R:3\n12 0 0 0\n13 1.5 1.5 1.8\n",
        ["cif"] = """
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

            """,
    };
}
