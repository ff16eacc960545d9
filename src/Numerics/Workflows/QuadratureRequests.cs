using Dft.Numerics.Quadrature;

namespace Dft.Numerics.Workflows;

/// <summary>Asks the workers for quadratures.</summary>
internal static class QuadratureRequests
{
    /// <summary>The samples of some work. Work without probes is not sent.</summary>
    public static async Task<ImmutableArray<Sample>> SampleIfAny(
        this IWorkers workers,
        QuadratureWork work
    ) => work.Probes.IsEmpty ? [] : await workers.Sample(work);

    /// <summary>
    /// The answer to a query. A Chebyshev series holds only between its bounds, so the query is asked again
    /// with wider ones until they contain the spectrum.
    /// </summary>
    public static async Task<TAnswer> Answer<TAnswer>(
        this IWorkers workers,
        SpectralBounds bounds,
        Func<SpectralBounds, QuadratureQuery<TAnswer>> queryWithin
    )
    {
        for (int widenings = 0; widenings <= SpectralBounds.MostWidenings; widenings++)
        {
            var query = queryWithin(bounds);
            var samples = await workers.SampleIfAny(query.Work);
            var wider = bounds.WidenedFor(samples);
            if (wider == bounds)
                return query.Answer(samples);

            bounds = wider;
        }

        throw NotConvergedException.Spectrum(bounds);
    }
}
