namespace VecComp.Common;

/// <summary>Suggests, compares and quotes what the user typed.</summary>
internal static class Spelling
{
    /// <summary>The nearest known word to a misspelt one, or null if none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        string typed = Fold(word);
        string? nearest = null;
        int least = int.MaxValue;
        foreach (string candidate in known)
        {
            string right = Fold(candidate);
            int allowed = Math.Max(1, (Math.Min(typed.Length, right.Length) + 1) / 3);
            bool shortened = Math.Min(typed.Length, right.Length) >= 3
                && (right.StartsWith(typed, StringComparison.Ordinal)
                    || typed.StartsWith(right, StringComparison.Ordinal));
            int gap = Math.Abs(typed.Length - right.Length);
            int distance = shortened || gap > allowed ? gap : Distance(typed, right);
            if (distance < least && (shortened || distance <= allowed))
                (nearest, least) = (candidate, distance);
        }
        return nearest;
    }

    /// <summary>The form in which keys are compared: lower case, with _ for -.</summary>
    public static string Fold(string word) => word.Trim().ToLowerInvariant().Replace('-', '_');

    /// <summary>The form in which headings are compared, where a space is as good as _.</summary>
    public static string FoldHeading(string heading) => Fold(heading).Replace(' ', '_');

    /// <summary>The user's text in quotes, cut short and on one line.</summary>
    public static string Quote(ReadOnlySpan<char> text) => $"'{OneLine(text, 40)}'";

    public static string OneLine(ReadOnlySpan<char> text, int maximumLength)
    {
        string shown = text.Length > maximumLength ? $"{text[..maximumLength]}..." : text.ToString();
        return string.Concat(shown.Select(letter => char.IsControl(letter) ? ' ' : letter));
    }

    // Damerau-Levenshtein distance: an edit inserts, deletes or replaces a letter or swaps two neighbours.
    private static int Distance(string a, string b)
    {
        int[] older = new int[b.Length + 1], previous = new int[b.Length + 1];
        int[] current = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            (older, previous, current) = (previous, current, older);
            current[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int replace = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                current[j] = Math.Min(replace, Math.Min(previous[j], current[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    current[j] = Math.Min(current[j], older[j - 2] + 1);
            }
        }
        return current[b.Length];
    }
}
