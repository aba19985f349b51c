using VecComp.Coding.Design;
using VecComp.Coding.Functions;
using VecComp.Coding.Sections;

namespace VecComp.Coding;

/// <summary>Offers the codes that a job could use; the planner, which knows the noise, chooses among them.</summary>
internal sealed class CodeCatalogue
{
    private const int MostCandidates = 8;

    // Auto coding designs a constellation only for problems this small, which take a moment.
    private const int MostQuickDesigns = 3, MostQuickInputs = 500, MostQuickPoints = 15;

    private readonly CodingRequest request;
    private readonly IReadOnlyList<Function> functions;
    private readonly Action<double>? progress;
    private readonly CancellationToken cancel;

    private CodeCatalogue(CodingRequest request, Action<double>? progress, CancellationToken cancel)
    {
        (this.request, this.progress, this.cancel) = (request, progress, cancel);
        var alphabet = Alphabet.Checked(request.Nodes, request.Quantiser);
        functions = NodeColumns.MatchTo(
            request.NodeNames, FunctionSpecs.Parse(request.Functions, alphabet, request.Folder));
    }

    /// <summary>The Pareto frontier: fewest slots first, each with a greater minimum distance than the last.</summary>
    /// <param name="progress">Takes the completed share of a design.</param>
    public static IReadOnlyList<Code> Candidates(
        CodingRequest request, Action<double>? progress, CancellationToken cancel)
    {
        var catalogue = new CodeCatalogue(request, progress, cancel);
        List<Codebook> codes = request switch
        {
            { Codebook: { } path } => CodeFile.Load(path, json => catalogue.Reuse((Codebook)CodeFile.FromJson(json))),
            { Kind: CodingKind.Designed } => catalogue.Designed(Designer.Ordinary, DesignMethod.Refined),
            _ => catalogue.Offered(),
        };
        progress?.Invoke(1);
        return Frontier(codes);
    }

    /// <summary>The one best design that a longer search finds, for saving.</summary>
    public static Codebook Design(
        CodingRequest request, DesignMethod method, Action<double>? progress, CancellationToken cancel) =>
        new CodeCatalogue(request with { Slots = request.Slots ?? 1 }, progress, cancel)
            .Designed(Designer.Thorough, method)[0];

    private static List<Codebook> Frontier(List<Codebook> codes)
    {
        List<Codebook> kept = [];
        foreach (Codebook code in codes.OrderBy(code => code.Slots)
            .ThenByDescending(code => code.Layout.Tolerant).ThenByDescending(code => code.SquaredDistance))
        {
            if (kept is [] || code.SquaredDistance > kept[^1].SquaredDistance)
                kept.Add(code);
        }
        return ClosedForms.Thin(kept, MostCandidates);
    }

    // Completes the designed sections with each closed-form layout of the other functions.
    private List<Codebook> Around(IReadOnlyList<ConstellationSection> designed, CodingKind kind) =>
        [.. ClosedForms.Layouts(Codebook.Undesigned(functions, designed), kind, request)
            .TakeWhile(_ => !cancel.IsCancellationRequested)
            .Select(layout => new Codebook(functions, layout, designed))];

    private List<Codebook> Offered()
    {
        List<Codebook> codes = Around([], request.Kind);
        cancel.ThrowIfCancellationRequested();
        if (codes is [])
        {
            bool histogram = request.Kind == CodingKind.Histogram;
            Function unfit = functions.FirstOrDefault(
                function => histogram ? !function.IsSymmetric : function.Tallies is null, functions[0]);
            throw new InputException(
                $"--coding {request.Kind.Word()} cannot compute {unfit.Name} of {request.Nodes} nodes at " +
                $"{request.Quantiser.Levels} levels. {WayOut()}");
        }
        if (request.Kind == CodingKind.Auto)
            codes.AddRange(QuicklyDesigned(codes.Min(code => code.Slots)));
        int fewest = codes.Min(code => code.Slots), most = request.Slots ?? int.MaxValue;
        return fewest <= most
            ? codes.FindAll(code => code.Slots <= most)
            : throw new InputException($"This job's codeword needs {fewest} slots, not {most}. Raise or drop --slots.");
    }

