using System.Text;
using VecComp.Common;

namespace VecComp.Tests.Support;

/// <summary>Damages a good file in seeded ways. A parser may accept or refuse each result, and nothing else.</summary>
internal static class Mutations
{
    private static readonly byte[][] Splinters =
    [
        .. "\" ' , ; . - # = [ ] { } : \\ | e 0 NaN 1e999 -1 99999999999999999999 null [] {} \"\"\" \\ud800".Split(' ')
            .Concat(["é", "\u2212", "\uFEFF", " ", "\t", "\n", "\n\n", "\r", "\0"]).Select(Encoding.UTF8.GetBytes),
        [0xFF, 0xFE],
    ];

    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(2);

    /// <summary>Raise it with VECCOMP_MUTATIONS for a longer search.</summary>
    private static int Count =>
        int.TryParse(Environment.GetEnvironmentVariable("VECCOMP_MUTATIONS"), out int count) ? count : 600;

    /// <summary>Overwrites the file with each mutation of itself, and parses it.</summary>
    /// <param name="thinning">A costly parser gets one mutation in this many.</param>
    public static void Check(string path, Action parse, int thinning = 1)
    {
        byte[] original = File.ReadAllBytes(path);
        parse();
        Check(
            random =>
            {
                File.WriteAllBytes(path, Mutate(original, random));
                parse();
            },
            error => error is InputException,
            thinning);
    }

    public static void CheckText(string text, Action<string> parse, int thinning = 1)
    {
        parse(text);
        Check(
            random => parse(Encoding.UTF8.GetString(Mutate(Encoding.UTF8.GetBytes(text), random))),
            error => error is InputException,
            thinning);
    }

    /// <summary>Each trial must end, either well or in a refusal of one line.</summary>
    public static void Check(Action<SeededRandom> trial, Func<Exception, bool> isRefusal, int thinning = 1)
    {
        int trials = Count / thinning, seed = 0, refused = 0;
        void TryAll()
        {
            for (; seed < trials; seed++)
            {
                Exception? error = Xunit.Record.Exception(() => trial(SeededRandom.For((ulong)seed, "mutation")));
                if (error is not null && (!isRefusal(error) || error.Message.Any(char.IsControl)))
                    Assert.Fail($"Seed {seed}: {error}");
                refused += error is null ? 0 : 1;
            }
        }

        Task work = Task.Factory.StartNew(TryAll, default, TaskCreationOptions.LongRunning, TaskScheduler.Default);
        for (int last = -1; Task.WaitAny([work], Patience) < 0; last = seed)
            Assert.True(seed != last, $"Seed {seed} hangs.");
        work.GetAwaiter().GetResult();

        // All refused or none would mean that the mutations miss the parser.
        Assert.InRange(refused, 1, trials - 1);
    }

    public static byte[] Mutate(byte[] bytes, SeededRandom random)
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
