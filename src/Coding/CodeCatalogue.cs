using VecComp.Coding.Functions;
using VecComp.Coding.Sections;
using VecComp.Common;
using VecComp.Common.Text;

namespace VecComp.Coding;

/// <summary>Offers the codes that a job could use; the planner, which knows the noise, chooses among them.</summary>
internal static class CodeCatalogue
{
    private const int MostCandidates = 8;

    /// <summary>Fewest slots first, each standing more noise than the one before.</summary>
    /// <param name="progress">Is told the share of a design that is done.</param>
    public static IReadOnlyList<Code> Candidates(CodingRequest request, Action<double>? progress, CancellationToken cancel)
    {
        var alphabet = Alphabet.Checked(request.Nodes, request.Quantiser);
        IReadOnlyList<Function> functions = FunctionSpecs.Parse(request.Functions, alphabet, request.Folder);
        cancel.ThrowIfCancellationRequested();
        List<Codebook> codes = request.Kind == CodingKind.Designed
            ? []
            : [.. ClosedForms.Layouts(functions, request.Kind, request).Select(layout => new Codebook(functions, layout))];
        progress?.Invoke(1);
        if (codes.Count == 0)
            throw Impossible(functions, request);
        if (request.Slots is { } most && codes.Min(code => code.Slots) is var fewest && fewest > most)
            throw new InputException($"This job's codeword needs {fewest} slots, not {most}. Raise or drop --slots.");
        return Frontier(codes.Where(code => code.Slots <= (request.Slots ?? int.MaxValue)));
    }

    private static List<Codebook> Frontier(IEnumerable<Codebook> codes)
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

    private static InputException Impossible(IReadOnlyList<Function> functions, CodingRequest request)
    {
        Function? unfit = functions.FirstOrDefault(function =>
            request.Kind == CodingKind.Histogram ? !function.IsSymmetric : function.Tallies is null);
        bool possible = ClosedForms.Layouts(functions, CodingKind.Auto, request).Any();
        string way = possible ? "Use --coding auto." : $"Use at most {HistogramSection.MaximumLevels} levels.";
        return new InputException(
            $"--coding {request.Kind.Word()} cannot compute {(unfit ?? functions[0]).Name} of {request.Nodes} nodes " +
            $"at {request.Quantiser.Levels} levels. {way}");
    }
}
