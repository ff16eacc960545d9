using Dft.Numerics.Algebra;
using Dft.Numerics.FiniteElements.Adaptivity;
using Dft.Numerics.Problems;
using Dft.Numerics.Workflows;

namespace Dft.Seed.Reports;

/// <summary>Presents a molecule, which has no cell, stress or k-points.</summary>
internal sealed class MoleculePresenter(Outcome run, MeshRule rule) : FiniteElementPresenter(run, rule)
{
    /// <summary>
    /// An atom nearer than this to the line of the first two, in bohr, does not fix a plane.
    /// </summary>
    private const double Collinear = 0.1;

    /// <summary>How far a picture reaches beyond the outermost atom, in bohr.</summary>
    private const double Margin = 2.5;

    public override string DomainInWords => "isolated";

    public override Mat3? UnitCell => null;

    public override SpecimenCell? SpecimenCell => null;

    public override Mat3? SpecimenStress => null;

    public override bool HasKMesh => false;

    /// <summary>The plane of the first three atoms that are not in line, centred on the molecule.</summary>
    public override MapPlane PlaneThrough(FieldMap fields)
    {
        Vec3[] atoms = [.. fields.Atoms.Atoms.Select(atom => atom.Fractional * fields.Atoms.Cell)];
        Vec3[] offsets = [.. atoms.Select(atom => atom - atoms[0])];

        // The Cartesian axes stand in for the atoms that a single atom or a linear molecule lacks.
        Vec3[] directions = [.. offsets, Mat3.Identity.A, Mat3.Identity.B];
        var right = directions[1].Unit;
        var perpendiculars = directions.Select(direction => direction - direction.Dot(right) * right);
        var up = perpendiculars.First(perpendicular => perpendicular.Length > Collinear).Unit;

        var mean = Vec3.Sum(offsets) / atoms.Length;
        var middle = atoms[0] + mean.Dot(right) * right + mean.Dot(up) * up;
        double radius = atoms.Max(atom => (atom - middle).Length);
        return new MapPlane(middle, right, up, radius + Margin);
    }
}
