namespace VecComp.Dsp.Estimation;

/// <summary>What a frame's pilots show of one node.</summary>
/// <param name="DelaySamples">Its timing offset from the FFT timing in use; positive is late.</param>
/// <param name="Snr">Its mean power over the noise, per antenna and subcarrier.</param>
/// <param name="TurnRadians">Its phase rotation from the first pilot block to the second: residual CFO.</param>
/// <param name="Change">What else changed between the blocks, beyond noise, as a share of its power.</param>
/// <param name="Terms">The model order: how many terms of the basis expansion its channel needs.</param>
/// <param name="Trust">The Wiener shrinkage factor: the share of its estimate's power that is not noise.</param>
internal readonly record struct PilotMeasurement(
    bool Present, double DelaySamples, double Snr, double TurnRadians, double Change, int Terms, double Trust);
