namespace Dft.Numerics.FiniteElements.Atoms;

/// <summary>The 2l + 1 orbitals R(r) Yₗₘ of a free atom that have the same n and l.</summary>
/// <param name="N">The principal quantum number n.</param>
/// <param name="L">The angular momentum l.</param>
/// <param name="Electrons">The electrons in all of them.</param>
/// <param name="IsCore">Whether this is one of the shells of the last noble gas before the atom.</param>
/// <param name="Level">Their Kohn-Sham eigenvalue.</param>
/// <param name="Radial">R.</param>
internal sealed record Shell(
    int N,
    int L,
    double Electrons,
    bool IsCore,
    double Level,
    RadialFunction Radial
);
