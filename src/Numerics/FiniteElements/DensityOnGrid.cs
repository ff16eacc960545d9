using System.Runtime.Intrinsics;
using Dft.Numerics.Crystals;
using Dft.Numerics.FiniteElements.Atoms;
using Dft.Numerics.FiniteElements.Electrons;
using Dft.Numerics.FiniteElements.Mesh;
using Dft.Numerics.UnitCell;

namespace Dft.Numerics.FiniteElements;

/// <summary>
/// The density on a uniform grid, for plotting. The grid covers a crystal's cell, or a molecule's whole mesh.
/// </summary>
internal static class DensityOnGrid
{
    /// <summary>The atoms' clouds, plus the rest of the density as the mesh's polynomials hold it.</summary>
    /// <param name="system">The atoms and their mesh.</param>
    /// <param name="elements">The settings of the mesh.</param>
    /// <param name="excess">The density less the atoms' clouds, at the quadrature points.</param>
    /// <param name="counts">The grid's points along each axis.</param>
    public static double[] Sample(
        MeshedAtoms system,
        FiniteElementSettings elements,
        double[] excess,
        Int3 counts
    )
    {
        SpectralMesh mesh = system.Mesh;
        Vec3 corner = elements.Isolated ? elements.Corner : default;
        Vec3 extent = elements.Extent;
        LineOperator NodesToGrid(int axis)
        {
            var positions = new double[counts[axis]];
            for (int i = 0; i < positions.Length; i++)
                positions[i] = (corner[axis] + extent[axis] * i / counts[axis]) * mesh.Cell[axis].Length;
            return new LineOperator(mesh.Axes[axis].Interpolation(positions));
        }

        Complex4[] nodalExcess = system.Quadrature.Project(excess);
        var interpolated = new Complex4[counts.Product];
        LineOperator.Product(NodesToGrid(0), NodesToGrid(1), NodesToGrid(2), nodalExcess, interpolated);
        double[] density = Array.ConvertAll(interpolated, value => value.Re.ToScalar());

        Mat3 steps = Mat3.Diagonal(extent.Over(counts)) * mesh.Cell;
        foreach (PlacedAtom atom in system.Atoms)
        {
            // Both are in steps of the grid.
            Vec3 centre = (atom.Position - corner * mesh.Cell) * steps.Inverse;
            Vec3 reach = Lattice.Reach(steps, atom.Kind.Cloud.Radius);
            foreach (Int3 point in Int3.Between((centre - reach).Ceiling(), (centre + reach).Floor()))
            {
                // A crystal's clouds wrap around the cell. A molecule's are cut off at the edge of the grid.
                int wrappedIndex = counts.IndexOf(point);
                if (mesh.Periodic || counts.PointAt(wrappedIndex) == point)
                    density[wrappedIndex] += atom.Kind.Cloud[((point - centre) * steps).Length];
            }
        }

        return density;
    }
}
