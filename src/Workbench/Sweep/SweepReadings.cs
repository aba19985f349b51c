using System.Collections.Concurrent;
using VecComp.Coding;
using VecComp.Files;
using VecComp.Files.Readings;
using VecComp.Files.Settings;

namespace VecComp.Workbench.Sweep;

internal enum SyntheticReadings
{
    Uniform,
    Gaussian,
}

/// <summary>A job and what its nodes measure.</summary>
/// <param name="Origin">The input's name, or which synthetic readings these are.</param>
internal sealed record FedJob(Job Job, long Rows, string Origin, Func<IReadings> Open)
{
    /// <inheritdoc cref="ReadingsSurvey.Fingerprint"/>
    public ulong Fingerprint { get; init; }
}

/// <summary>Gives each of a sweep's jobs its readings: the input's, or synthetic ones if there is no input.</summary>
internal sealed class SweepReadings : IDisposable
{
    private const int UsualRows = 2000;

    private readonly ConcurrentDictionary<string, ReadingsSource> sources = [];
    private readonly ConcurrentDictionary<(string, string), ReadingsSurvey> surveys = [];

    public static IReadOnlyList<SettingKey> Keys { get; } =
    [
        new("rows", "N", $"Rows in each job [all of the input, or {UsualRows} synthetic ones]"),
        new("readings", Choices.All<SyntheticReadings>(),
            "Without --input, how synthetic readings fill the range [uniform]"),
    ];

    /// <summary>Each node has its own stream, so that its readings stay the same as the network grows.</summary>
    public static FedJob Synthetic(Job job, int rows, SyntheticReadings kind)
    {
        IEnumerable<double[]> Draw()
        {
            Quantiser range = job.Coding.Quantiser;
            SeededRandom[] nodes =
                [.. job.NodeNames.Select((_, node) => SeededRandom.For(job.Conditions.Seed, "readings", node))];

            // Uniform readings reach half a step beyond each end, which makes every level as likely as the others.
            double Level(SeededRandom random) => kind == SyntheticReadings.Uniform
                ? (random.NextDouble() * range.Levels) - 0.5
                : Math.Clamp(0.5 + (random.NextGaussian() / 6), 0, 1) * (range.Levels - 1);
            for (int row = 0; row < rows; row++)
                yield return [.. nodes.Select(random => range.Low + (range.Step * Level(random)))];
        }
        return new FedJob(job, rows, $"synthetic {kind.Word()}", () => new ReadingsTable(job.NodeNames, Draw()));
    }

    /// <summary>An input is opened once, since a pipe cannot be read again.</summary>
    public ReadingsSource Source(string path)
    {
        lock (sources)
            return sources.GetOrAdd(path, ReadingsSource.From);
    }

    /// <param name="own">The values of <see cref="Keys"/>, which are no part of a job.</param>
    public FedJob Feed(SettingsFile settings, SettingsFile own)
    {
        int? rows = own.Integer("rows", 1, 1_000_000_000);
        if (settings.ResolvePath("input") is not { } path)
        {
            return Synthetic(
                Job.Read(settings, absences: false), rows ?? UsualRows,
                own.Choice<SyntheticReadings>("readings") ?? default);
        }
        if (own.Has("readings"))
            throw own.Error("readings", $"the readings come from {InputFile.NameOf(path)}. Leave out one of the two.");

        ReadingsSource source = Source(path);
        IReadOnlyList<string>? columns = NamedNodes.ColumnsOf(settings, source);
        ReadingsSurvey survey = Survey(source, columns);
        if (settings.List("nodes") is [string only] && int.TryParse(only, out int nodes) && nodes > 0
            && nodes < survey.NodeNames.Count)
        {
            survey = Survey(source, columns = [.. survey.NodeNames.Take(nodes)]);
        }
        var job = Job.Read(settings, survey.NodeNames, survey.RowsWithMissing > 0);
        if (survey.RowsWithMissing > 0 && !job.Coding.Absences)
            throw settings.Error("missing", $"{source.Name} lacks readings in some rows. Set missing to true.");

        long taken = Math.Min(survey.Rows, rows ?? long.MaxValue);
        IEnumerable<double[]> Read()
        {
            using ReadingsReader reader = ReadingsReader.Open(source, columns);
            double[] row = new double[job.Nodes];
            for (long count = 0; count < taken && reader.Read(row, []); count++)
                yield return row;
        }
        return new FedJob(job, taken, Path.GetFileName(source.Name), () => new ReadingsTable(survey.NodeNames, Read()))
        {
            Fingerprint = survey.Fingerprint,
        };
    }

    public void Dispose()
    {
        foreach (ReadingsSource source in sources.Values)
            source.Dispose();
    }

    private ReadingsSurvey Survey(ReadingsSource source, IReadOnlyList<string>? columns) =>
        surveys.GetOrAdd((source.Path, string.Join('\n', columns ?? [])), _ => ReadingsSurvey.Of(source, columns));
}
