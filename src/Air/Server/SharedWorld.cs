using System.Diagnostics;
using Serilog;
using VecComp.Radio;
using VecComp.Radio.Loopback;

namespace VecComp.Air.Server;

/// <summary>
/// A world in virtual time (conservative synchronisation), used by one thread per radio. A radio's clock is the end of
/// its furthest read request, and its bursts must start <see cref="World.LeadSamples"/> after that. A read is answered
/// once every radio that the reader can hear has asked to go as far, because those samples can no longer change. So
/// neither the samples nor a burst's lateness depend on the speed of any host.
/// </summary>
/// <param name="patience">How long a node may keep a computation point waiting before it is left behind.</param>
internal sealed class SharedWorld(WorldSettings settings, TimeSpan patience)
{
    private const int MaximumQueuedBursts = 1 << 16;

    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(100);

    private readonly List<AttachedRadio> radios = [];

    /// <summary>Guards the world and every attached radio.</summary>
    public Lock Gate { get; } = new();

    public World World { get; } = new(settings);

    /// <summary>The true time of the newest sample that anyone has received.</summary>
    public long Present { get; private set; } = World.LeadSamples;

    public AttachedRadio? Find(string name)
    {
        lock (Gate)
            return radios.Find(radio => radio.Station.Name == name);
    }

    /// <summary>Null if the name is taken.</summary>
    public AttachedRadio? Attach(RadioRole role, int channels, IDisposable connection)
    {
        lock (Gate)
        {
            if (Find(role.Name) is not null)
                return null;
            var radio = new AttachedRadio(World.Attach(role.Name, channels, role.IsNode), connection);
            CatchUp(radio);
            radios.Add(radio);
            return radio;
        }
    }

    /// <summary>Switches a radio off, with the bursts that it has not begun.</summary>
    public void Detach(AttachedRadio radio)
    {
        lock (Gate)
        {
            radios.Remove(radio);
            World.Bursts.RemoveAll(burst =>
                burst.Sender == radio.Station && burst.Start >= Present + World.LeadSamples);
            WakeReaders();
            radio.Dispose();
        }
    }

    public Reply Transmit(AttachedRadio radio, SampleBlock burst, int count, long startSample)
    {
        lock (Gate)
        {
            if (radio.LeftBehind)
                CatchUp(radio);
            bool taken = count > 0 && startSample >= radio.AskedSample + World.LeadSamples
                && !radio.Stalled && World.Bursts.Count < MaximumQueuedBursts;
            if (taken)
                radio.Transmit(burst, count, startSample);
            return new Reply(taken ? count : 0, startSample, radio.AskedSample);
        }
    }

    /// <summary>
    /// Gives all the samples asked for or none, so that reads are cut alike in every run. A read of no samples lets
    /// time pass up to <paramref name="firstWanted"/>.
    /// </summary>
    public Reply Read(AttachedRadio radio, SampleBlock destination, int count, long firstWanted, TimeSpan timeout)
    {
        long began = Stopwatch.GetTimestamp();
        TimeSpan waited = TimeSpan.Zero;
        while (true)
        {
            TimeSpan left = timeout - Stopwatch.GetElapsedTime(began);
            lock (Gate)
            {
                if (!radio.Station.IsNode && radio.AwaitedTime is { } awaited)
                    TimeOutNodes(awaited, waited);
                radio.AwaitedTime = null;
                bool mayWait = timeout > TimeSpan.Zero;
                if (!radio.Stalled && TryRead(radio, destination, count, firstWanted, mayWait) is { } reply)
                    return reply;
                if (left <= TimeSpan.Zero)
                {
                    radio.AwaitedTime = null;
                    return new Reply(0, radio.NextSample, radio.AskedSample);
                }
                radio.Wake.Reset();
            }

            // Time that the server itself spent suspended is not held against the nodes.
            long asleep = Stopwatch.GetTimestamp();
            radio.Wake.Wait((int)Math.Ceiling(Shorter(left, PollInterval).TotalMilliseconds));
            waited = Shorter(Stopwatch.GetElapsedTime(asleep), PollInterval);
        }
    }

    /// <summary>Stops waiting for a node. It finds a gap when it next reads. Call it inside the gate.</summary>
    public void LeaveBehind(AttachedRadio node)
    {
        node.LeftBehind = true;
        WakeReaders();
    }

    private static TimeSpan Shorter(TimeSpan a, TimeSpan b) => a < b ? a : b;

    private Reply? TryRead(AttachedRadio radio, SampleBlock destination, int count, long firstWanted, bool mayWait)
    {
        if (radio.LeftBehind)
            CatchUp(radio);
        long start = Math.Max(radio.NextSample, firstWanted);
        if (start >= radio.LosesFromSample)
            (start, radio.SamplesToLose) = (start + radio.SamplesToLose, 0);
        radio.NextSample = start;
        if (mayWait)
        {
            radio.Ask(start + count);
            WakeReaders();
        }
        else if ((count = (int)Math.Min(count, radio.AskedSample - start)) <= 0)
        {
            return null;
        }

        long endTime = radio.Station.TimeOf(start + count);
        if (endTime > SettledFor(radio))
        {
            radio.AwaitedTime = endTime;
            return null;
        }

        radio.Receive(destination, count, start);
        radio.NextSample = start + count;
        Present = Math.Max(Present, endTime);
        if (!radio.Station.IsNode)
            DropOldBursts();
        return new Reply(count, start, radio.AskedSample);
    }

    /// <summary>The true time up to which nothing that this radio hears can change.</summary>
    private long SettledFor(AttachedRadio reader)
    {
        long settled = long.MaxValue;
        foreach (AttachedRadio other in radios)
        {
            if (!other.LeftBehind && !(reader.Station.IsNode && other.Station.IsNode))
                settled = Math.Min(settled, other.AskedTime);
        }
        return settled == long.MaxValue ? Present : settled;
    }

    private void WakeReaders()
    {
        foreach (AttachedRadio radio in radios)
        {
            if (radio.AwaitedTime is { } awaited && awaited <= SettledFor(radio))
                radio.Wake.Set();
        }
    }

    private void TimeOutNodes(long awaitedTime, TimeSpan waited)
    {
        foreach (AttachedRadio node in radios)
        {
            bool holds = node.Station.IsNode && !node.LeftBehind && node.AskedTime < awaitedTime;
            if (holds && (node.HeldFor += waited) > patience)
            {
                Log.Warning("{Name:l} has stopped reading, so time goes on without it.", node.Station.Name);
                LeaveBehind(node);
            }
        }
    }

    private void CatchUp(AttachedRadio radio)
    {
        radio.NextSample = Math.Max(radio.NextSample, radio.Station.SampleAt(Present));
        radio.Ask(radio.NextSample);
        (radio.LeftBehind, radio.HeldFor) = (radio.Stalled, TimeSpan.Zero);
    }

    private void DropOldBursts()
    {
        long oldest = Present;
        foreach (AttachedRadio radio in radios)
        {
            if (!radio.LeftBehind)
                oldest = Math.Min(oldest, radio.Station.TimeOf(radio.NextSample));
        }
        World.Forget(oldest);
    }
}
