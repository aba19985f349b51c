using VecComp.Air;
using VecComp.Air.Server;
using VecComp.Common;
using VecComp.Tests.Support;

namespace VecComp.Tests.Faults;

internal enum Mishap
{
    None,
    CpOverflows,
    NodeOverflows,
    CpStalls,
    NodeStalls,
    CpAntennaDies,
    NodeAntennaDies,
    NodeFades,
    CpClips,
    NodeClips,
    Tone,
    Blips,
    WiFi,
    LinkDrops,
    NodeIsKilled,
    NodeFreezes,
}

/// <summary>Stages a fault in a live job, feeds rows while it lasts, and ends it.</summary>
/// <param name="rows">In each batch.</param>
internal sealed class Mishaps(LiveJob job, SeededRandom random, int rows)
{
    private const int CpAntennas = 4;

    private static readonly TimeSpan InterferenceLasts = TimeSpan.FromMilliseconds(60);

    private StagedFaults Faults => job.Air.Faults;

    /// <summary>The first node is spared. A batch's beacon comes after 5 ms, and its frame after 10.</summary>
    public void Stage(Mishap mishap)
    {
        int node = 1 + random.NextInt(job.Nodes - 1);
        string name = World.NodeName(node);
        switch (mishap)
        {
            case Mishap.CpOverflows:
                Faults.LoseSamples("cp", 1 + random.NextInt(30_000), after: Milliseconds(6));
                job.Feed(rows);
                break;
            case Mishap.NodeOverflows:
                Faults.LoseSamples(name, 30_000, after: Milliseconds(3));
                job.Feed(rows);
                break;
            case Mishap.CpStalls:
                Faults.Stall("cp", Milliseconds(500));
                job.Feed(rows);
                break;
            case Mishap.NodeStalls:
                During(on => Faults.Stall(name, on ? TimeSpan.FromHours(1) : TimeSpan.Zero), batches: 1);
                AwaitRadio(name);
                break;
            case Mishap.CpAntennaDies:
                During(on => Faults.SetAntenna("cp", node % CpAntennas, dead: on));
                break;
            case Mishap.NodeAntennaDies:
                During(on => Faults.SetAntenna(name, 0, dead: on));
                break;
            case Mishap.NodeFades:
                job.Excused = job.Mode == "aligned" ? node : job.Excused;
                double lossDb = random.NextUniform(20, 30);
                During(on => Faults.AddLoss(name, on ? lossDb : -lossDb));
                break;
            case Mishap.CpClips or Mishap.NodeClips:
                string radio = mishap == Mishap.CpClips ? "cp" : name;
                During(on => Faults.SetExtraGain(radio, on ? random.NextUniform(15, 45) : 0));
                break;
            case Mishap.Tone:
                Faults.SendTone(random.NextUniform(-3e6, 3e6), random.NextUniform(-30, 10), InterferenceLasts);
                FeedFor(InterferenceLasts);
                break;
            case Mishap.Blips:
                Packets((powerDb, length, after) =>
                    Faults.SendTone(random.NextUniform(-3e6, 3e6), powerDb - 15, length, after));
                break;
            case Mishap.WiFi:
                Packets(Faults.SendNoise);
                break;
            case Mishap.LinkDrops:
                Strike(node, () => job.CutLink(node), () => { }, $"{name} has joined");
                break;
            case Mishap.NodeIsKilled:
                Strike(node, () => job.Kill(node), () => job.Start(node), $"{name} has joined");
                break;
            case Mishap.NodeFreezes:
                Strike(node, () => job.Node(node).Signal("STOP"), () => job.Node(node).Signal("CONT"),
                    $"{name} answers again", $"{name} has joined");
                break;
            default:
                job.Feed(rows);
                break;
        }
    }

    private static TimeSpan Milliseconds(double count) => TimeSpan.FromMilliseconds(count);

    private void During(Action<bool> set, int batches = 3)
    {
        set(true);
        for (int batch = 0; batch < batches; batch++)
            job.Feed(rows);
        set(false);
    }

    private void Packets(Action<double, TimeSpan, TimeSpan> send)
    {
        for (double start = 0; start + 1 < InterferenceLasts.TotalMilliseconds; start += random.NextUniform(0.3, 3))
            send(random.NextUniform(-20, 10), Milliseconds(random.NextUniform(0.03, 0.4)), Milliseconds(start));
        FeedFor(InterferenceLasts);
    }

    private void FeedFor(TimeSpan virtualTime)
    {
        for (TimeSpan end = job.Air.Elapsed + virtualTime; job.Air.Elapsed < end;)
            job.Feed(rows);
    }

    /// <summary>Takes a node off the control plane while a batch is on its way, and waits for its return.</summary>
    private void Strike(int node, Action begin, Action end, params string[] signsOfReturn)
    {
        int Returns() => job.Cp.Log.Count(line => signsOfReturn.Any(line.Contains));
        int before = Returns(), rounds = job.Rounds + random.NextInt(2);
        job.Excused = node;
        job.Feed(rows, () =>
        {
            SpinWait.SpinUntil(() => job.Rounds >= rounds, TimeSpan.FromMinutes(1));
            begin();
        });
        job.Feed(rows);
        end();
        job.Cp.Await(() => Returns() > before);
        AwaitRadio(World.NodeName(node));
    }

    private void AwaitRadio(string name) => Running.Await(() => job.Air.WaitsFor(name), () => $"{name} does not read");
}
