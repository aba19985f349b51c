namespace VecComp.Coding.Design;

/// <summary>Searches for the least-energy constellation that keeps every required distance, in given slots.</summary>
internal sealed class ConstellationSearch
{
    private const int Draws = 1000;
    private const int MostStalledHops = 2000;

    // Metropolis temperature: the mean relative rise in energy that a hop may make, when far from the bound.
    private const double Temperature = 0.08;

    private readonly DesignProblem problem;
    private readonly Relaxation relaxation;
    private readonly int slots;
    private readonly PairSearch pairs;
    private readonly Refiner refiner, lifted;
    private readonly Polisher polisher;
    private readonly SeededRandom random = SeededRandom.For(0, "constellation-search");
    private readonly long budget;
    private readonly Action<double> progress;
    private readonly CancellationToken cancel;
    private double[][]? best;

    /// <param name="budget">The operations that it may spend, of about a nanosecond each.</param>
    public ConstellationSearch(
        DesignProblem problem,
        Relaxation relaxation,
        int slots,
        long budget,
        Action<double> progress,
        CancellationToken cancel)
    {
        (this.problem, this.relaxation, this.slots) = (problem, relaxation, slots);
        (this.budget, this.progress, this.cancel) = (budget, progress, cancel);
        pairs = new PairSearch(problem);
        polisher = new Polisher(problem, pairs);
        (refiner, lifted) = (new Refiner(problem, pairs, 2 * slots), new Refiner(problem, pairs, (2 * slots) + 1));
    }

    private double Least => EnergyOf(best);

    /// <summary>The paper's method: the better of W's truncation and the best of many Gaussian draws.</summary>
    public double[][]? Randomise() => Randomise(Draws, budget);

    /// <summary>
    /// Basin hopping from the paper's result and the lattices: perturbs or redraws the constellation, refines it to a
    /// local optimum, and accepts that by the Metropolis rule.
    /// </summary>
    public double[][]? Optimise()
    {
        Randomise(Draws / 10, budget / 20);
        IEnumerable<double[][]> lattices = Lattices.Candidates(problem, slots).Concat(Greedy());
        double[][][] starts = [.. lattices.Select(polisher.Fit).Append(best).OfType<double[][]>().OrderBy(EnergyOf)];
        Keep(starts.FirstOrDefault());
        foreach (double[][] start in starts.Take(4))
            Keep(polisher.Polish(start, Least, Proceed));
        Keep(Improve(relaxation.Truncate(slots), 1, Least));

        double[][]? current = best;
        for (int stalled = 1; current is not null && stalled < MostStalledHops && Proceed(); stalled++)
        {
            // Near the bound the relaxation is a good start, so the temperature falls and random hops become rare.
            double room = 1 - (1 / (Least * relaxation.Bound));
            double toBeat = (1 - (Temperature * room * Math.Log(1 - random.NextDouble()))) * EnergyOf(current);
            (double[][] start, double stiffness) = random.NextDouble() * 0.7 > room
                ? (Flattened(), 1)
                : (random.NextInt(5) == 0 ? Resize(relaxation.Draw(slots, random), Least) : Hop(current),
                    Math.Pow(300, -random.NextDouble()));
            if (Improve(start, stiffness, toBeat) is { } found && EnergyOf(found) < toBeat)
            {
                (current, stalled) = (found, EnergyOf(found) < 0.999 * Least ? 0 : stalled);
                Keep(found);
            }
        }
        return best;
    }

    private static double EnergyOf(double[][]? x) => x is null ? double.PositiveInfinity : DesignProblem.Energy(x);

    private static double[][] Resize(double[][] x, double energy) =>
        DesignProblem.Scale(x, Math.Sqrt(energy / EnergyOf(x)));

    private double[][]? Randomise(int draws, long work)
    {
        Keep(polisher.Fit(relaxation.Truncate(slots)));
        for (int draw = 0; draw < draws && (draw < 3 || pairs.Work < work) && Proceed(); draw++)
            Keep(polisher.Fit(relaxation.Draw(slots, random)));
        return best;
    }

    private double[][]? Improve(double[][] start, double stiffness, double toBeat) =>
        best is not null && refiner.Refine(start, stiffness, Least, toBeat, Proceed) is { } ordered
            ? polisher.Polish(ordered, toBeat, Proceed)
            : null;

    // The best few greedy lattices that a share of the budget allows. The share is small for unequal distances.
    private IEnumerable<double[][]> Greedy()
    {
        var greedy = new GreedyLattice(problem, slots, random);
        long share = budget / (problem.Objective == DesignObjective.Exact ? 4 : 50);
        List<double[][]> built = [];
        for (int attempt = 0; attempt < 2 * Draws && greedy.Work < share && Proceed(); attempt++)
        {
            pairs.Work -= greedy.Work;
            if (greedy.Build() is { } x)
                built.Add(problem.Centre(x));
            pairs.Work += greedy.Work;
        }
        return built.OrderBy(EnergyOf).Take(3);
    }

    // The relaxation's leading axes, perturbed, plus one random dimension that a penalty then removes.
    private double[][] Flattened()
    {
        double[][] x = [.. relaxation.Truncate(slots).Zip(relaxation.Draw(slots, random), (axis, draw) =>
            axis.Zip(draw, (leading, drawn) => leading + (0.1 * drawn)).ToArray())];
        return lifted.Flatten([.. x, relaxation.Draw(slots, random)[0]], Least, Proceed);
    }

    // Swaps two points, redraws one, perturbs them all, or perturbs one.
    private double[][] Hop(double[][] from)
    {
        double[][] x = DesignProblem.Scale(from, 1);
        int point = random.NextInt(problem.Points), first = point - (point % problem.Levels);
        int other = first + random.NextInt(problem.Levels), move = random.NextInt(4);
        double size = Math.Sqrt(EnergyOf(x) / x.Length);
        foreach (double[] dimension in x)
        {
            if (move == 0 && other != point)
                (dimension[point], dimension[other]) = (dimension[other], dimension[point]);
            else if (move == 1)
                dimension[point] = random.NextGaussian() * size;
            else
                dimension[point] += random.NextGaussian() * size * 0.3;
            for (int each = 0; each < dimension.Length; each++)
                dimension[each] += random.NextGaussian() * size * (move == 2 ? 0.08 : 0.005);
        }
        return problem.Centre(x);
    }

    private void Keep(double[][]? x) => best = EnergyOf(x) < Least ? x : best;

    // Within a thousandth of the bound there is nothing left to find.
    private bool Proceed()
    {
        cancel.ThrowIfCancellationRequested();
        progress(Math.Min(1, (double)pairs.Work / budget));
        return pairs.Work < budget && Least * relaxation.Bound > 1.001;
    }
}
