namespace VecComp.Workbench.Reproduce.Models;

/// <summary>A function as Outer(Σ Inner(s_k)), exactly or nearly: all that an analog sum can compute.</summary>
/// <param name="Setting">Its parameter, if it has one.</param>
internal sealed record Nomographic(string Setting, Func<double, double> Inner, Func<double, double> Outer)
{
    /// <summary>The forms among which a baseline may choose. Sharper ones are truer, and amplify more noise.</summary>
    public static IEnumerable<Nomographic> Forms(string function, int nodes) => function switch
    {
        "mean" => [new("", s => s, sum => sum / nodes)],
        "sumsq" => [new("", s => s * s, sum => sum)],
        "product" =>
        [
            .. ((double[])[0.003, 0.01, 0.03, 0.1, 0.2, 0.4, 0.7]).Select(floor =>
                new Nomographic($"log max(s, {floor})", s => Math.Log(Math.Max(s, floor)), Math.Exp)),
        ],
        "max" =>
        [
            .. ((double[])[2, 3, 4, 6, 8, 12, 16]).Select(power =>
                new Nomographic($"{power}-norm", s => Math.Pow(s, power), sum => Math.Pow(sum, 1 / power))),
            .. ((double[])[0.25, 0.5, 1, 1.5, 2]).Select(rate =>
                new Nomographic($"log-sum-exp {rate}", s => Math.Exp(rate * s), sum => Math.Log(sum) / rate)),
        ],
        _ => throw new ArgumentOutOfRangeException(nameof(function)),
    };
}
