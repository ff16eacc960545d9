using System.Globalization;
using System.Text;
using Dft.Numerics.Potentials;

namespace Dft.Tests.Support;

/// <summary>The <see cref="ModelPotential"/>, written in every format that can be read.</summary>
internal static class PotentialTexts
{
    private const string Cp2k = """
        Mg GTH-PADE-q2 GTH-LDA
         2
         0.80000000 1 -1.50000000
         2
         0.60000000 1 2.50000000
         0.70000000 1 1.25000000

        """;

    private const string AbinitFormat2 = """
        a model
        12 2 260101 zatom,zion,pspdat
        2 1 1 0 2001 0 pspcod
        0.8 -1.5 0 0 0 rloc
        0.6 2.5 0 rs
        0.7 1.25 rp

        """;

    private const string AbinitFormat3 = """
        a model
        12 2 260101 zatom,zion,pspdat
        3 1 1 0 2001 0 pspcod
        0.8 -1.5 0 0 0 rloc
        0.6 2.5 0 0 rs
        0.7 1.25 0 0 rp
        0.01 0 0 kp

        """;

    private const string AbinitFormat10 = """
        a model
        12 2 260101 zatom,zion,pspdat
        10 1 1 0 2001 0 pspcod
        0.8 1 -1.5 rloc
        2 nnonloc
        0.6 1 2.5 rs
        0.7 1 1.25 rp
        0.01 kp

        """;

    public static IReadOnlyDictionary<string, string> ByFormat { get; } =
        new Dictionary<string, string>
        {
            ["psp8"] = Psp8(),
            ["upf"] = Upf(),
            ["recpot"] = Recpot(),
            ["cp2k"] = Cp2k,
            ["abinit 2"] = AbinitFormat2,
            ["abinit 3"] = AbinitFormat3,
            ["abinit 10"] = AbinitFormat10,
        };

    /// <summary>How far an ion is from those parts of the model potential that a format can hold.</summary>
    public static double Error(Ion ion, string format) =>
        ModelPotential.Error(ion, hasCore: format is "psp8" or "upf", hasProjectors: format != "recpot");

    private static string Psp8()
    {
        return $"""
            a model
            12.0 2.0 260101 zatom,zion,pspd
            8 7 1 4 300 0 pspcod
            5.98 1 0 rchrg
            1 1 0 0 0 nproj
            0 extension
            0 2.5D0
            {Psp8Table(r => ModelPotential.RadiusTimesProjector(0, r))}
            1 1.25D0
            {Psp8Table(r => ModelPotential.RadiusTimesProjector(1, r))}
            4
            {Psp8Table(ModelPotential.Local)}
            {Psp8Table(r => 4 * Math.PI * ModelPotential.Core(r))}

            """;
    }

    /// <summary>300 numbered rows, 0.02 bohr apart, with Fortran's D in the exponents.</summary>
    private static string Psp8Table(Func<double, double> function)
    {
        var table = new StringBuilder();
        for (int i = 0; i < 300; i++)
        {
            double radius = 0.02 * i;
            string value = Scientific(function(radius)).Replace('E', 'D');
            table.Append(CultureInfo.InvariantCulture, $"{i + 1} {radius:F2} {value}\n");
        }

        return table.ToString().TrimEnd('\n');
    }

    /// <summary>In rydberg, with projectors of twice the norm, and notes that are not valid XML.</summary>
    private static string Upf()
    {
        return $"""
            <UPF version="2.0.1">
            <PP_INFO>
            &input r < 2 /
            </PP_INFO>
            <PP_HEADER element="Mg" pseudo_type="NC" has_so="F" core_correction=".true."
             functional="SLA PW NOGX NOGC" z_valence="2.0" mesh_size="700" number_of_proj="2"/>
            <PP_MESH>
            <PP_R size="700">
            {UpfTable(r => r)}
            </PP_R>
            </PP_MESH>
            <PP_NLCC size="700">
            {UpfTable(ModelPotential.Core)}
            </PP_NLCC>
            <PP_LOCAL size="700">
            {UpfTable(r => 2 * ModelPotential.Local(r))}
            </PP_LOCAL>
            <PP_NONLOCAL>
            <PP_BETA.1 size="700" angular_momentum="0">
            {UpfTable(r => 2 * ModelPotential.RadiusTimesProjector(0, r))}
            </PP_BETA.1>
            <PP_BETA.2 size="700" angular_momentum="1">
            {UpfTable(r => 2 * ModelPotential.RadiusTimesProjector(1, r))}
            </PP_BETA.2>
            <PP_DIJ>
            1.25 0 0 0.625
            </PP_DIJ>
            </PP_NONLOCAL>
            </UPF>

            """;
    }

    /// <summary>700 values on a logarithmic mesh.</summary>
    private static string UpfTable(Func<double, double> function)
    {
        var radii = Enumerable.Range(0, 700).Select(i => Math.Exp(-7 + 0.0135 * i));
        return Lines(radii.Select(function), perLine: 4);
    }

    /// <summary>1500 values in eV Å³, up to q = 30/Å.</summary>
    private static string Recpot()
    {
        const double AngstromPerBohr = 0.529177210903;
        const double EvPerHartree = 27.211386245988;
        var values = new double[1500];
        for (int i = 0; i < values.Length; i++)
        {
            double q = 30.0 * i / (values.Length - 1) * AngstromPerBohr;
            values[i] = ModelPotential.LocalTransform(q) * EvPerHartree * Math.Pow(AngstromPerBohr, 3);
        }

        return $"""
            START COMMENT
            a model
            END COMMENT
            3 5
            30.0
            {Lines(values, perLine: 3)}
            1000

            """;
    }

    private static string Lines(IEnumerable<double> values, int perLine)
    {
        var lines = values.Select(Scientific).Chunk(perLine).Select(words => string.Join(' ', words));
        return string.Join('\n', lines);
    }

    /// <summary>A number with an exponent of two digits, as Fortran writes it. .NET writes three.</summary>
    private static string Scientific(double value)
    {
        string text = value.ToString("E12", CultureInfo.InvariantCulture);
        return text.Remove(text.Length - 3, 1);
    }
}
