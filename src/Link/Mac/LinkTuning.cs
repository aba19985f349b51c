namespace VecComp.Link.Mac;

/// <summary>
/// Every threshold of the MAC and of the schemes' controllers. None is part of the air interface, so each may change
/// between releases. A miss is a row that is wrong, or too unreliable to be called ok.
/// </summary>
internal sealed record LinkTuning
{
    // Scheduler

    /// <summary>
    /// Between polls of nodes that do not announce: one turnaround, so polling adds little to a row's latency.
    /// </summary>
    public TimeSpan PollInterval { get; init; } = TimeSpan.FromMilliseconds(5);

    /// <summary>A radio's stream starts up to 0.2 s after opening, which would outlast the eager rangings.</summary>
    public (int Polls, double StepSeconds) RadioStart { get; init; } = (50, 0.01);

    /// <summary>
    /// The pipeline covers this many round trips, for jitter, and then the beacon's lead and the receiver.
    /// </summary>
    public (double RoundTrips, double SlackSeconds) Pipeline { get; init; } = (1.25, 0.015);

    /// <summary>How many rounds may be open at once.</summary>
    public int MostOpenRounds { get; init; } = RoundTiming.MostRoundsAhead;

    // Turnaround

    /// <summary>Bursts that are measured before the turnaround falls below the plan's.</summary>
    public int LeadMeasurements { get; init; } = 4;

    /// <summary>
    /// Each round the peak processing time moves this share towards the latest, so a hiccup is soon forgotten.
    /// </summary>
    public double LeadRelease { get; init; } = 0.2;

    /// <summary>
    /// The margin for a radio's latency, which is about 1 ms over USB. A late burst makes it so many times what that
    /// had, and each round releases a share: slowly, since finding the limit again costs a frame.
    /// </summary>
    public (double LeastSeconds, double Growth, double Release) LeadMargin { get; init; } = (1.6e-3, 1.5, 0.002);

    // ARQ

    /// <summary>Repeats of a round that hosts spoil: enough for a lead to grow from 2 ms to its limit.</summary>
    public int MostHostFaults { get; init; } = 12;

    /// <summary>A frame with a larger share of misses has failed. A small share is not worth a whole frame.</summary>
    public double FailedMissRate { get; init; } = 0.01;

    /// <summary>Where the plan itself expects misses, only this many times as many make ARQ repeat a frame.</summary>
    public double PlannedMissAllowance { get; init; } = 3;

    /// <summary>Enough for the clipping back-off or the rank to run through its whole range.</summary>
    public int MostAttempts { get; init; } = 6;

    /// <summary>With nothing changed, one repeat cures a burst of interference; a second seldom helps.</summary>
    public int AttemptsUnchanged { get; init; } = 2;

    /// <summary>One more where a sender was not heard, so that the last follows its new ranging.</summary>
    public int AttemptsWithoutSender { get; init; } = 3;

    // Timing advance

    /// <summary>A joining node is ranged this often at once, since it may miss its first beacons.</summary>
    public int EagerRangings { get; init; } = 3;

    /// <summary>After those, an unreachable node may cost the others only one round in so many frames.</summary>
    public int FramesBetweenRangings { get; init; } = 4;

    /// <summary>One unheard burst may be a missed beacon; a second suggests that the timing is lost.</summary>
    public int MostUnheardBursts { get; init; } = 2;

    /// <summary>The cyclic prefix absorbs smaller timing offsets.</summary>
    public double TimingDeadBandSamples { get; init; } = 1;

    /// <summary>Below one, because multipath moves the measured offset from frame to frame.</summary>
    public double TimingLoopGain { get; init; } = 0.5;

    // Power control

    /// <summary>How far above nominal a weak node is driven. The rest of its limit is for loud codewords.</summary>
    public double MostBoostDb { get; init; } = 3;

    /// <summary>Beyond this a node's signal would sink into its own converter's noise.</summary>
    public double MostCutDb { get; init; } = 40;

    /// <summary>The near-far ratio that the MMSE combiner bears, so one weak node need not lower all.</summary>
    public double MmseToleranceDb { get; init; } = 6;

    /// <summary>The weight of a new SNR measurement: the loop follows path loss, and averages out fading.</summary>
    public double SnrSmoothing { get; init; } = 0.3;

    /// <summary>The share of samples that may clip. OFDM's rare peaks cost less than a back-off would.</summary>
    public double BearableClipping { get; init; } = 1e-4;

    /// <summary>The back-off for clipping. Past its limit only a lower receive gain helps.</summary>
    public (double StepDb, double MostDb) BackOff { get; init; } = (3, 18);

    /// <summary>The back-off is released below this peak, of full scale: a step up then leaves 3 dB to spare.</summary>
    public double BackOffReleasePeak { get; init; } = 0.5;

