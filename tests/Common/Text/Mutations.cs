using System.Text;
using VecComp.Common;

namespace VecComp.Tests.Common.Text;

/// <summary>Damages a good file in seeded ways. A parser may accept or refuse each result, and nothing else.</summary>
internal static class Mutations
{
    private static readonly byte[][] Splinters =
    [
        .. "\" ' , ; . - # = [ ] { } : \\ | e 0 NaN 1e999 -1 99999999999999999999 null [] {} \"\"\" \\ud800".Split(' ')
            .Concat(["é", "\u2212", "\uFEFF", " ", "\t", "\n", "\n\n", "\r", "\0"]).Select(Encoding.UTF8.GetBytes),
        [0xFF, 0xFE],
    ];

    /// <summary>Raise it with VECCOMP_MUTATIONS for a longer search.</summary>
    private static int Count =>
        int.TryParse(Environment.GetEnvironmentVariable("VECCOMP_MUTATIONS"), out int count) ? count : 600;

    /// <summary>Overwrites the file with each mutation of itself, and parses it.</summary>
    public static void Check(string path, Action parse)
    {
        byte[] original = File.ReadAllBytes(path);
        parse();
        int refused = 0;
        for (int seed = 0; seed < Count; seed++)
        {
            byte[] mutated = Mutate(original, SeededRandom.For((ulong)seed, "mutation"));
            File.WriteAllBytes(path, mutated);
            Exception? error = Xunit.Record.Exception(parse);
            if (error is not null && (error is not InputException || error.Message.Any(char.IsControl)))
                Assert.Fail($"Seed {seed}: {error}\n{Convert.ToBase64String(mutated)}");
            refused += error is null ? 0 : 1;
        }

        // All refused or none would mean that the mutations miss the parser.
        Assert.InRange(refused, 1, Count - 1);
    }

    private static byte[] Mutate(byte[] bytes, SeededRandom random)
    {
        for (int edits = 1 + random.NextInt(4); edits > 0; edits--)
        {
            int start = random.NextInt(bytes.Length + 1);
            int end = Math.Min(bytes.Length, start + random.NextInt(12));
            byte[] splinter = Splinters[random.NextInt(Splinters.Length)];
            bytes = random.NextInt(8) switch
            {
                0 => bytes[..start],
                1 => [.. bytes[..start], .. bytes[end..]],
                2 => [.. bytes[..end], .. bytes[start..]],
                3 => [.. bytes[..start], .. bytes[start..end].Select(_ => (byte)random.NextInt(256)), .. bytes[end..]],
                4 => [.. bytes[..start], .. splinter, .. bytes[end..]],
                5 => [.. bytes[..start], .. splinter, .. bytes.Skip(start + splinter.Length)],
                _ => [.. bytes[..start], .. splinter, .. bytes[start..]],
            };
        }
        return bytes;
    }
}
