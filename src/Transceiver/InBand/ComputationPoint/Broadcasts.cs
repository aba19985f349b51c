using Google.Protobuf;
using VecComp.Dsp.Fec;
using VecComp.Dsp.Modulation;
using VecComp.Protocol.InBand;

namespace VecComp.Transceiver.InBand.ComputationPoint;

/// <summary>
/// Sends what is too long for one block, in fragments and without acknowledgement: the job again and again, so that a
/// node can be switched on at any time, and each batch of results once.
/// </summary>
internal sealed class Broadcasts
{
    /// <summary>The job takes at most this share of the time.</summary>
    private const double MostJobShare = 0.1;

    /// <summary>A fragment's fields but for its bytes.</summary>
    private const int FragmentOverhead = 22;

    private readonly Plan plan;
    private readonly Roster roster;
    private readonly byte[] job;
    private readonly Queue<byte[]> results = [];
    private (TimeSpan At, TimeSpan Took)? lastJob;
    private int jobOffset, resultOffset, jobsSent;
    private uint batchesSent;

    public Broadcasts(Plan plan, Roster roster)
    {
        (this.plan, this.roster, job) = (plan, roster, JobNotices.Pack(plan.Link, plan.Job.NodeNames));
    }

    public TimeSpan JobDueAt
    {
        get
        {
            if (lastJob is not var (at, took) || jobOffset > 0)
                return TimeSpan.Zero;
            TimeSpan usual = !roster.Vacant.Any() ? InBandTuning.Job.Full
                : jobsSent == 1 ? InBandTuning.Retry / 2
                : InBandTuning.Job.Vacant;
            return at + (took / MostJobShare > usual ? took / MostJobShare : usual);
        }
    }

    public void Publish(byte[] batch) => results.Enqueue(batch);

    /// <param name="membersSnrDb">That of the weakest node that has joined.</param>
    public DownlinkBlock? NextOfJob(TimeSpan now, double membersSnrDb)
    {
        if (now < JobDueAt)
            return null;
        double snrDb = Math.Min(membersSnrDb, RandomAccess.StrangerSnrDb(plan, roster.Vacant.Any() ? jobsSent : 0));
        Mcs mcs = DownlinkBlock.McsFor(plan.Link, snrDb - InBandTuning.FadeMarginDb);
        DownlinkBlock block = Fill(new DownlinkBlock(new(), mcs, BlockPurpose.Control), 0, job, ref jobOffset);
        if (jobOffset == 0)
        {
            double symbols = (double)job.Length * block.Symbols / block.Message.Fragment.Bytes.Length;
            (lastJob, jobsSent) =
                ((now, TimeSpan.FromSeconds(symbols * Ofdm.SymbolSamples / plan.Link.SampleRateHz)), jobsSent + 1);
        }
        return block;
    }

    /// <summary>Nothing repeats a lost fragment, so these go with twice the usual margin.</summary>
    public DownlinkBlock? NextOfResults(double membersSnrDb)
    {
        if (!results.TryPeek(out byte[]? batch))
            return null;
        Mcs mcs = DownlinkBlock.McsFor(plan.Link, membersSnrDb - InBandTuning.FadeMarginDb);
        var block = Fill(new DownlinkBlock(new(), mcs, BlockPurpose.Results), batchesSent + 1, batch, ref resultOffset);
        if (resultOffset > 0)
            return block;
        results.Dequeue();
        batchesSent++;
        return block;
    }

    /// <param name="offset">Moves on, and back to 0 after the last fragment.</param>
    private static DownlinkBlock Fill(DownlinkBlock block, uint serial, byte[] whole, ref int offset)
    {
        int count = Math.Min(whole.Length - offset, block.Room - FragmentOverhead);
        block.Message.Fragment = new Fragment
        {
            Serial = serial,
            TotalBytes = (uint)whole.Length,
            Offset = (uint)offset,
            Bytes = UnsafeByteOperations.UnsafeWrap(whole.AsMemory(offset, count)),
        };
        offset = (offset + count) % whole.Length;
        return block;
    }
}
