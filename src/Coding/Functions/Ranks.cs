using System.Numerics.Tensors;
using VecComp.Coding.Sections;

namespace VecComp.Coding.Functions;

/// <summary>
/// The value at rank share·(n − 1) among the sorted readings, interpolated between neighbours. Shares 0, ½ and 1 are
/// the minimum, median and maximum.
/// </summary>
internal sealed class Quantile(Definition definition, Alphabet alphabet, double share) : Function(definition, alphabet)
{
    public override bool FollowsFromExtremes => share is 0 or 1;

    public override double OfReadings(ReadOnlySpan<double> readings)
    {
        Span<double> sorted = stackalloc double[readings.Length];
        readings.CopyTo(sorted);
        sorted.Sort();
        double rank = share * (sorted.Length - 1), below = sorted[(int)rank];
        return rank == (int)rank ? below : below + ((rank - (int)rank) * (sorted[(int)rank + 1] - below));
    }

    public override void Read(FrameSums sums, Span<double> values)
    {
        sums.LevelsAtShare(share, values);
        TensorPrimitives.Subtract(values, Quantiser.ZeroLevel, values);
        TensorPrimitives.Multiply(values, Quantiser.Step, values);
    }
}

/// <summary>The maximum less the minimum.</summary>
internal sealed class Extent(Definition definition, Alphabet alphabet) : Function(definition, alphabet)
{
    public override bool FollowsFromExtremes => true;

    public override double OfReadings(ReadOnlySpan<double> readings)
    {
        double least = readings[0], most = readings[0];
        foreach (double reading in readings)
            (least, most) = (Math.Min(least, reading), Math.Max(most, reading));
        return most - least;
    }
}

/// <summary>The most common level's value; a tie goes to the lowest.</summary>
internal sealed class Majority(Definition definition, Alphabet alphabet) : Function(definition, alphabet)
{
    // Unquantised readings seldom repeat, so the vote is always among levels.
    public override double OfReadings(ReadOnlySpan<double> readings)
    {
        Span<int> levels = stackalloc int[readings.Length];
        for (int node = 0; node < levels.Length; node++)
            levels[node] = Quantiser.Level(readings[node]);
        return OfLevels(levels);
    }

    public override double OfLevels(ReadOnlySpan<int> levels)
    {
        Span<int> sorted = stackalloc int[levels.Length];
        levels.CopyTo(sorted);
        sorted.Sort();
        int winner = 0, most = 0;
        for (int index = 0, run = 0; index < sorted.Length; index++)
        {
            run = index > 0 && sorted[index] == sorted[index - 1] ? run + 1 : 1;
            if (run > most)
                (winner, most) = (sorted[index], run);
        }
        return Quantiser.Value(winner);
    }
}

/// <summary>How many readings compare in a given way with a threshold, or fall on one level.</summary>
internal sealed class Count : Function
{
    private readonly BandTally band;

    public Count(Definition definition, Alphabet alphabet)
        : base(definition, alphabet)
    {
        // A level that stands for the threshold itself may miss it by a rounding error.
        double level = Math.Clamp((definition.Numbers[0] - Quantiser.Low) / Quantiser.Step, -1, alphabet.Levels);
        int floor = (int)Math.Floor(level + 1e-9), ceiling = (int)Math.Ceiling(level - 1e-9);
        band = definition.Text switch
        {
            ">" => new BandTally(floor + 1, alphabet.Levels),
            ">=" => new BandTally(ceiling, alphabet.Levels),
            "<" => new BandTally(0, ceiling - 1),
            "<=" => new BandTally(0, floor),
            _ when Quantiser.Clamps(definition.Numbers[0]) => throw FunctionSpecs.Error(
                definition.Name, $"{definition.Numbers[0]} lies outside the range {Quantiser.Low}:{Quantiser.High}."),
            _ => new BandTally(Quantiser.Level(definition.Numbers[0]), Quantiser.Level(definition.Numbers[0])),
        };
        Tallies = [band];
    }

    public static IReadOnlyList<string> Comparisons { get; } = [">=", "<=", ">", "<", "="];

    public override IReadOnlyList<Tally> Tallies { get; }

    public override double OfReadings(ReadOnlySpan<double> readings)
    {
        double threshold = Definition.Numbers[0];
        int count = 0;
        foreach (double reading in readings)
        {
            bool counted = Definition.Text switch
            {
                ">" => reading > threshold,
                ">=" => reading >= threshold,
                "<" => reading < threshold,
                "<=" => reading <= threshold,
                _ => Quantiser.Level(reading) == band.First,
            };
            count += counted ? 1 : 0;
        }
        return count;
    }

    public override double OfLevels(ReadOnlySpan<int> levels)
    {
        long count = 0;
        foreach (int level in levels)
            count += band.Of(0, level);
        return count;
    }

    public override void Read(FrameSums sums, Span<double> values) => sums.Of(band).CopyTo(values);
}

/// <summary>1 if <see cref="Count"/> would count any reading, and otherwise 0.</summary>
internal sealed class AnyOf(Definition definition, Alphabet alphabet) : Function(definition, alphabet)
{
    private readonly Count count = new(definition, alphabet);

    public override bool FollowsFromExtremes => Definition.Text != "=";

    public override IReadOnlyList<Tally> Tallies => count.Tallies;

    public override double OfReadings(ReadOnlySpan<double> readings) => Math.Min(1, count.OfReadings(readings));

    public override double OfLevels(ReadOnlySpan<int> levels) => Math.Min(1, count.OfLevels(levels));

    public override void Read(FrameSums sums, Span<double> values)
    {
        count.Read(sums, values);
        TensorPrimitives.Min(values, 1, values);
    }
}
