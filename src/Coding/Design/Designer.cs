using System.Runtime.ExceptionServices;
using VecComp.Coding.Functions;

namespace VecComp.Coding.Design;

internal enum DesignMethod
{
    /// <summary>The relaxation, lattices and local search.</summary>
    Refined,

    /// <summary>The paper's Algorithm 2: the relaxation, truncated or randomised.</summary>
    Randomised,

    /// <summary>The paper's Algorithm 1, which makes sums distinct but not distant.</summary>
    Distinct,
}

/// <summary>Designs a constellation for each function: independently, in parallel and deterministically.</summary>
/// <param name="Absences">Whether the constellations must also serve rows that lack nodes.</param>
/// <param name="Effort">The operations that one search may spend, of about a nanosecond each.</param>
internal sealed record Designer(DesignObjective Objective, bool Absences, long Effort)
{
    public const int MaximumSlots = 16;
    public const int MaximumFunctions = 64;

    public const long Quick = 50_000_000, Ordinary = 400_000_000, Thorough = 1_500_000_000;

    public DesignMethod Method { get; init; }

    /// <summary>Refuses at once what is too large to design.</summary>
    /// <param name="way">Says what would work instead.</param>
    public static void CheckSize(IReadOnlyList<Function> functions, int slots, Func<string> way)
    {
        if (slots is < 1 or > MaximumSlots)
        {
            throw new InputException(
                $"A designed constellation has 1 to {MaximumSlots} slots, not {slots}. Change --slots.");
        }
        if (functions.Count > MaximumFunctions)
        {
            throw new InputException(
                $"At most {MaximumFunctions} functions can be designed, not {functions.Count}. {way()}");
        }
        if (functions.FirstOrDefault(function => double.IsInfinity(DesignProblem.Size(function, false))) is { } large)
        {
            throw new InputException(
                $"{large.Name} of {large.Alphabet.Nodes} nodes at {large.Alphabet.Levels} levels is too large to " +
                $"design: the limits are {DesignProblem.MaximumInputs:N0} distinct inputs and " +
                $"{DesignProblem.MaximumFreePoints} free points. {way()}");
        }
    }

    /// <summary>[function][index into slots].</summary>
    public Constellation[][] Design(
        IReadOnlyList<Function> functions, IReadOnlyList<int> slots, Action<double>? progress, CancellationToken cancel)
    {
        var designs = new Constellation[functions.Count][];
        double[] done = new double[functions.Count];
        try
        {
            var options =
                new ParallelOptions { CancellationToken = cancel, MaxDegreeOfParallelism = Environment.ProcessorCount };
            Parallel.For(0, functions.Count, options, index => designs[index] = Design(functions[index], slots, share =>
            {
                lock (done)
                {
                    if (share > done[index] + 0.005 || share == 1)
                    {
                        done[index] = share;
                        progress?.Invoke(done.Average());
                    }
                }
            }, cancel));
        }
        catch (AggregateException error)
        {
            ExceptionDispatchInfo.Throw(error.InnerExceptions[0]);
        }
        return designs;
    }

    private Constellation[] Design(
        Function function, IReadOnlyList<int> slots, Action<double> progress, CancellationToken cancel)
    {
        const double RelaxationShare = 0.2;
        var problem = new DesignProblem(function, Objective, Absences, function.IsSymmetric);
        if (problem.IsConstant)
            throw new InputException($"{function.Name} has the same value for every input. Check it against --range.");
        var relaxation = Relaxation.Solve(problem, share => progress(share * RelaxationShare), cancel);

        var designs = new Constellation[slots.Count];
        for (int index = 0; index < slots.Count; index++)
        {
            // Later searches have more slots, and converge sooner.
            var search = new ConstellationSearch(
                problem,
                relaxation,
                slots[index],
                index == 0 ? Effort : Effort / 3,
                share => progress(RelaxationShare + ((1 - RelaxationShare) * (index + share) / slots.Count)),
                cancel);
            double[][] x = Method switch
            {
                DesignMethod.Refined => search.Optimise(),
                DesignMethod.Randomised => search.Randomise(),
                _ => null,
            } ?? NonOrthogonal.Design(problem, slots[index]);
            designs[index] = new Constellation(function, x, Objective, relaxation.Bound);
        }
        progress(1);
        return designs;
    }
}
