namespace Dft.Numerics.Quadrature;

/// <summary>How ⟨v|f(H)|v⟩ is found from K applications of the Hamiltonian to a vector v.</summary>
internal enum QuadratureRule
{
    /// <summary>K Lanczos steps, exact for polynomials f up to degree 2K − 1 (the paper, §5.3).</summary>
    Gauss,

    /// <summary>K Chebyshev steps, exact for polynomials f up to degree K (the paper, §5.4).</summary>
    ClenshawCurtis,
}