    // A one-slot design for each function that needs a histogram or single nodes' levels, if that saves slots.
    private List<Codebook> QuicklyDesigned(int slotsToBeat)
    {
        Function[] unstructured = [.. functions.Where(function => function.Tallies is null or [NodeTally, ..])];
        int others = Layout.TalliesOf(functions.Except(unstructured)).Count + (request.Absences ? 1 : 0);
        if (unstructured.Length is 0 or > MostQuickDesigns || unstructured.Length + ((others + 1) / 2) >= slotsToBeat
            || !unstructured.All(function => DesignProblem.Size(function, request.Absences) <= MostQuickInputs
                && DesignProblem.FreePoints(function) <= MostQuickPoints
                && !new DesignProblem(function, DesignObjective.Exact, false, function.IsSymmetric).IsConstant))
        {
            return [];
        }
        Constellation[][] designs = new Designer(DesignObjective.Exact, request.Absences, Designer.Quick)
            .Design(unstructured, [1], progress, cancel);
        return Around([.. designs.Select(design => ConstellationSection.Verified(design[0]))], CodingKind.Auto)
            .FindAll(code => code.Slots < slotsToBeat);
    }

    private List<Codebook> Designed(long effort, DesignMethod method)
    {
        Designer.CheckSize(functions, request.Slots ?? 1, WayOut);

        // With a dimension for every free point the relaxation is exact, and more slots would add nothing.
        int full = (functions.Max(DesignProblem.FreePoints) + 1) / 2;
        int[] slots = request.Slots is { } given ? [given] : [.. new SortedSet<int> { 1, Math.Min(2, full), full }];
        Constellation[][] designs = new Designer(request.Objective, request.Absences, effort) { Method = method }
            .Design(functions, slots, progress, cancel);
        return [.. slots.SelectMany((_, index) =>
            Around([.. designs.Select(design => ConstellationSection.Verified(design[index]))], CodingKind.Auto))];
    }

    // The saved points are verified afresh for the job's own range. Functions that have none get a closed form.
    private List<Codebook> Reuse(Codebook saved)
    {
        if (saved.Nodes != request.Nodes || saved.Quantiser.Levels != request.Quantiser.Levels)
        {
            throw new InputException(
                $"This codebook is for {saved.Nodes} nodes at {saved.Quantiser.Levels} levels, and the job has " +
                $"{request.Nodes} at {request.Quantiser.Levels}. Design one for the job.");
        }
        bool sameRange = saved.Quantiser == request.Quantiser;
        ConstellationSection[] designed = [.. functions.SelectMany(function => saved.Designed
            .Select(section => section.Constellation)
            .Where(design => design.Function.Definition.ComputesSameAs(function.Definition)).Take(1)
            .Select(design => ConstellationSection.Verified(new Constellation(
                function, design.Coordinates, design.Objective, sameRange ? design.Bound : null))))];
        if (designed is [_, ..])
            return Around(designed, CodingKind.Auto) is [_, ..] codes ? codes : throw new InputException(WayOut());
        return sameRange && (saved.CountsNodes || !request.Absences)
            && saved.Columns.SequenceEqual(functions.Select(function => function.Name))
            && saved.Functions.Zip(functions).All(pair => pair.First.Definition.ComputesSameAs(pair.Second.Definition))
            ? [saved]
            : throw new InputException(
                $"This codebook computes {Spelling.OneLine(string.Join(", ", saved.Columns), 80)}, and has no " +
                "constellation for any of the job's functions. Design one for the job.");
    }

    private string WayOut()
    {
        foreach (CodingKind kind in new[] { CodingKind.Qam, CodingKind.Histogram, CodingKind.Auto })
        {
            if (ClosedForms.Layouts(functions, kind, request).Any())
                return $"Use --coding {kind.Word()}.";
        }
        return request.Quantiser.Levels > HistogramSection.MaximumLevels
            && functions.Any(function => function.Tallies is null)
            ? $"Use at most {HistogramSection.MaximumLevels} levels, with --coding auto."
            : "Use fewer functions or levels, with --coding auto.";
    }
}
