using Dft.Actors.Coordination;
using Dft.Numerics.Corrector;
using Dft.Numerics.Quadrature;
using Dft.Numerics.Studies;
using Dft.Numerics.Workflows;

namespace Dft.Actors.Studies;

/// <summary>A corrector's one or two control variates. They are calibrated when first asked, and again whenever the spectrum outgrows their bounds.</summary>
internal sealed class Levels
{
    private readonly IWorkers workforce;
    private readonly Predictor predictor;
    private readonly bool useSymmetry;
    private readonly QuadratureLevel[] levels;
    private readonly SpectralBounds[] bounds;
    private readonly List<ControlVariate> calibrated = [];

    public Levels(IWorkers workforce, DefectSettings settings, Configuration first)
    {
        (this.workforce, predictor, useSymmetry) = (workforce, first.Predictor, settings.UseSymmetry);
        var fine = QuadratureLevel.Fine(predictor, first.Sampling, settings.Quadrature);
        levels = settings.FermiSurface is { } wide ? [fine, QuadratureLevel.FermiSurface(predictor, first.Sampling, wide)] : [fine];
        bounds = Array.ConvertAll(levels, level => level.BoundsFor(first.BaselinePotential));
    }

    /// <summary>Answers from before and after a widening differ a little, and must not be mixed.</summary>
    public int Widenings { get; private set; }

    /// <summary>The sum over the levels of the answers to a question.</summary>
    public async Task<TAnswer> Sum<TAnswer>(Func<ControlVariate, QuadratureQuery<TAnswer>> ask, Func<TAnswer, TAnswer, TAnswer> add)
    {
        List<TAnswer> answers = [];
        while (answers.Count < levels.Length)
        {
            int l = answers.Count;
            if (calibrated.Count == l)
            {
                var fresh = new ControlVariate(predictor, levels[l], useSymmetry, bounds[l], calibrated.LastOrDefault());
                if (await Within(l, fresh.Calibration) is { } perfect) calibrated.Add(fresh with { Perfect = perfect });
            }
            else
            {
                var question = ask(calibrated[l]);
                if (await Within(l, question.Work) is { } samples) answers.Add(question.Answer(samples));
            }
        }

        return answers.Aggregate(add);
    }

    /// <summary>The samples, or null if they passed the level's bounds, which have then been widened.</summary>
    private async Task<ImmutableArray<Sample>?> Within(int level, QuadratureWork work)
    {
        var samples = work.Probes.IsEmpty ? [] : await workforce.Sample(work);
        var wider = bounds[level].WidenedFor(samples);
        if (wider == bounds[level]) return samples;
        if (++Widenings > SpectralBounds.MostWidenings) throw NotConvergedException.Spectrum(wider);
        bounds[level] = wider;
        calibrated.RemoveRange(level, calibrated.Count - level);
        return null;
    }
}