    /// <summary>A node has few antennas, so below this SNR the beacon goes 6 dB up. Above, it might clip.</summary>
    public double WeakBeaconSnrDb { get; init; } = 10;

    // Link adaptation

    /// <summary>A frame is good within this many times the job's target: one frame cannot measure finer.</summary>
    public double TargetAllowance { get; init; } = 10;

    /// <summary>Good frames for each step back towards the plan. Steps down are quick, since they save rows.</summary>
    public int RecoveryFrames { get; init; } = 32;

    /// <summary>One failure may be interference, so the outer loop and the fallback wait for a second.</summary>
    public int FailuresBeforeStep { get; init; } = 2;

    /// <summary>A fallback's length doubles between these, so that a lasting cause is probed ever less often.</summary>
    public (int Least, int Most) FallbackFrames { get; init; } = (16, 1024);

    /// <summary>A change of scheme costs a sounding and may fail, so it must promise less than this share.</summary>
    public double WorthwhileAirtime { get; init; } = 0.85;

    /// <summary>What a trial hopes for, where nothing is known of the motion but the plan's assumption.</summary>
    public double CalmDopplerHz { get; init; } = 1;

    /// <summary>The outer-loop offset. A step doubles the spread; at the limit the cause is not noise.</summary>
    public (double StepDb, double MostDb) OuterLoop { get; init; } = (3, 12);

    /// <summary>Shorter frames would be mostly beacon and pilots.</summary>
    public int LeastDataSymbols { get; init; } = 16;

    // The check

    /// <summary>With 16 levels a check takes the airtime of up to 20 rows, which is 2% of the longest block.</summary>
    public (int Least, int Planned, int Most) BlockRows { get; init; } = (32, 256, 1024);

    /// <summary>Mending cures four errors in a block, and seldom six.</summary>
    public double ErrorsPerBlock { get; init; } = 0.7;

    // Precoding

    /// <summary>Before one frame: enough to step through the ranks and reach the fallback.</summary>
    public int MostSoundings { get; init; } = 5;

    /// <summary>CSI is stale once the error has grown by this factor. Less is not worth a sounding.</summary>
    public double StaleVarianceRatio { get; init; } = 1.5;

    /// <summary>The sounding period grows once its periods have held for this many frames in all.</summary>
    public int GoodFramesPerPeriodStep { get; init; } = 8;

    /// <summary>Only a sounding shows that an excluded node has recovered, or that the last one was spoilt.</summary>
    public int FramesBetweenRetrials { get; init; } = 5;

    /// <summary>
    /// Good frames before the planned rank is tried again. A failed try costs a frame and a sounding.
    /// </summary>
    public int LowerRankFrames { get; init; } = 256;

    /// <summary>A node this far below the median power sets the noise of the whole sum, and may be excluded.</summary>
    public double WeakNodeRatio { get; init; } = 0.1;

    /// <summary>Phase corrections are a running mean, whose gain stays above this so that it follows drift.</summary>
    public double LeastPhaseLoopGain { get; init; } = 0.1;

    /// <summary>Added while nodes report their power limit. Four streams of equal symbols can add 6 dB.</summary>
    public (double StepDb, double MostDb) ExtraHeadroom { get; init; } = (1, 6);

    // Reciprocity

    /// <summary>Polls for the nodes' downlink channels. A node that has none by then has missed a beacon.</summary>
    public int CsiPolls { get; init; } = 4;

    /// <summary>About 2 s. A node's timing follows its CFO, which a tuning error of a few hertz makes drift.</summary>
    public int FramesPerCalibration { get; init; } = 400;

    /// <summary>
    /// After a calibration, so many frames are this short. They go out before any feedback, and may fail.
    /// </summary>
    public (int Symbols, int Frames) Settling { get; init; } = (8, 4);

    /// <summary>
    /// The power of the node that needs most, above nominal. The rest of its limit is for fades. A sum that need not be
    /// exact bears a burst that is cut.
    /// </summary>
    public (double Exact, double Tolerant) NeediestNodeDb { get; init; } = (3, 4.5);

    /// <summary>
    /// The common amplitude falls at once to what the neediest node reports, and rises by this a round.
    /// </summary>
    public double AmplitudeReleaseDb { get; init; } = 0.5;

    /// <summary>A node's amplitude that is further off in a failed frame brings a new calibration.</summary>
    public double MostGainErrorDb { get; init; } = 1.5;

    /// <summary>Of a frame that follows a pause, before a new calibration.</summary>
    public int RepeatsAfterPause { get; init; } = 3;

    /// <summary>Frames that must show error to spare before the spread shrinks.</summary>
    public int SpareFrames { get; init; } = 8;

    /// <summary>
    /// Against the planned spread. Past it, more spreading no longer cuts what a moving channel adds.
    /// </summary>
    public int MostSpreadGrowth { get; init; } = 4;
}
