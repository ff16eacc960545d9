using System.Globalization;
using Dft.Numerics.Potentials;
using MathNet.Numerics;

namespace Dft.Tests.Support;

/// <summary>
/// One made-up potential for Mg, written in every format from its formulas: v = −2 erf(r/√2w)/r + C exp(−r²/2w²), one Gaussian
/// projector for each of l = 0 and 1, and, in the formats that have one, the core 0.05 exp(−r²).
/// </summary>
internal static class PotentialTexts
{
    private const double Width = 0.8, Depth = -1.5;

    private static readonly (double Radius, double Energy)[] Channels = [(0.6, 2.5), (0.7, 1.25)];

    public static IReadOnlyDictionary<string, string> ByFormat { get; } = new Dictionary<string, string>
    {
        ["psp8"] = Psp8(),
        ["upf"] = Upf(),
        ["recpot"] = Recpot(),
        ["cp2k"] = "Mg GTH-PADE-q2 GTH-LDA\n 2\n 0.80000000 1 -1.50000000\n 2\n 0.60000000 1 2.50000000\n 0.70000000 1 1.25000000\n",
        ["abinit 2"] = "a model\n12 2 260101 zatom,zion,pspdat\n2 1 1 0 2001 0 pspcod\n0.8 -1.5 0 0 0 rloc\n0.6 2.5 0 rs\n0.7 1.25 rp\n",
        ["abinit 3"] = "a model\n12 2 260101 zatom,zion,pspdat\n3 1 1 0 2001 0 pspcod\n0.8 -1.5 0 0 0 rloc\n0.6 2.5 0 0 rs\n0.7 1.25 0 0 rp\n0.01 0 0 kp\n",
        ["abinit 10"] = "a model\n12 2 260101 zatom,zion,pspdat\n10 1 1 0 2001 0 pspcod\n0.8 1 -1.5 rloc\n2 nnonloc\n0.6 1 2.5 rs\n0.7 1 1.25 rp\n0.01 kp\n",
    };

    /// <summary>v(q), and its finite part at q = 0.</summary>
    public static double Local(double q) =>
        (q == 0 ? 4 * Math.PI * Width * Width : -8 * Math.PI / (q * q)) * Math.Exp(-q * q * Width * Width / 2) + Depth * Math.Pow(2 * Math.PI * Width * Width, 1.5) * Math.Exp(-q * q * Width * Width / 2);

    public static double Core(double q) => 0.05 * Math.Pow(Math.PI, 1.5) * Math.Exp(-q * q / 4);

    /// <summary>e (∫ r² β jₗ(qr) dr)², which is free of how a file shares the norm between e and β.</summary>
    public static double Nonlocal(int l, double q) =>
        Channels[l].Energy * Math.PI / SpecialFunctions.Gamma(l + 1.5) * Math.Pow(Channels[l].Radius, 2 * l + 3) * Math.Pow(q, 2 * l) * Math.Exp(-Math.Pow(q * Channels[l].Radius, 2));

    /// <summary>The largest difference of an ion that was read from these formulas, as a share of each term's size.</summary>
    public static double Error(Ion ion, string format) => ((double[])[0, 0.4, 1.3, 2.9]).Max(q => ((double[])
    [
        ion.Valence - 2,
        (ion.Local.At(q) - Local(q)) / 8,
        (ion.Core?.At(q) ?? 0) / Core(0) - (format is "psp8" or "upf" ? Core(q) / Core(0) : 0),
        .. Enumerable.Range(0, 4).Select(l =>
            ion.Projectors.Where(p => p.AngularMomentum == l).Sum(p => p.Energy * Math.Pow(p.Transform(q), 2)) - (format == "recpot" || l > 1 ? 0 : Nonlocal(l, q))),
    ]).Max(Math.Abs));

    private static double Potential(double r) => -2 * SpecialFunctions.Erf(Math.Max(r, 1e-9) / (Math.Sqrt(2) * Width)) / Math.Max(r, 1e-9) + Depth * Math.Exp(-r * r / (2 * Width * Width));

    private static double RadiusTimesProjector(int l, double r) =>
        Math.Sqrt(2 / (Channels[l].Radius * SpecialFunctions.Gamma(l + 1.5))) * Math.Pow(r / Channels[l].Radius, l + 1) * Math.Exp(-Math.Pow(r / Channels[l].Radius, 2) / 2);

    private static string Spelt(double value) => value.ToString("E12", CultureInfo.InvariantCulture).Remove(value < 0 ? 17 : 16, 1);

    private static string Lines(IEnumerable<double> values, int perLine) => string.Concat(values.Chunk(perLine).Select(line => string.Join(' ', line.Select(Spelt)) + "\n"));

    private static string Psp8()
    {
        static string Table(Func<double, double> function) =>
            string.Concat(Enumerable.Range(0, 300).Select(i => FormattableString.Invariant($"{i + 1} {0.02 * i:F2} {Spelt(function(0.02 * i)).Replace('E', 'D')}\n")));
        return "a model\n12.0 2.0 260101 zatom,zion,pspd\n8 7 1 4 300 0 pspcod\n5.98 1 0 rchrg\n1 1 0 0 0 nproj\n0 extension\n"
            + $"0 2.5D0\n{Table(r => RadiusTimesProjector(0, r))}1 1.25D0\n{Table(r => RadiusTimesProjector(1, r))}4\n{Table(Potential)}{Table(r => 4 * Math.PI * 0.05 * Math.Exp(-r * r))}";
    }

    /// <summary>In rydberg, on a logarithmic mesh, with projectors of twice the norm.</summary>
    private static string Upf()
    {
        double[] radii = [.. Enumerable.Range(0, 700).Select(i => Math.Exp(-7 + 0.0135 * i))];
        string Part(string name, string attributes, Func<double, double> function) => $"<{name} size=\"700\"{attributes}>\n{Lines(radii.Select(function), 4)}</{name}>\n";
        return "<UPF version=\"2.0.1\">\n<PP_INFO>\n&input r < 2 /\n</PP_INFO>\n"
            + "<PP_HEADER element=\"Mg\" pseudo_type=\"NC\" has_so=\"F\" core_correction=\".true.\"\n functional=\"SLA PW NOGX NOGC\" z_valence=\"2.0\" mesh_size=\"700\" number_of_proj=\"2\"/>\n"
            + $"<PP_MESH>\n{Part("PP_R", "", r => r)}</PP_MESH>\n{Part("PP_NLCC", "", r => 0.05 * Math.Exp(-r * r))}{Part("PP_LOCAL", "", r => 2 * Potential(r))}<PP_NONLOCAL>\n"
            + Part("PP_BETA.1", " angular_momentum=\"0\"", r => 2 * RadiusTimesProjector(0, r)) + Part("PP_BETA.2", " angular_momentum=\"1\"", r => 2 * RadiusTimesProjector(1, r))
            + "<PP_DIJ>\n1.25 0 0 0.625\n</PP_DIJ>\n</PP_NONLOCAL>\n</UPF>\n";
    }

    /// <summary>In eV and ångström.</summary>
    private static string Recpot()
    {
        const double Bohr = 0.529177210903, Hartree = 27.211386245988;
        return $"START COMMENT\na model\nEND COMMENT\n3 5\n30.0\n{Lines(Enumerable.Range(0, 1500).Select(i => Local(30.0 * i / 1499 * Bohr) * Hartree * Math.Pow(Bohr, 3)), 3)}1000\n";
    }
}
