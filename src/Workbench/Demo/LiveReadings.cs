using System.Collections.Concurrent;
using VecComp.Files.Readings;

namespace VecComp.Workbench.Demo;

/// <summary>
/// The live demo's thermometers. The greenhouse moves on with every frame, whatever its size, and the rows of one frame
/// differ by the sensors' noise.
/// </summary>
internal sealed class LiveReadings(Greenhouse greenhouse, DemoControls controls) : IDisposable
{
    private const int StepsPerFrame = 10;
    private const double NoiseDegrees = 0.15;

    private readonly IEnumerator<double[]> weather =
        Started(greenhouse.Rows(dropOuts: false).Skip(7 * greenhouse.RowsPerHour));
    private readonly SeededRandom noise = SeededRandom.For(1, "sensor noise");
    private readonly Queue<double[]> inFlight = [];
    private readonly ConcurrentQueue<double[]> delivered = [];

    /// <summary>For the nodes of a new run. The rows that the last one left unsent are measured again.</summary>
    public IReadings ForNodes()
    {
        inFlight.Clear();
        return new ReadingsTable(greenhouse.Names, Measure());
    }

    /// <summary>The rows that have results, for one reader on any thread.</summary>
    public IReadings Delivered() => new ReadingsTable(greenhouse.Names, Drain());

    public void TakeFrame(int rows)
    {
        for (int row = 0; row < rows; row++)
            delivered.Enqueue(inFlight.Dequeue());
        for (int step = 0; step < StepsPerFrame; step++)
            weather.MoveNext();
    }

    public void Dispose() => weather.Dispose();

    private static IEnumerator<double[]> Started(IEnumerable<double[]> rows)
    {
        IEnumerator<double[]> cursor = rows.GetEnumerator();
        cursor.MoveNext();
        return cursor;
    }

    private IEnumerable<double[]> Measure()
    {
        while (true)
        {
            double[] row = [.. weather.Current.Zip(
                controls.View.Nodes, (warmth, node) => node.Held ?? (warmth + (NoiseDegrees * noise.NextGaussian())))];
            inFlight.Enqueue(row);
            yield return row;
        }
    }

    private IEnumerable<double[]> Drain()
    {
        while (delivered.TryDequeue(out double[]? row))
            yield return row;
    }
}
