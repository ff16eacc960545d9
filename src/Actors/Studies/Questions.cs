using Dft.Actors.Coordination;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

internal static class Questions
{
    /// <summary>Asks again with wider bounds until they hold the spectrum.</summary>
    public static async Task<TAnswer> Ask<TAnswer>(IWorkers workforce, SpectralBounds bounds, Func<SpectralBounds, QuadratureQuery<TAnswer>> ask)
    {
        for (int widenings = 0; widenings <= SpectralBounds.MostWidenings; widenings++)
        {
            var question = ask(bounds);
            var samples = question.Work.Probes.IsEmpty ? [] : await workforce.Sample(question.Work);
            if (bounds.WidenedFor(samples) == bounds) return question.Answer(samples);
            bounds = bounds.WidenedFor(samples);
        }

        throw NotConvergedException.Spectrum(bounds);
    }
}
