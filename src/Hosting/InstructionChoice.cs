namespace VecComp.Hosting;

/// <summary>Lets a user force the sample path onto narrower vectors than the processor has.</summary>
internal static class InstructionChoice
{
    public const string Variable = "VECCOMP_INSTRUCTIONS";

    /// <param name="word">Nothing leaves the choice as it is.</param>
    /// <param name="source">The flag or variable that it came from.</param>
    public static void Apply(string? word, string source)
    {
        if (string.IsNullOrEmpty(word))
            return;
        Lanes.Usual = Choices.Find<InstructionSet>(word) is { } set && Lanes.Supported.Contains(set)
            ? set
            : throw new InputException(
                $"{source} must be one that this processor has " +
                $"({string.Join(", ", Lanes.Supported.Select(Choices.Word))}), " +
                $"not {Spelling.Quote(word)}.");
    }
}
