using VecComp.Radio;
using VecComp.Radio.Agc;
using VecComp.Radio.Profiles;
using VecComp.Radio.Soapy;

namespace VecComp.Hosting;

/// <summary>Listens with a radio, says what it finds, and says what to change.</summary>
internal sealed class RadioCheck(RadioProfile profile, TextWriter output)
{
    private const double MostClippedShare = 1e-5;

    /// <summary>The link runs at −18 dBFS, to leave room for its peaks, and must stand clear of the noise.</summary>
    private const double LoudestNoiseDbfs = -25;

    /// <summary>Users report −79 dBFS from a healthy, terminated USRP. Rounding to 16 bits alone gives −98.</summary>
    private const double QuietestNoiseDbfs = -90;
    private const double LargestDcDbfs = -25;
    private const double LargestSpreadDb = 10;

    /// <summary>How long a socket's buffer should last while the host does not read.</summary>
    private const double HiccupSeconds = 0.05;

    /// <summary>Where Linux shows the largest receive buffer that a socket may have.</summary>
    public string SocketLimitFile { get; init; } = "/proc/sys/net/core/rmem_max";

    /// <summary>The number of things to change.</summary>
    public int Problems { get; private set; }

    public void Run(IRadio radio, TimeSpan duration, CancellationToken stop)
    {
        string name = (radio as SoapyRadio)?.Device.Hardware ?? "loopback";
        Line("radio", $"{name}{(profile.IsSimulated ? " (simulated)" : "")}, {radio.Channels} channels at "
            + $"{radio.FrequencyHz / 1e6} MHz and {radio.SampleRateHz / 1e6} MS/s");
        RadioSurvey survey = RadioSurvey.Take(radio, duration, stop);
        if (radio is SoapyRadio soapy)
            JudgeLocks(soapy);
        JudgeRate(survey, radio.SampleRateHz);
        if ((radio as SoapyRadio)?.DroopAdvice is { } advice)
            Problem(advice);
        if (profile.Device is { IsEthernetUsrp: true })
            JudgeSocketBuffer(radio.SampleRateHz);
        if (profile.UsesAgc && radio is SoapyRadio { Device: var device, Ports: [var first, ..] })
        {
            double startDb = AutomaticGainControl.StartDb(device.GainRangeDb(first));
            Line("rx_gain", $"automatic; these levels are at {startDb} dB, where a run starts");
        }
        for (int channel = 0; channel < radio.Channels; channel++)
            JudgeLevel(profile.RxPorts[channel], survey.Levels[channel], survey.Levels.Max(level => level.PowerDbfs));

        Line("transmit", profile.IsSimulated || profile.TxGainDb is not null
            ? "not tried: this check only listens"
            : "not tried, and a run will need tx_gain");
    }

    private void JudgeLocks(SoapyRadio radio)
    {
        SoapyDevice device = radio.Device;
        Line("references", $"clock {OrInternal(device.ClockSource)}, time {OrInternal(device.TimeSource)}");
        if (profile.Device!.Boards > 1)
            Line("", "the driver reads only the first board's sensors: see the other boards' REF and PPS lights");

        // With an internal reference, some USRPs leave ref_locked false.
        string? reference = device.ClockSource switch
        {
            "gpsdo" => "gps_locked",
            "external" => "ref_locked",
            _ => null,
        };
        foreach (string sensor in (string[])["clock_locked", .. reference is null ? [] : (string[])[reference]])
            JudgeLock(sensor, device.IsLocked(sensor), "Check the reference's cable and level, or the GPS antenna.");
        foreach (Port port in radio.Ports)
            JudgeLock($"oscillator of {port}", device.IsLocked(port), "Check the reference, or try another frequency.");

        static string OrInternal(string source) => source == "" ? "internal" : source;
    }

    private void JudgeLock(string what, bool? locked, string cure)
    {
        if (locked is not null)
            Line("lock", $"{what}: {(locked.Value ? "yes" : "no")}");
        if (locked == false)
            Problem(cure);
    }

    private void JudgeRate(RadioSurvey survey, double rateHz)
    {
        long all = survey.Samples + survey.LostSamples;
        if (survey.Gaps == 0)
        {
            Line("rate", $"sustained: no sample lost in {all / rateHz:0.##} s");
            return;
        }
        double arrivedHz = survey.Samples * rateHz / all;
        Line("rate", $"{survey.Gaps} gaps in {all / rateHz:0.##} s; {arrivedHz / 1e6:0.##} MS/s arrived");
        Problem("Lower sample_rate or channels, give the radio a USB 3 or 10 GbE port of its own, or idle the host.");
    }

    // Each channel has a socket of its own, and a sample takes 4 bytes.
    private void JudgeSocketBuffer(double rateHz)
    {
        if (!File.Exists(SocketLimitFile) || !long.TryParse(File.ReadAllText(SocketLimitFile), out long bytes))
            return;
        double seconds = bytes / (4 * rateHz);
        Line("network", $"a socket's buffer holds at most {1000 * seconds:0} ms of samples");
        if (seconds < HiccupSeconds)
            Problem("Any longer pause of the host loses samples. Run: sudo sysctl -w net.core.rmem_max=50000000");
    }

    private void JudgeLevel(int port, ChannelLevel level, double loudestDbfs)
    {
        Line($"channel {port}", $"{level.PowerDbfs:0.0} dBFS, peak {level.PeakDbfs:0.0}, DC {level.DcDbfs:0.0}, "
            + $"{100 * level.ClippedShare:0.###}% clipped");
        if (level.ClippedShare > MostClippedShare)
            Problem("It clips. Lower rx_gain by 10 dB, add attenuation, or move away from the other transmitter.");
        else if (level.PowerDbfs > LoudestNoiseDbfs)
            Problem("It is too loud with nothing sent. Lower rx_gain by 15 dB, or find a quieter frequency.");
        else if (level.PowerDbfs < loudestDbfs - LargestSpreadDb)
            Problem($"It is {loudestDbfs - level.PowerDbfs:0} dB below the loudest. Check its antenna and connector.");
        else if (level.PowerDbfs < QuietestNoiseDbfs && !profile.IsSimulated)
            Problem("It delivers next to nothing. Raise rx_gain by 10 dB, and check rx_antenna.");
        if (level.DcDbfs > LargestDcDbfs)
            Problem("Its DC offset takes much of the converter's range. Lower rx_gain, or calibrate the radio.");
    }

    private void Line(string topic, string finding) => output.WriteLine($"{topic,-12}{finding}");

    private void Problem(string cure)
    {
        Problems++;
        Line("  change:", cure);
    }
}
