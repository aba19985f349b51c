namespace VecComp.Dsp.Estimation;

/// <summary>What a frame's pilots show of one node.</summary>
/// <param name="DelaySamples">How late it came, against the FFT timing in use.</param>
/// <param name="Snr">Its mean power over the noise, per antenna and subcarrier.</param>
/// <param name="TurnRadians">How far its phase turned from the first pilot block to the second.</param>
/// <param name="Change">What else changed between the blocks, beyond noise, as a share of its power.</param>
/// <param name="Terms">How many smooth terms its channel needs.</param>
/// <param name="Trust">The share of its estimate's power that is channel and not noise.</param>
internal readonly record struct PilotMeasurement(
    bool Present, double DelaySamples, double Snr, double TurnRadians, double Change, int Terms, double Trust);
