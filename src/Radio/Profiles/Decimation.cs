namespace VecComp.Radio.Profiles;

/// <summary>
/// How a USRP gets a sample rate from its master clock. An odd factor bypasses the half-band filters, and the CIC
/// filter that remains droops towards the edges of the band.
/// </summary>
internal readonly record struct Decimation(double MasterClockHz, double RateHz)
{
    /// <summary>To within the rounding of a rate that is given to the hertz.</summary>
    public bool IsWhole => Math.Abs((Factor / Math.Max(1, Math.Round(Factor))) - 1) <= 5e-7;

    public bool Droops => IsWhole && Math.Round(Factor) is > 1 and var whole && whole % 2 == 1;

    /// <summary>The rate whose factor is the nearest that is even, or 1.</summary>
    public double NearestGoodRateHz =>
        MasterClockHz / (Factor < 1.5 ? 1 : 2 * Math.Round(Factor / 2, MidpointRounding.AwayFromZero));

    private double Factor => MasterClockHz / RateHz;
}
