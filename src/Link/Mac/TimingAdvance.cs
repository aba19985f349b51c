namespace VecComp.Link.Mac;

internal enum TimingState
{
    /// <summary>The node is ranged before the next frame.</summary>
    Acquiring,

    /// <summary>Every eager ranging has failed, so it is ranged only now and then.</summary>
    Unreachable,

    /// <summary>It may send, and its pilots correct its timing.</summary>
    Tracking,
}

/// <summary>One node's timing advance: acquired by ranging, then tracked by a first-order loop on its pilots.</summary>
internal sealed class TimingAdvance(LinkTuning tuning)
{
    private int unheardBursts;

    public TimingState State { get; private set; }

    public double Samples { get; private set; }

    /// <summary>Since the node joined or was last heard.</summary>
    public int FailedRangings { get; private set; }

    /// <summary>Counts the rangings. CSI from an earlier epoch has another timing, and is void.</summary>
    public int Epoch { get; private set; }

    public void Reset() => (State, FailedRangings, Samples) = (TimingState.Acquiring, 0, 0);

    /// <param name="roundTripSamples">Null if the node's signature was not found.</param>
    public void TakeRanging(int? roundTripSamples)
    {
        (Samples, unheardBursts, Epoch) = (roundTripSamples ?? 0, 0, Epoch + 1);
        FailedRangings = roundTripSamples is null ? FailedRangings + 1 : 0;
        State = FailedRangings == 0 ? TimingState.Tracking
            : FailedRangings < tuning.EagerRangings ? TimingState.Acquiring
            : TimingState.Unreachable;
    }

    public void TakeBurst(bool heard)
    {
        unheardBursts = heard ? 0 : unheardBursts + 1;
        if (State == TimingState.Tracking && unheardBursts >= tuning.MostUnheardBursts)
            State = TimingState.Acquiring;
    }

    /// <summary>Takes how late a burst came that was granted an advance of <paramref name="grantedSamples"/>.</summary>
    public void Correct(double offsetSamples, double grantedSamples)
    {
        double remaining = offsetSamples - (Samples - grantedSamples);
        if (Math.Abs(remaining) > tuning.TimingDeadBandSamples)
        {
            Samples = Math.Clamp(
                Samples + (tuning.TimingLoopGain * remaining), -RoundTiming.GuardSamples,
                RoundTiming.MostRoundTripSamples);
        }
    }
}
