using MathNet.Numerics;
using VecComp.Coding;
using VecComp.Coding.Functions;
using VecComp.Workbench.Charts;
using VecComp.Workbench.Reproduce.Models;

namespace VecComp.Workbench.Reproduce.Experiments;

/// <summary>The paper's formulas for the cost of design and decoding, and what the product's code takes.</summary>
internal static class ComplexityExperiment
{
    private const int Nodes = 4, Levels = 4, Rows = 4096;
    private const string Paper = "The paper's design", Histogram = "Our histogram code";
    private const string DesignByFunctions = "Design, K = 4, Q = 4", Decoding = "Decoding, K = 4, Q = 4";
    private const string DesignByNodes = "Design, L = 1, Q = 4", DesignByLevels = "Design, L = 1, K = 4";
    private const string ByOrder = "K = 32, L = 4", ByNodes = "q = 64, L = 4", ByFunctions = "q = 64, K = 32";

    /// <summary>A timing repeats its work until this much has passed, so that the clock's steps do not show.</summary>
    private const double LeastSeconds = 0.02;

    private const double WarmUpSeconds = 0.4;

    public static Findings Run(Study study)
    {
        int repeats = study.Quick ? 3 : 10;
        Figure times = Times(study, repeats);
        Claim Linear(string work, string panel)
        {
            double Exponent(string code) => Fit.Line(
                [.. times.Curve(panel, code).Select(point => Math.Log(point.X))],
                [.. times.Curve(panel, code).Select(point => Math.Log(point.Y.Mean))]).B;
            return new Claim(
                $"The cost of {work} grows only linearly with the number of functions.",
                "From L = 1 to 16, time grows at most as L to the power 1.25.",
                [Exponent(Paper) <= 1.25],
                $"The power is {Exponent(Paper):F1}. For the histogram code it is {Exponent(Histogram):F1}.");
        }
        return new Findings(
            "Complexity",
            "The first figure draws the paper's formulas; its naive joint design is too large to run. The second " +
            $"has the processor time of the product's code on one thread, {repeats} timings a point, with the " +
            "maximum as each of the L functions. These times, alone in this report, depend on the machine and " +
            "differ from run to run.",
            [Formulas(), times],
            [Linear("design", DesignByFunctions), Linear("decoding", Decoding)]);
    }

    private static Figure Formulas()
    {
        static IEnumerable<Measurement> Ratios(string panel, int x, int order, int nodes, int functions) =>
            new (string Method, string Work, double Ratio)[]
            {
                ("VecComp", "design and decoding", functions),
                ("Naive ChannelComp", "design",
                    Math.Pow(Math.Pow(Math.Max(order, nodes), 4) * Math.Sqrt(order), functions - 1)),
                ("Naive ChannelComp", "decoding", Math.Pow(nodes * order, functions - 1)),
                ("MIMO SumComp", "decoding", panel == ByFunctions ? functions / 4.0 : 2),
            }.Select(curve => new Measurement(panel, curve.Method, curve.Work, x, Estimate.Exactly(curve.Ratio)));
        return new Figure(
            "complexity-formulas",
            "Complexity by the paper's formulas",
            "Nothing here is measured. Each curve is a cost over that of ChannelComp for one function.",
            [
                .. Enumerable.Range(2, 15).SelectMany(order => Ratios(ByOrder, order, order, 32, 4)),
                .. Enumerable.Range(2, 15).SelectMany(nodes => Ratios(ByNodes, nodes, 64, nodes, 4)),
                .. Enumerable.Range(1, 16).SelectMany(functions => Ratios(ByFunctions, functions, 64, 32, functions)),
            ],
            panel => (
                new ChartAxis(
                    panel switch { ByOrder => "Modulation order q", ByNodes => "Nodes K", _ => "Functions L" }),
                new ChartAxis("Cost (ratio)", Logarithmic: true)),
            SharedScale: false);
    }

    private static Figure Times(Study study, int repeats)
    {
        IEnumerable<Measurement> Measure(string panel, int x, int nodes, int levels, int count)
        {
            IReadOnlyList<Function> functions =
                Codes.Functions(nodes, levels, study.Count(count).Select(index => $"f{index}=max"));
            Code Make(string name) => name == Histogram
                ? Codes.Histogram(functions)
                : Codes.Designed(functions, study.Workers.Cancel);
            return ((string[])[Paper, Histogram]).Select(name =>
            {
                (Action work, double scale) =
                    panel == Decoding ? (Decoder(Make(name), study), 1e9 / Rows) : (() => Make(name), 1e3);

                // The compiler optimises code only after it has run for a while.
                Seconds(work, x == 1 ? WarmUpSeconds : 0);
                return new Measurement(panel, name, "", x,
                    Estimate.Of(study.Count(repeats).Select(_ => scale * Seconds(work, LeastSeconds))));
            });
        }

        // The clock is the whole process's, so nothing else may run meanwhile.
        int[] counts = [1, 2, 4, 8, 16];
        return new Figure(
            "complexity-times",
            "Complexity as measured",
            "Processor time on one thread, for the maximum. The paper's design is its relaxation with 1,000 Gaussian " +
            "draws.",
            [
                .. counts.SelectMany(count => Measure(DesignByFunctions, count, Nodes, Levels, count)),
                .. counts.SelectMany(count => Measure(Decoding, count, Nodes, Levels, count)),
                .. ((int[])[2, 4, 6, 8, 12]).SelectMany(nodes => Measure(DesignByNodes, nodes, nodes, Levels, 1)),
                .. ((int[])[3, 4, 6, 8]).SelectMany(levels => Measure(DesignByLevels, levels, Nodes, levels, 1)),
            ],
            panel => (
                panel switch
                {
                    DesignByNodes => new ChartAxis("Nodes K"),
                    DesignByLevels => new ChartAxis("Levels Q"),
                    _ => new ChartAxis("Functions L", Logarithmic: true),
                },
                new ChartAxis(panel == Decoding ? "Time a row (ns)" : "Time (ms)", Logarithmic: true)),
            SharedScale: false);
    }

    private static Action Decoder(Code code, Study study)
    {
        SeededRandom random = study.Random("decoding");
        var channel = new SumChannel(code, Rows);
        channel.Send((_, _) => random.NextInt(Levels));
        channel.Receive(Decibels.ToPower(-20), random);
        return channel.Decode;
    }

    private static double Seconds(Action work, double least)
    {
        TimeSpan start = Environment.CpuUsage.TotalTime;
        for (int done = 0, times = 1; ; times *= 2)
        {
            for (; done < times; done++)
                work();
            if ((Environment.CpuUsage.TotalTime - start).TotalSeconds is var seconds && seconds >= least)
                return seconds / done;
        }
    }
}
