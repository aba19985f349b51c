namespace VecComp.Radio.Soapy;

/// <summary>Between a device's nanoseconds and a count of samples that never runs backwards.</summary>
internal sealed class SampleClock(double rateHz)
{
    private long offsetSamples;

    public long Samples(TimeSpan duration) => (long)(duration.TotalSeconds * rateHz);

    public long SampleAt(long timeNs) => SoapyApi.TimeNsToTicks(timeNs, rateHz) + offsetSamples;

    public long TimeNsOf(long sample) => SoapyApi.TicksToTimeNs(sample - offsetSamples, rateHz);

    /// <summary>Makes up for a device whose counter has started again.</summary>
    public void Advance(long samples) => offsetSamples += samples;
}
